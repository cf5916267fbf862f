"""A plant's metered days against the event threshold, summed in the database."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum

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
    of_plant = Q(meter__whole_plant=True)
    sums = (
        plant.meter_days.filter(day__range=(first, last))
        .values_list("day")
        .order_by("day")
        .annotate(
            flares=Sum("flow_nm3", filter=~of_plant, default=0),
            whole=Sum("flow_nm3", filter=of_plant, default=0),
            flares_excused=Sum("excused_nm3", filter=~of_plant, default=0),
            whole_excused=Sum("excused_nm3", filter=of_plant, default=0),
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
