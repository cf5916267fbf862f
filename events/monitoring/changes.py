"""What follows when a day's readings, marks, meters or idle levels change."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.db.models import F, Q, QuerySet

from events.models import Crossing, Meter, MeterDay, ReadingMark, State, Version
from events.monitoring.contents import contents
from events.monitoring.days import Outlet, plant_day, plant_days
from events.monitoring.extracting import extract, is_same
from events.monitoring.stacks import Stack
from events.monitoring.totals import day_totals
from events.monitoring.verdicts import tested_by_hour
from events.rules.emissions import MEASURED_TOLERANCE_PERCENT, gap_percent
from events.rules.printing import figure
from plants.models import Plant

DAYS_AT_ONCE = 31


def _standing(plant: Plant) -> QuerySet[Version]:
    latest = Version.objects.filter(report__plant=plant, report__latest=F("pk"), voids=False)
    # Given the states that are wanted, SQLite would go through every plant's filed reports.
    return latest.exclude(state__in=[State.VOID, State.CANCELLED])


def built_on_old_readings(plant: Plant) -> QuerySet[Version]:
    """Reports that would take something else from the readings now, or that those contradict."""
    return _standing(plant).filter(readings_have_changed=True)


def flag_reports(plant: Plant, days: Collection[date] | None = None) -> list[Version]:
    """Compare the reports of these days, or of all, with their readings. Gives those that differ.

    The caller holds the plant's lock. An approved version counts while it is being corrected.
    """
    reports = plant.reports.live() if days is None else plant.reports.live().filter(day__in=days)
    versions = (
        Version.objects.filter(report__in=reports, voids=False)
        .exclude(state__in=[State.SUPERSEDED, State.CANCELLED])
        .filter(Q(report__day__in=plant.meter_days.values("day")) | ~Q(extract_json=""))
        .select_related("report__plant")
        .prefetch_related("report__flares")
        .order_by("report__day", "pk")
    )
    differing, metered = [], None
    for version in versions.iterator(chunk_size=100):
        report = version.report
        if not metered or metered.day != report.day:
            metered = plant_day(plant, report.day)
        stack = Stack(tuple(report.flares.all()))
        outlet = metered.outlet_of(stack) if metered else None
        has_changed = _differs(version, outlet if outlet and outlet.is_all_of(stack) else None)
        if has_changed != version.readings_have_changed:
            Version.objects.filter(pk=version.pk).update(readings_have_changed=has_changed)
        if has_changed and version.pk == report.latest_id and not version.follows_readings:
            differing.append(version)
    return differing


def _differs(version: Version, outlet: Outlet | None) -> bool:
    if old := version.extract:
        # Release 0.1.0 kept too little to show that flagged readings are as they were.
        is_flagged_for_good = version.readings_have_changed and old.is_from_0_1
        return is_flagged_for_good or not (outlet and is_same(old, extract(outlet)))
    # A typed draft is checked as it is shown. A signed one can be overtaken by a late file.
    if not (outlet and version.snapshot_id and version.flow_nm3 is not None):
        return False
    is_off = gap_percent(version.flow_nm3, outlet.flow_nm3) > MEASURED_TOLERANCE_PERCENT
    if not is_off or (outlet.missing and outlet.flow_nm3 < version.flow_nm3):
        return False
    warnings = version.snapshot.sheet.warnings if version.snapshot else []
    return not any(f" {figure(outlet.flow_nm3)} Nm³" in each.text.en for each in warnings)


def note_crossings(plant: Plant, days: Collection[date]) -> None:
    """The caller holds the lock, and has just changed these days' flow."""
    wanted = sorted(days)
    for start in range(0, len(wanted), DAYS_AT_ONCE):
        some = wanted[start : start + DAYS_AT_ONCE]
        plant.crossings.filter(day__in=some).delete()
        totals = day_totals(plant, some[0], some[-1])
        over = [day for day in some if day in totals and totals[day].is_over]
        Crossing.objects.bulk_create(
            Crossing(
                plant=plant, day=day, threshold_nm3=int(each.threshold_nm3), minute=each.crossed_at
            )
            for day, each in plant_days(plant, over).items()
        )
        _note_unseen_flow(plant, over)


def _note_unseen_flow(plant: Plant, days: Collection[date]) -> None:
    marks = plant.non_events.filter(day__in=days, seen_by_hour__isnull=False)
    seen = {mark.day: mark.seen_by_hour or {} for mark in marks}
    for day, metered in plant_days(plant, list(seen)).items():
        rises = (nm3 - seen[day].get(key, 0) for key, nm3 in tested_by_hour(metered).items())
        marks.filter(day=day).update(unseen_nm3=sum(max(nm3, 0) for nm3 in rises))


def reassess(plant: Plant) -> list[Version]:
    """After a change to which flow counts, or where it went. Gives the reports that differ."""
    note_crossings(plant, set(plant.meter_days.values_list("day", flat=True)))
    return flag_reports(plant)


def sum_again(meter: Meter, days: Collection[date] | None = None) -> None:
    """Work out a meter's days afresh, and flag their reports. The caller holds the lock."""
    wanted = sorted(meter.days.values_list("day", flat=True) if days is None else days)
    for start in range(0, len(wanted), DAYS_AT_ONCE):
        for metered in plant_days(meter.plant, wanted[start : start + DAYS_AT_ONCE]).values():
            for meter_day in metered.meter_days:
                if meter_day.meter_id == meter.pk:
                    readings = metered.records.readings(meter_day)
                    sums = readings.summary._asdict() | contents(readings)._asdict()
                    MeterDay.objects.filter(pk=meter_day.pk).update(**sums)
    note_crossings(meter.plant, wanted)
    flag_reports(meter.plant, days)


@transaction.atomic
def save_mark(mark: ReadingMark) -> None:
    mark.meter_day.plant.lock()
    mark.save()
    sum_again(mark.meter_day.meter, [mark.meter_day.day])
