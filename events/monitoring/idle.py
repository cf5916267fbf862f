"""Idle levels: proposed from a flare's readings, and set only by a person."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from events.monitoring.changes import flag_reports
from events.monitoring.days import Outlet, plant_days
from events.monitoring.stacks import Stack
from events.rules.idle import proposed_level
from plants.models import Flare

DAYS_AROUND = 3


def floor_of(outlet: Outlet) -> Decimal | None:
    """A level for a flare that has none and whose flow never stops, from that day alone."""
    if outlet.idle_nm3_per_hour is not None or not (outlet.flares and outlet.is_timed):
        return None
    return proposed_level(_rates([outlet]), outlet.plant_day.threshold_nm3)


def proposal(outlet: Outlet) -> Decimal | None:
    """The same or, since a day of flaring may never touch the floor, from the days around it."""
    if outlet.idle_nm3_per_hour is not None or not outlet.flares:
        return None
    if (level := floor_of(outlet)) or 0 in outlet.series.volumes:
        return level
    day, stack = outlet.plant_day, Stack(outlet.flares)
    days = [day.day + timedelta(n) for n in range(-DAYS_AROUND, DAYS_AROUND + 1)]
    found = (each.outlet_of(stack) for each in plant_days(day.plant, days).values())
    return proposed_level(_rates(filter(None, found)), day.threshold_nm3)


def _rates(outlets: Iterable[Outlet]) -> list[tuple[Decimal, int]]:
    return [
        (volume * 60 / outlet.series.interval, outlet.series.interval)
        for outlet in outlets
        if outlet.is_timed
        for volume in outlet.series.volumes
        if volume is not None
    ]


@transaction.atomic
def set_level(flare: Flare, level: Decimal, since: date | None) -> None:
    flare.plant.lock()
    flare.change_settings({"idle_nm3_per_hour": level}, since)
    flag_reports(flare.plant)
