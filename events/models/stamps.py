"""A number for each plant that any write to its records changes, whoever makes the write.

Triggers add a random number to a table for each row that is written, and the stamp is their sum.
So it commits or rolls back with the write, and no writer waits for another. The table is no model,
and no backup holds it. SQLite cannot rebuild a table that a trigger names, so the triggers are
taken off for each `migrate` that has work to do. One that has none leaves them alone, since on
PostgreSQL locking every table can deadlock with a running server. So changing them takes a
migration.
"""

from typing import Any

from django.apps import apps
from django.db import connection, transaction

TABLE = "events_stamp"
# Each model, and its way to a plant. Those with none belong to all plants.
WATCHED = {
    "events.BreakdownRecord": "plant",
    "events.Channel": "meter.plant",
    "events.ChannelDay": "channel.meter.plant",
    "events.Crossing": "plant",
    "events.DutyRecord": "plant",
    "events.FactorSet": "",
    "events.FlareDay": "flare.plant",
    "events.ImprovementPlan": "plant",
    "events.Meter": "plant",
    "events.MeterDay": "plant",
    "events.NonEvent": "plant",
    "events.OtherFlaring": "plant",
    "events.PastEvent": "flare.plant",
    "events.PlannedFlaring": "plant",
    "events.ReadingMark": "meter_day.plant",
    "events.Report": "plant",
    "events.Routine": "plant",
    "events.RoutineRecord": "plant",
    "events.Service": "meter.plant",
    "events.Signature": "snapshot.version.report.plant",
    "events.Snapshot": "version.report.plant",
    "events.Version": "report.plant",
    "events.Version_authors": "version.report.plant",
    "plants.Deputy": "plant",
    "plants.EarlierSettings": "flare.plant",
    "plants.Flare": "plant",
    "plants.Membership": "plant",
    "plants.MeterGroup": "plant",
    "plants.Plan": "plant",
    "plants.Plant": "id",
    "plants.ReductionItem": "plan.plant",
    "plants.User": "",
}
_ONLY = {"plants.User": " OF name, is_active"}  # Or each sign-in would change every stamp.
_ROWS = {"INSERT": ["NEW"], "UPDATE": ["OLD", "NEW"], "DELETE": ["OLD"]}
_ALL_PLANTS = 0
_MOST_ROWS = 100
# Of 41 bits and either sign, so that no sum overflows.
_RANDOM = {"sqlite": "random() >> 23", "postgresql": "((random() - 0.5) * 2 ^ 41)::bigint"}


class Stamps:
    """Every plant's, as they are now."""

    def __init__(self) -> None:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT plant_id, SUM(value) FROM {TABLE} GROUP BY plant_id")
            self._sums: dict[int, int] = dict(cursor.fetchall())

    def of(self, plant_id: int) -> int | None:
        """None while the triggers are off."""
        shared = self._sums.get(_ALL_PLANTS)
        return None if shared is None else shared + self._sums.get(plant_id, 0)


def prune() -> None:
    """Put one row in the place of a plant's many. That counts as a change."""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT plant_id FROM {TABLE} GROUP BY 1 HAVING COUNT(*) > {_MOST_ROWS}")
        for (plant_id,) in cursor.fetchall():
            with transaction.atomic():
                cursor.execute(f"DELETE FROM {TABLE} WHERE plant_id = %s", [plant_id])
                cursor.execute(_renewal("%s"), [plant_id])


def watch(**signal: Any) -> None:
    if TABLE not in (tables := connection.introspection.table_names()):
        return
    if signal.get("plan") == [] and Stamps().of(_ALL_PLANTS) is not None:
        return
    with transaction.atomic(), connection.cursor() as cursor:
        for label in WATCHED:
            if apps.get_model(label)._meta.db_table in tables:
                for action in _ROWS:
                    cursor.execute(_trigger(label, action))
        cursor.execute(_renewal(str(_ALL_PLANTS)))


def unwatch(**signal: Any) -> None:
    if signal.get("plan") == [] or TABLE not in connection.introspection.table_names():
        return
    drop = "TRIGGER IF EXISTS {}"
    if connection.vendor == "postgresql":
        drop = "FUNCTION IF EXISTS {} CASCADE"
    with transaction.atomic(), connection.cursor() as cursor:
        for label in WATCHED:
            for action in _ROWS:
                cursor.execute("DROP " + drop.format(_name(label, action)))
        cursor.execute(f"DELETE FROM {TABLE}")


def _name(label: str, action: str) -> str:
    return f"stamp_{label.replace('.', '_')}_{action}".lower()


def _trigger(label: str, action: str) -> str:
    name, table = _name(label, action), apps.get_model(label)._meta.db_table
    columns = _ONLY.get(label, "") if action == "UPDATE" else ""
    trigger = f"{name} AFTER {action}{columns} ON {table} FOR EACH ROW"
    body = "".join(f"{_renewal(_plant_of(label, row))}; " for row in _ROWS[action])
    if connection.vendor == "postgresql":
        return (
            f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql "
            f"AS $$ BEGIN {body} RETURN NULL; END $$; "
            f"CREATE OR REPLACE TRIGGER {trigger} EXECUTE FUNCTION {name}()"
        )
    return f"CREATE TRIGGER IF NOT EXISTS {trigger} BEGIN {body} END"


def _plant_of(label: str, row: str) -> str:
    if not WATCHED[label]:
        return str(_ALL_PLANTS)
    first, *further = WATCHED[label].split(".")
    field: Any = apps.get_model(label)._meta.get_field(first)
    found = f"{row}.{field.column}"
    for name in further:
        parent = field.related_model._meta
        field = parent.get_field(name)
        found = f"(SELECT {field.column} FROM {parent.db_table} WHERE id = {found})"
    return f"COALESCE({found}, {_ALL_PLANTS})"


def _renewal(plant_id: str) -> str:
    return f"INSERT INTO {TABLE} VALUES ({plant_id}, {_RANDOM[connection.vendor]})"
