"""Migrated databases, of the kind that the suite is running on.

Migrating takes as long as a hundred tests, so the real command does it once and the result is
copied. That template stays for later runs, under a name that changes with all that shapes it.
"""

import fcntl
import hashlib
import os
import shutil
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import psycopg

from tests.processes import ROOT, Site, new_database

SERVER = os.environ.get("DATABASE_URL")
SQLITE_FILE = "flarereport.sqlite3"
TEMPLATES = Path(tempfile.gettempdir()) / f"flarereport-templates-{os.getuid()}"
SHAPED_BY = (
    "*/migrations/*.py",
    "events/audit/immutable.py",
    "events/models/stamps.py",
    "requirements/base.txt",
)


@contextmanager
def migrated_database(folder):
    """The settings for a database with every table and no rows, for this data folder."""
    if SERVER:
        with new_database(_postgres_template()) as settings:
            yield settings
    else:
        migrated_sqlite(folder)
        yield {}


def migrated_sqlite(folder):
    template = TEMPLATES / f"{_template_name()}.sqlite3"
    with _alone() as scratch:
        if not template.exists():
            Site(scratch).run("migrate")
            (scratch / SQLITE_FILE).rename(template)
    folder.mkdir(mode=0o700, exist_ok=True)
    return shutil.copy(template, folder / SQLITE_FILE)


def _postgres_template():
    name = _template_name()
    with _alone() as scratch:
        if not _ask(f"SELECT FROM pg_database WHERE datname = '{name}'"):
            with new_database() as settings:
                Site(scratch, **settings).run("migrate")
                _ask(f"CREATE DATABASE {name} TEMPLATE {name_in(settings)}")
    return name


def name_in(settings):
    return settings["DATABASE_URL"].partition("?")[0].rpartition("/")[2]


@cache
def _template_name():
    files = sorted(file for pattern in SHAPED_BY for file in ROOT.glob(pattern))
    content = b"".join(file.name.encode() + file.read_bytes() for file in files)
    return f"test_template_{hashlib.sha256(content).hexdigest()[:16]}"


@contextmanager
def _alone():
    """Keep the other workers waiting, and yield a scratch folder."""
    TEMPLATES.mkdir(mode=0o700, exist_ok=True)
    with (TEMPLATES / f"{_template_name()}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with tempfile.TemporaryDirectory(dir=TEMPLATES) as scratch:
            yield Path(scratch)


def _ask(sql):
    with psycopg.connect(SERVER, autocommit=True) as server:
        return server.execute(sql).rowcount
