"""Migrations: one process at a time, and the tables as they stood after any set of them."""

import fcntl
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import call_command
from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from events.models import stamps

Name = tuple[str, str]  # A migration's app and its own name

_ADVISORY_LOCK = int.from_bytes(b"flare")


@contextmanager
def locked() -> Iterator[None]:
    """Wait until no other process is migrating. The lock goes if its process dies."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
        try:
            yield
        finally:
            if connection.is_usable():
                with connection.cursor() as cursor:
                    cursor.execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])
        return
    # On the folder, because closing a second handle on SQLite's file drops SQLite's own locks.
    folder = Path(connection.settings_dict["NAME"]).parent
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)


def migrate() -> None:
    call_command("migrate", interactive=False, verbosity=0)


def applied() -> list[Name]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown(names: Collection[Name]) -> set[Name]:
    """Those that this release does not have, so that a later one must have applied them."""
    loader = MigrationLoader(None)
    squashed = {name for squash in loader.replacements.values() for name in squash.replaces}
    return set(names) - set(loader.graph.nodes) - squashed


def models_after(names: Collection[Name]) -> dict[str, type[models.Model]]:
    """Every app's models as these migrations left them, by table."""
    loader = MigrationLoader(None)
    apps = loader.graph.make_state(sorted(_nodes(loader, names))).apps
    return {
        model._meta.db_table: model
        for model in apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
    }


def migrate_to(names: Collection[Name]) -> None:
    """Leave exactly these applied."""
    stamps.unwatch()  # As `migrate` does, which also puts the triggers back
    executor = MigrationExecutor(connection)
    wanted = _nodes(executor.loader, names)
    order = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    steps = {(step.app_label, step.name): step for step, _ in order}
    done = set(executor.loader.applied_migrations)
    undo = [(steps[name], True) for name in reversed(steps) if name in done - wanted]
    do = [(steps[name], False) for name in steps if name in wanted - done]
    for plan in filter(None, (undo, do)):
        MigrationExecutor(connection).migrate([], plan)


def _nodes(loader: MigrationLoader, names: Collection[Name]) -> set[Name]:
    had = set(names)
    squashes = {name for name, squash in loader.replacements.items() if had >= set(squash.replaces)}
    return (had | squashes) & set(loader.graph.nodes)
