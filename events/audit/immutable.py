"""Triggers by which the database itself refuses to change or delete what was signed or logged.

SQLite drops a table's triggers when a migration rebuilds it, so a migration that alters one of
these tables must end by calling `protect`.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.backends.base.base import BaseDatabaseWrapper

# Each table, with the columns that are unique together besides its row id.
TABLES = {
    "events_blob": ("sha256",),
    "events_document": ("version_id", "kind"),
    "events_sealing": ("version_id",),
    "events_signature": ("snapshot_id", "role"),
    "events_snapshot": (),
    "plants_auditentry": (),
}
_REFUSAL = "cannot be changed or deleted"
_FUNCTION = f"""
    CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        RAISE restrict_violation USING MESSAGE = 'rows of ' || TG_TABLE_NAME || ' {_REFUSAL}';
    END $$
"""


def _triggers(vendor: str, table: str) -> dict[str, str]:
    """Each trigger's name and definition."""
    if vendor == "postgresql":
        return {
            f"{table}_immutable": f"BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        }
    refuse = f"SELECT RAISE(ABORT, 'rows of {table} {_REFUSAL}')"
    # INSERT OR REPLACE deletes the row in its way without firing the delete trigger.
    same_key = " AND ".join(f"{column} = NEW.{column}" for column in TABLES[table]) or "0"
    clash = f"EXISTS (SELECT 1 FROM {table} WHERE rowid = NEW.rowid OR ({same_key}))"
    # Storing the same bytes twice is routine, and keeps the first copy.
    on_clash = "SELECT RAISE(IGNORE)" if table == "events_blob" else refuse
    return {
        f"{table}_no_update": f"BEFORE UPDATE ON {table} BEGIN {refuse}; END",
        f"{table}_no_delete": f"BEFORE DELETE ON {table} BEGIN {refuse}; END",
        f"{table}_no_replace": f"BEFORE INSERT ON {table} WHEN {clash} BEGIN {on_clash}; END",
    }


def protect(connection: BaseDatabaseWrapper) -> None:
    """Create the triggers, replacing any that are there. An early migration may lack a table."""
    unprotect(connection)
    tables = [name for name in connection.introspection.table_names() if name in TABLES]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(_FUNCTION)
        for table in tables:
            for name, definition in _triggers(connection.vendor, table).items():
                cursor.execute(f"CREATE TRIGGER {name} {definition}")


def unprotect(connection: BaseDatabaseWrapper) -> None:
    with connection.cursor() as cursor:
        for table in TABLES:
            place = f" ON {table}" if connection.vendor == "postgresql" else ""
            for name in _triggers(connection.vendor, table):
                cursor.execute(f"DROP TRIGGER IF EXISTS {name}{place}")


@contextmanager
def lifted(connection: BaseDatabaseWrapper) -> Iterator[None]:
    """One transaction without the triggers. No other connection ever sees them gone."""
    with transaction.atomic(using=connection.alias):
        unprotect(connection)
        yield
        protect(connection)


def unprotected_tables(connection: BaseDatabaseWrapper) -> list[str]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        present = {name for (name,) in cursor.fetchall()}
    return [table for table in TABLES if _triggers(connection.vendor, table).keys() - present]
