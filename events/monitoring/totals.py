"""A plant's metered days against the event threshold, summed in the database."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Count, Exists, OuterRef, Q, Sum

from events.models import ReadingMark
from events.monitoring.exemption import exempt_meter_days
from events.rules.regulation import event_threshold_nm3
from plants.models import Plant


@dataclass(frozen=True)
class DayTotal:
    day: date
    flow_nm3: Decimal
    excused_nm3: Decimal
    threshold_nm3: Decimal
    missing: int
    exempt_nm3: Decimal = Decimal(0)  # Not part of the flow
    is_provisional: bool = False  # A breakdown is excused whose deadlines are not all recorded.

    @property
    def tested_nm3(self) -> Decimal:
        return self.flow_nm3 - self.excused_nm3

    @property
    def is_over(self) -> bool:
        return self.tested_nm3 > self.threshold_nm3

    @property
    def is_over_in_full(self) -> bool:
        """The verdict with no flow left out."""
        return self.flow_nm3 > self.threshold_nm3

    @property
    def hangs_on_breakdown(self) -> bool:
        return self.is_provisional and self.is_over_in_full and not self.is_over


def day_totals(plant: Plant, first: date, last: date) -> dict[date, DayTotal]:
    """Where a day has both the flares' readings and a plant's daily total, the larger counts."""
    if not plant.meter_days.filter(day__range=(first, last)).exists():
        return {}  # Building the query below takes longer than this.
    of_plant, exempt = Q(meter__whole_plant=True), Q(pk__in=exempt_meter_days(plant, first, last))
    of_flares = ~of_plant & ~exempt
    pending = ReadingMark.objects.filter(
        meter_day=OuterRef("pk"), withdrawn=False, exclusion=ReadingMark.Exclusion.PENDING
    )
    sums = (
        plant.meter_days.filter(day__range=(first, last))
        .values_list("day")
        .order_by("day")
        .annotate(
            flares=Sum("flow_nm3", filter=of_flares, default=0),
            whole=Sum("flow_nm3", filter=of_plant, default=0),
            flares_excused=Sum("excused_nm3", filter=of_flares, default=0),
            whole_excused=Sum("excused_nm3", filter=of_plant, default=0),
            gaps=Sum("missing", filter=~exempt, default=0),
            outside=Sum("flow_nm3", filter=exempt, default=0),
            unconfirmed=Count("pk", filter=Q(excused_nm3__gt=0) & Exists(pending)),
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
            exempt_nm3=round(outside, 6),
            is_provisional=bool(unconfirmed),
        )
        for day, flares, whole, flares_excused, whole_excused, gaps, outside, unconfirmed in sums
    }


def year_totals(plant: Plant, year: int) -> dict[date, DayTotal]:
    return day_totals(plant, date(year, 1, 1), date(year, 12, 31))
