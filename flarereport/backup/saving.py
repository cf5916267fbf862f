from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from zipfile import ZipFile

from django.db import connection, models, transaction

from events.rules.messages import BadInput
from flarereport import schema
from flarereport.backup import archive, keys, tables
from plants import clock

# Their rows live for minutes: who is signed in, and files that wait in an import's preview.
LEFT_EMPTY = {"django_session", "events_upload"}


def save(path: Path, *, replace: bool = False) -> archive.Manifest:
    with archive.creating(path, replace=replace) as target, _one_moment():
        migrations = _migrations()
        manifest = archive.Manifest(
            format=archive.FORMAT,
            release=version("flarereport"),
            made_at=clock.now(),
            migrations=migrations,
            tables={
                name: _add_table(target, name, model)
                for name, model in schema.models_after(migrations).items()
            },
            keys={
                name: archive.add(target, archive.key_member(name), [content])[1]
                for name, content in keys.in_use().items()
            },
        )
        archive.add_manifest(target, manifest)
    return manifest


@contextmanager
def _one_moment() -> Iterator[None]:
    """Read the database as it is now, while others go on writing."""
    if connection.vendor == "postgresql":
        with transaction.atomic():
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    # atomic() would begin IMMEDIATE, and so hold the write lock throughout.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.connection.rollback()


def _migrations() -> list[schema.Name]:
    if not (migrations := schema.applied()):
        raise BadInput(
            "This database has never been used, so there is nothing to back up. "
            "Check FLAREREPORT_DATA_DIR or DATABASE_URL."
        )
    if schema.unknown(migrations):
        raise BadInput("A newer flarereport has migrated this database. Back it up with that one.")
    return migrations


def _add_table(target: ZipFile, name: str, model: type[models.Model]) -> archive.Table:
    lines = () if name in LEFT_EMPTY else tables.dump(model)
    rows, sha256 = archive.add(target, archive.table_member(name), lines)
    return archive.Table(list(tables.fields_of(model)), rows, tables.last_id(model), sha256)
