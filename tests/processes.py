"""Installations that are driven through the real command, in processes of their own."""

import os
import subprocess
import sys
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, str(ROOT / "manage.py")]
STAFFED_PLANT = """
from tests.factories import *
plant = make_plant("E5600001", "測試一廠")
for role in ("preparer", "supervisor", "manager", "executive"):
    make_user(role, plant, role)
"""


def environment(**variables):
    """This process's own, with none of our settings but these."""
    ours = ("DJANGO_", "DATABASE_", "FLAREREPORT_")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {name: str(value) for name, value in variables.items()}


class Site:
    def __init__(self, folder, **settings):
        self.folder = folder
        defaults = {"FLAREREPORT_DATA_DIR": folder, "FLAREREPORT_LANGUAGE": "en"}
        self.environment = environment(**defaults | settings)

    def start(self, *arguments):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([*COMMAND, *map(str, arguments)], env=self.environment, **pipes)

    def run(self, *arguments):
        process = self.start(*arguments)
        output, complaints = process.communicate(timeout=300)
        assert process.returncode == 0, complaints
        return output

    def python(self, code):
        return self.run("shell", "--no-imports", "-c", code)


@contextmanager
def new_database(template="template1"):
    """The settings for an empty database of the kind that the suite is running on."""
    url = os.environ.get("DATABASE_URL")
    if not url:
        yield {}
        return
    name = f"test_{uuid.uuid4().hex}"
    address, _, options = url.partition("?")
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        try:
            yield {"DATABASE_URL": f"{address.rpartition('/')[0]}/{name}?{options}"}
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")
