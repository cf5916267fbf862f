"""What the meters say about a plant's days."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import F, Q, QuerySet, Sum

from events.models import MeterDay, ReadingMark, State, Version
from events.monitoring.stacks import Stack
from events.rules.metering import Series, crossing_minute
from events.rules.regulation import event_threshold_nm3
from plants.models import Plant


@dataclass(frozen=True)
class DayTotal:
    day: date
    flow_nm3: Decimal
    excused_nm3: Decimal
    threshold_nm3: Decimal
    missing: int

    @property
    def tested_nm3(self) -> Decimal:
        return self.flow_nm3 - self.excused_nm3

    @property
    def is_over(self) -> bool:
        return self.tested_nm3 > self.threshold_nm3


def day_totals(plant: Plant, first: date, last: date) -> dict[date, DayTotal]:
    """Where a day has both the flares' readings and a plant's daily total, the larger counts."""
    sums = (
        plant.meter_days.filter(day__range=(first, last))
        .values_list("day")
        .order_by("day")
        .annotate(
            flares=Sum("flow_nm3", filter=Q(flare__isnull=False), default=0),
            whole=Sum("flow_nm3", filter=Q(flare=None), default=0),
            flares_excused=Sum("excused_nm3", filter=Q(flare__isnull=False), default=0),
            whole_excused=Sum("excused_nm3", filter=Q(flare=None), default=0),
            gaps=Sum("missing"),
        )
    )
    # SQLite adds in floating point. The columns hold six places.
    return {
        day: DayTotal(
            day,
            round(max(flares, whole), 6),
            round(max(flares_excused, whole_excused), 6),
            event_threshold_nm3(plant.kind, day),
            gaps,
        )
        for day, flares, whole, flares_excused, whole_excused, gaps in sums
    }


def year_totals(plant: Plant, year: int) -> dict[date, DayTotal]:
    return day_totals(plant, date(year, 1, 1), date(year, 12, 31))


class Readings:
    """One meter's day, with its marks applied."""

    def __init__(self, meter_day: MeterDay) -> None:
        self.meter_day = meter_day
        self.marks: list[ReadingMark] = [m for m in meter_day.marks.all() if not m.withdrawn]
        self.series: Series = meter_day.series(self.marks)

    @cached_property
    def stack(self) -> Stack | None:
        """What a report on this meter names. A plant's daily total names nothing."""
        flare = self.meter_day.flare
        if flare and flare.meter_group:
            members = flare.meter_group.flares.filter(Q(retired=False) | Q(pk=flare.pk))
            if len(members) > 1:
                return Stack(tuple(members), flare.meter_group)
        return Stack((flare,)) if flare else None


def readings_by_day(plant: Plant, days: Collection[date]) -> dict[date, list[Readings]]:
    meter_days = plant.meter_days.filter(day__in=days).select_related("flare__meter_group", "plant")
    by_day = defaultdict(list)
    for each in meter_days.order_by("flare__code").prefetch_related("marks"):
        by_day[each.day].append(Readings(each))
    return dict(by_day)


def readings_on(plant: Plant, day: date) -> list[Readings]:
    return readings_by_day(plant, [day]).get(day, [])


def crossed_at(readings: list[Readings], threshold_nm3: Decimal) -> int | None:
    """The minute by which the threshold was passed. Daily totals cannot tell."""
    return crossing_minute(timed(readings), threshold_nm3)


def timed(readings: list[Readings]) -> list[Series]:
    return [each.series for each in readings if len(each.series.volumes) > 1]


def built_on_old_readings(plant: Plant) -> QuerySet[Version]:
    """Reports whose readings have been replaced or marked as faulty since they were drafted."""
    latest = Version.objects.filter(meter_day__plant=plant, report__latest=F("pk"), voids=False)
    # Given the states that are wanted, SQLite would go through every plant's filed reports.
    live = latest.exclude(state__in=[State.VOID, State.CANCELLED])
    return live.exclude(readings_sha256=F("meter_day__sha256"))
