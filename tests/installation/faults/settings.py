"""The real settings with a quick hasher, and a way to hold a worker inside a transaction."""

import os
import time
from pathlib import Path

from django.db.backends.signals import connection_created

from flarereport.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
TRAP = Path(os.environ["FAULTS_TRAP"])


def hold(execute, sql, params, many, context):
    """After the statement that the trap file names, leave our pid and wait for the file to go."""
    result = execute(sql, params, many, context)
    if context["connection"].in_atomic_block and sql.startswith(_trapped_statement()):
        TRAP.with_suffix(".pid").write_text(f"{os.getpid()}\n")
        while TRAP.exists():
            time.sleep(0.02)
    return result


def _trapped_statement():
    try:
        return TRAP.read_text() or ()
    except FileNotFoundError:
        return ()


def watch(connection, **kwargs):
    if hold not in connection.execute_wrappers:
        connection.execute_wrappers.append(hold)


connection_created.connect(watch)
