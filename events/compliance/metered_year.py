"""What each meter's gas put out on each day of a year, from the stored sums and no readings."""

from bisect import bisect_right
from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db.models import FloatField
from django.db.models.functions import Cast

from events.models import FactorSet, Service
from events.monitoring.contents import Contents
from events.monitoring.days import answerable
from events.monitoring.exemption import are_exempt
from events.rules import emissions
from events.rules.weighting import is_mostly_analysed
from plants.models import Flare, Plant

ONE = Decimal(1)


class Setup(NamedTuple):
    """Where a meter's gas went on a day, and what that day's settings and factors make of it."""

    served: frozenset[int]
    answerable: frozenset[int]
    is_exempt: bool
    idle_nm3_per_hour: float
    voc_per_inlet_kg: float
    sox_per_sulfur_nm3: float
    sox_per_unmeasured_nm3: float


class Amount(NamedTuple):
    kg: float
    is_floor: bool = False  # It leaves out flow that has no analysis.
    filled_nm3: float = 0  # Flow with no analysis that took the day's mean
    is_by_factor: bool = False


class Metered(NamedTuple):
    """One meter's day. A year has thousands, so these are floats: decimals are slow to read."""

    setup: Setup
    is_short_of_species: bool  # The meter has more of them on other days of the month.
    meter: int
    day: date
    flow_nm3: float
    peak_nm3_per_hour: float
    missing: int
    contents: Contents

    def voc(self) -> Amount:
        held = self.contents
        kg = held.voc_inlet_kg * self.setup.voc_per_inlet_kg
        if self.is_short_of_species and self.flow_nm3:
            return Amount(kg, is_floor=True)
        return self._amount(kg, held.voc_analysed_nm3)

    def sox(self) -> Amount:
        held = self.contents
        if self.flow_nm3 and not held.sulfur_analysed_nm3:
            return Amount(self.flow_nm3 * self.setup.sox_per_unmeasured_nm3, is_by_factor=True)
        kg = held.sulfur_nm3 * self.setup.sox_per_sulfur_nm3
        return self._amount(kg, held.sulfur_analysed_nm3)

    def _amount(self, kg: float, analysed_nm3: float) -> Amount:
        if is_mostly_analysed(analysed_nm3, self.flow_nm3):
            return Amount(kg, False, self.flow_nm3 - analysed_nm3)
        return Amount(kg, True)


def metered_year(plant: Plant, year: int, flares: dict[int, Flare]) -> list[Metered]:
    days = plant.meter_days.filter(day__year=year, meter__whole_plant=False)
    floats = (Cast(name, FloatField()) for name in ("flow_nm3", "peak_nm3_per_hour"))
    stored = days.values_list("meter", "day", *floats, "missing", *Contents._fields)
    if not (rows := [(row[:5], Contents._make(row[5:])) for row in stored]):
        return []
    setups, most = _Setups(plant, flares), dict[tuple[int, int], int]()
    for (meter, day, *_), held in rows:
        if held.voc_species > most.setdefault((meter, day.month), 0):
            most[meter, day.month] = held.voc_species
    found = []
    for (meter, day, flow, peak, missing), held in rows:
        is_short = held.voc_species < most[meter, day.month]
        found.append(
            Metered(setups.on(meter, day), is_short, meter, day, flow, peak, missing, held)
        )
    return found


class _Setups:
    """Worked out once for each meter and each stretch of days in which nothing changes."""

    def __init__(self, plant: Plant, flares: dict[int, Flare]) -> None:
        self.flares, self.factor_sets = flares, list(FactorSet.objects.all())
        self.services: dict[int, list[Service]] = defaultdict(list)
        firsts = {each.effective_from for each in self.factor_sets}
        lasts = {each.last_day for f in flares.values() for each in f.earlier_settings.all()}
        for service in Service.objects.filter(meter__plant=plant):
            self.services[service.meter_id].append(service)
            firsts.add(service.first_day or date.min)
            lasts.add(service.last_day or date.min)
        self.changes = sorted(firsts | {day + timedelta(1) for day in lasts})
        self.known: dict[tuple[int, int], Setup] = {}

    def on(self, meter: int, day: date) -> Setup:
        if (key := (meter, bisect_right(self.changes, day))) not in self.known:
            self.known[key] = self._work_out(meter, day)
        return self.known[key]

    def _work_out(self, meter: int, day: date) -> Setup:
        served = {self.flares[s.flare_id] for s in self.services[meter] if s.covers(day)}
        named = answerable(served, day)
        efficiency = min(
            (flare.settings_on(day).efficiency_percent for flare in named),
            default=emissions.DEFAULT_EFFICIENCY_PERCENT,
        )
        in_force = (each.as_factors() for each in self.factor_sets if each.effective_from <= day)
        factors = next(in_force, emissions.FORM_FACTORS)
        return Setup(
            frozenset(flare.pk for flare in served),
            frozenset(flare.pk for flare in named),
            are_exempt(served, day),
            float(sum(flare.settings_on(day).idle_nm3_per_hour or 0 for flare in served)),
            float(emissions.unburned_kg(ONE, efficiency)),
            float(emissions.sox_kg(ONE, Decimal(100), factors)),
            float(emissions.sox_kg(ONE, None, factors)),
        )
