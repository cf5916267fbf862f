"""A table as lines of JSON, one row a line, and back. No save() runs, so nothing is logged."""

from collections.abc import Iterable, Iterator
from typing import Any

import msgspec
from django.db import connection, models
from django.db.models.functions import Cast

BATCH_BYTES = 2**20


def fields_of(model: type[models.Model]) -> dict[str, models.Field]:
    """By column name."""
    return {str(field.column): field for field in model._meta.local_concrete_fields}


def dump(model: type[models.Model]) -> Iterator[bytes]:
    fields = fields_of(model).values()
    # JSON travels as its text, which keeps every digit, and null apart from NULL.
    columns = [
        Cast(field.attname, models.TextField())
        if isinstance(field, models.JSONField)
        else models.F(field.attname)
        for field in fields
    ]
    holds_files = any(isinstance(field, models.BinaryField) for field in fields)
    rows = model._base_manager.order_by("pk").values_list(*columns)
    for row in rows.iterator(chunk_size=1 if holds_files else 200):
        yield msgspec.json.encode(row) + b"\n"


def load(model: type[models.Model], columns: list[str], lines: Iterable[bytes]) -> None:
    """In SQL, because even bulk_create would stamp auto_now columns with the present."""
    quote, by_column = connection.ops.quote_name, fields_of(model)
    fields = [by_column[column] for column in columns]
    names, marks = ", ".join(map(quote, columns)), ", ".join(["%s"] * len(columns))
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({marks})"
    with connection.cursor() as cursor:
        for batch in _batches(lines):
            rows = map(msgspec.json.decode, batch)
            cursor.executemany(insert, [list(map(_storable, fields, row)) for row in rows])


def _storable(field: models.Field, value: Any) -> Any:
    if value is None or isinstance(field, models.JSONField):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)


def _batches(lines: Iterable[bytes]) -> Iterator[list[bytes]]:
    batch, size = [], 0
    for line in lines:
        batch.append(line)
        size += len(line)
        if size >= BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def last_id(model: type[models.Model]) -> int | None:
    """The highest id ever given out. The audit log names deleted rows by theirs."""
    if not (key := model._meta.auto_field):
        return None
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(query, [table, key.column])
        else:
            cursor.execute("SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s", [table])
        (given,) = cursor.fetchone()
    highest = model._base_manager.aggregate(id=models.Max("pk"))["id"]
    return max(given or 0, highest or 0) or None


def continue_after(model: type[models.Model], last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [table, model._meta.pk.column, last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
