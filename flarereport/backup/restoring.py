from contextlib import ExitStack
from io import BufferedReader
from pathlib import Path
from typing import Any, cast
from zipfile import ZipFile

from django.db import DataError, IntegrityError, connection, models, transaction

from events.rules.messages import BadInput
from flarereport import schema
from flarereport.backup import archive, keys, tables

# These fill up in a database that was only migrated, or served with nobody to sign in.
HOUSEKEEPING_APPS = {"auth", "axes", "contenttypes", "sessions"}


def restore(path: Path) -> tuple[archive.Manifest, list[Path]]:
    """All of it or nothing. Also gives the new names of keys that were in the way."""
    with archive.checked(path) as (source, manifest):
        then = _models_of(manifest)
        saved_keys = {
            name: source.read(archive.key_member(name))
            for name in keys.NAMES
            if name in manifest.keys
        }
        # SQLite can migrate inside a transaction only if its checks went off before it began.
        with schema.locked(), connection.constraint_checks_disabled(), ExitStack() as undo:
            with transaction.atomic():
                _clear_housekeeping()
                schema.migrate_to(manifest.migrations)
                # This also defers the foreign keys that a migration has just made immediate.
                connection.check_constraints()
                for name, model in then.items():
                    _load(source, name, manifest.tables[name], model)
                connection.check_constraints()
                schema.migrate()
                kept = keys.install(saved_keys, undo)
            undo.pop_all()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
    return manifest, kept


def _models_of(manifest: archive.Manifest) -> dict[str, type[models.Model]]:
    if schema.unknown(manifest.migrations):
        raise archive.too_new(manifest.release)
    then = schema.models_after(manifest.migrations)
    expected = {name: set(tables.fields_of(model)) for name, model in then.items()}
    found = {name: set(table.columns) for name, table in manifest.tables.items()}
    for name in expected | found:
        if expected.get(name) != found.get(name):
            raise BadInput(
                "Table %(table)s in this backup does not match its migrations. Restore it with "
                "the flarereport that made it (release %(release)s). Nothing was changed.",
                table=name,
                release=manifest.release,
            )
    return then


def _clear_housekeeping() -> None:
    """Refuse a database that holds anything else."""
    applied = schema.applied()
    if schema.unknown(applied):
        raise BadInput("A newer flarereport has migrated this database. Restore into a new one.")
    filled = {
        name: model._meta.app_label
        for name, model in schema.models_after(applied).items()
        if model._base_manager.exists()
    }
    if set(filled.values()) - HOUSEKEEPING_APPS:
        raise BadInput(
            "This database already holds data, so nothing was changed. Point "
            "FLAREREPORT_DATA_DIR at an empty folder, or DATABASE_URL at an empty database."
        )
    with connection.cursor() as cursor:
        for name in filled:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")
    # PostgreSQL alters no table that has checks pending.
    connection.check_constraints()


def _load(source: ZipFile, name: str, table: archive.Table, model: type[models.Model]) -> None:
    try:
        # A zip member's own readline takes 512 bytes at a time.
        with BufferedReader(cast(Any, source.open(archive.table_member(name))), 2**20) as lines:
            tables.load(model, table.columns, lines)
    except (DataError, IntegrityError) as error:
        raise BadInput(
            "The database refused a row of %(table)s: %(cause)s. Nothing was changed.",
            table=name,
            cause=str(error).partition("\n")[0],
        ) from error
    if table.last_id:
        tables.continue_after(model, table.last_id)
