"""Readings as release 0.1.0 stored them, and what migrating makes of them. Needs a database
with no tables, so it runs in a process of its own."""

from datetime import date
from decimal import Decimal

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from events.models import Meter, MeterDay, Version
from events.monitoring import changes, runs, store
from events.monitoring.days import plant_day
from events.monitoring.idle import set_level
from events.monitoring.totals import year_totals
from plants.models import Plant
from tests.readings.meters import put

RELEASE = [("events", "0002_immutable"), ("plants", "0001_initial")]
# By the day of March: flare, unit, the day's intervals, and the reading from 8:00 to 12:00.
# Then Nm³, those of a breakdown, and gaps. 28 kg are 22.4 Nm³.
DAYS = [
    (1, "A001", "nm3/h", 96, "2000.5", 8002, 0, 0),
    (2, "A001", "nm3/h", 24, "2000", 8000, 0, 0),
    (3, "A001", "nm3", 96, "500", 8000, 0, 0),
    (4, "A001", "nm3", 24, "500", 2000, 0, 0),
    (5, "A001", "kg/h", 96, "2800", 8960, 0, 0),
    (6, "A001", "kg", 24, "280", 896, 0, 0),
    (7, "A001", "nm3", 1, "7000", 7000, 0, 0),
    (7, None, "nm3", 1, "9000", 9000, 0, 0),
    (8, "A001", "nm3/h", 24, "1000", 2000, 0, 2),  # An invalid status and a blank
    (9, "A001", "nm3/h", 24, "1000", 3000, 400, 1),  # Marks
    (10, "A002", "nm3/h", 24, "2000", 8000, 0, 0),  # Reported before A003 was grouped with it
    (11, "A002", "nm3/h", 24, "2000", 8000, 0, 0),  # Each on its own meter
    (11, "A003", "nm3/h", 24, "10000", 40000, 0, 0),
    (12, "A002", "nm3/h", 24, "1500", 6000, 0, 0),  # Shared
    (13, "A003", "nm3/h", 24, "1750", 7000, 0, 0),  # Shared, after a rename made A003 the first
]


def march(day):
    return date(2026, 3, day)


def store_old_rows(apps):
    plant = apps.get_model("plants", "Plant").objects.create(control_no="E5600001")
    group = plant.meter_groups.create(consent="No. 1", consented_on=date(2025, 1, 1))
    flares = {
        code: plant.flares.create(code=code, meter_group=None if code == "A001" else group)
        for code in ("A001", "A002", "A003")
    }
    rows = {}
    for day, code, unit, count, reading, flow, excused, missing in DAYS:
        burning = range(count // 3, count // 2 or 1)
        rows[day, code] = plant.meter_days.create(
            flare=flares.get(code),
            day=march(day),
            unit=unit,
            molar_mass=28 if "kg" in unit else None,
            values=[reading if index in burning else "0" for index in range(count)],
            flow_nm3=flow,
            excused_nm3=excused,
            missing=missing,
            sha256="as drafted",
        )
    gaps, marks = rows[8, "A001"], rows[9, "A001"].marks
    gaps.values[8], gaps.invalid = "", {"9": "校正"}
    gaps.save()
    marks.create(kind="faulty", start_minute=490, end_minute=500)
    marks.create(kind="faulty", start_minute=660, end_minute=720, withdrawn=True)
    marks.create(kind="breakdown", start_minute=540, end_minute=660, flow_nm3=400)
    for day, codes, reading, drafted_from in [
        (1, ["A001"], 8002, "as drafted"),
        (5, ["A001"], 11200, "as drafted"),
        (8, ["A001"], 2000, "as drafted"),
        (9, ["A001"], 4000, "before the marks"),
        (10, ["A002"], 8000, "as drafted"),
        (11, ["A002", "A003"], 8000, "as drafted"),
        (12, ["A002", "A003"], 6000, "as drafted"),
    ]:
        report = plant.reports.create(serial=day, day=march(day))
        for code in codes:
            report.flare_days.create(flare=flares[code], day=report.day)
        report.latest = report.counted = report.versions.create(
            meter_day=rows[day, codes[0]],
            flow_reading=reading,
            metered_reading=reading,
            readings_sha256=drafted_from,
        )
        report.save()
    return list(plant.meter_days.select_related("flare"))


def import_again(plant, old):
    """A shared meter's file may name either flare."""
    step = runs.DAY // len(old.values)
    lines = [
        text + (runs.INVALID + old.invalid[str(index)] if str(index) in old.invalid else "")
        for index, text in enumerate(old.values)
    ]
    unit, per = old.unit.removesuffix("/h"), 3600 if "/" in old.unit else step
    mass = "28" if old.molar_mass else ""
    run = runs.Run(runs.second_of(old.day), step, unit, per, "\n".join(lines), molar_mass=mass)
    codes = ["A002", "A003"] if old.day >= march(12) else [old.flare and old.flare.code]
    return [put(plant, (store.Target(c and plant.flares.get(code=c)), run)) for c in codes]


def flagged(plant):
    return sorted(each.report.day.day for each in changes.built_on_old_readings(plant))


def check():
    executor = MigrationExecutor(connection)
    executor.migrate(RELEASE)
    old_rows = store_old_rows(executor.loader.project_state(RELEASE).apps)
    call_command("migrate", verbosity=0)
    plant = Plant.objects.get()

    totals = {day.day: total.flow_nm3 for day, total in year_totals(plant, 2026).items()}
    assert totals == {row[0]: row[5] for row in DAYS} | {11: 48000}, totals
    outlets = {n: list(map(str, plant_day(plant, march(n)).outlets)) for n in (10, 11, 12, 13)}
    assert outlets == {10: ["A002"]} | {n: ["A002,A003"] for n in (11, 12, 13)}, outlets
    taken = {each.report.day.day: each.extract for each in Version.objects.all()}
    assert (taken[5].meter, taken[5].flow_reading, taken[8].missing) == ("mass", 11200, 2)
    # The draft of the 11th has one meter's flow of two, which 0.1.0 did not notice.
    assert flagged(plant) == [9, 11], flagged(plant)

    sums = list(MeterDay.objects.order_by("pk").values())
    for meter in Meter.objects.all():
        changes.sum_again(meter)
    assert list(MeterDay.objects.order_by("pk").values()) == sums
    assert flagged(plant) == [9, 11], flagged(plant)

    for old in old_rows:
        assert not any(written.altered_days for written in import_again(plant, old)), old.day
    assert list(MeterDay.objects.order_by("pk").values()) == sums

    set_level(plant.flares.get(code="A001"), Decimal(20), march(5))
    assert flagged(plant) == [5, 8, 9, 11], flagged(plant)
