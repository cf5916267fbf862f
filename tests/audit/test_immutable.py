import sqlite3
from contextlib import closing, suppress

import pytest
from django.db import IntegrityError, connection, transaction

from events.audit import immutable
from events.models import Blob, Document, Sealing, Signature, Snapshot
from plants.models import AuditEntry
from tests.databases import migrated_sqlite

MODELS = [Signature, Snapshot, Document, Sealing, Blob, AuditEntry]


def run(sql):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)


def test_the_database_refuses_to_change_delete_or_replace_rows(approved):
    connection.check_constraints()  # PostgreSQL won't even try TRUNCATE while checks are pending.
    for model in MODELS:
        table, key = model._meta.db_table, model._meta.pk.column
        statements = [f"UPDATE {table} SET {key} = {key}", f"DELETE FROM {table}"]
        if connection.vendor == "postgresql":
            statements.append(f"TRUNCATE {table} CASCADE")
        elif model is not Blob:
            statements.append(f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}")
        for sql in statements:
            with pytest.raises(IntegrityError, match="cannot be changed or deleted"):
                run(sql)


def test_an_insert_cannot_push_out_a_row_with_the_same_key(approved):
    before = list(Document.objects.values()), approved.evidence.get().read()
    document = "INTO events_document (name, kind, version_id, blob_id) "
    document += "SELECT 'forged', kind, version_id, blob_id FROM events_document WHERE true"
    blob = "INTO events_blob (sha256, content) SELECT sha256, 'forged' FROM events_blob WHERE true"
    if connection.vendor == "sqlite":
        run(f"INSERT OR REPLACE {blob}")
        refused = f"INSERT OR REPLACE {document}"
    else:
        refused = f"INSERT {document} ON CONFLICT (version_id, kind) DO UPDATE SET name = 'forged'"
    with pytest.raises(IntegrityError, match="cannot be changed or deleted"):
        run(refused)
    assert (list(Document.objects.values()), approved.evidence.get().read()) == before


def test_the_same_bytes_can_be_stored_twice(db):
    assert Blob.store(b"twice") == Blob.store(b"twice")
    assert Blob.objects.count() == 1


def test_no_migration_leaves_a_table_without_its_triggers(tmp_path):
    """On a database of its own, since flushing the tests' one puts the triggers back."""
    with closing(sqlite3.connect(migrated_sqlite(tmp_path))) as database:
        refusing = "type = 'trigger' AND sql LIKE '%RAISE(%'"
        query = f"SELECT tbl_name, count(*) FROM sqlite_master WHERE {refusing} GROUP BY 1"
        assert dict(database.execute(query)) == {model._meta.db_table: 3 for model in MODELS}


def test_lifted_triggers_come_back_even_after_a_failure(plant):
    with suppress(KeyError), immutable.lifted(connection):
        assert len(immutable.unprotected_tables(connection)) == len(MODELS)
        raise KeyError
    assert immutable.unprotected_tables(connection) == []
