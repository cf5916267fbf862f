"""A plant's metered day: which meters go together, at which flares, and which of those burned.

All of this starts from the MeterDays. Readings are loaded only when something asks for them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property, partial
from math import gcd

from events.models import ChannelDay, FlareDay, Meter, MeterDay, ReadingMark, Service, catalogue
from events.monitoring import runs
from events.monitoring.exemption import are_exempt
from events.monitoring.readings import FLOW, Gas, Readings
from events.monitoring.stacks import Stack
from events.monitoring.totals import DayTotal, day_totals
from events.rules.hours import Period
from events.rules.metering import Series, crossing_minute, settled
from events.rules.regulation import event_threshold_nm3
from events.rules.species import Catalogue
from plants.models import Flare, Plant


def plant_days(plant: Plant, days: Collection[date]) -> dict[date, "PlantDay"]:
    """Those of the days that have readings of flow."""
    records, by_day = _Records(plant, days), defaultdict(list)
    for meter_day in plant.meter_days.filter(day__in=days).select_related("meter"):
        by_day[meter_day.day].append(meter_day)
    return {day: PlantDay(records, day, by_day[day]) for day in sorted(by_day)}


def plant_day(plant: Plant, day: date) -> "PlantDay | None":
    return plant_days(plant, [day]).get(day)


def answerable(served: Collection[Flare], day: date) -> tuple[Flare, ...]:
    """Those that a report names. Gas that only a retired flare can have burned still needs one."""
    bound = [flare for flare in served if not flare.settings_on(day).is_exempt] or served
    return tuple(flare for flare in bound if not flare.retired) or tuple(bound)


class _Records:
    """What some days of one plant need, each kind in one query on first use."""

    def __init__(self, plant: Plant, days: Collection[date]) -> None:
        self.plant, self.days = plant, days

    @cached_property
    def flares(self) -> dict[int, Flare]:
        flares = self.plant.flares.select_related("meter_group")
        return {flare.pk: flare for flare in flares.prefetch_related("earlier_settings")}

    @cached_property
    def services(self) -> dict[int, list[Service]]:
        by_meter = defaultdict(list)
        for service in Service.objects.filter(meter__plant=self.plant):
            by_meter[service.meter_id].append(service)
        return by_meter

    @cached_property
    def claims(self) -> dict[date, dict[int, int]]:
        """Each flare's live report."""
        claims = FlareDay.objects.filter(flare__plant=self.plant, day__in=self.days, claimed=True)
        by_day: dict[date, dict[int, int]] = defaultdict(dict)
        for day, flare, report in claims.values_list("day", "flare", "report"):
            by_day[day][flare] = report
        return by_day

    @cached_property
    def marks(self) -> list[ReadingMark]:
        marks = ReadingMark.objects.filter(meter_day__plant=self.plant, withdrawn=False)
        return list(marks.filter(meter_day__day__in=self.days))

    @cached_property
    def crossings(self) -> dict[tuple[date, int], int | None]:
        rows = self.plant.crossings.filter(day__in=self.days)
        return {
            (day, nm3): at for day, nm3, at in rows.values_list("day", "threshold_nm3", "minute")
        }

    @cached_property
    def flows(self) -> dict[tuple[int, date], str]:
        rows = ChannelDay.objects.filter(
            channel__meter__plant=self.plant, channel__quantity=FLOW[0], day__in=self.days
        ).values_list("channel__meter", "day", "runs")
        return {(meter, day): packed for meter, day, packed in rows}

    @cached_property
    def catalogue(self) -> Catalogue:
        return catalogue(self.plant)

    def gas(self, meter: Meter, day: date) -> Gas:
        rows = ChannelDay.objects.filter(channel__meter=meter, day=day).order_by("channel")
        found = rows.exclude(channel__quantity=FLOW[0]).values_list(
            "channel__quantity", "channel__sensor", "runs"
        )
        return Gas({(q, sensor): runs.unpack(text) for q, sensor, text in found}, self.catalogue)

    def readings(self, meter_day: MeterDay) -> Readings:
        meter, day = meter_day.meter, meter_day.day
        marks = [mark for mark in self.marks if mark.meter_day_id == meter_day.pk]
        flow = runs.unpack(self.flows[meter.pk, day])
        return Readings(meter, flow, marks, partial(self.gas, meter, day))


class PlantDay:
    def __init__(self, records: _Records, day: date, meter_days: list[MeterDay]) -> None:
        self.records, self.plant, self.day, self.meter_days = (
            records,
            records.plant,
            day,
            meter_days,
        )
        self.threshold_nm3 = event_threshold_nm3(self.plant.kind, day)

    @cached_property
    def total(self) -> DayTotal:
        return day_totals(self.plant, self.day, self.day)[self.day]

    def _served_by(self, meter_day: MeterDay) -> set[int]:
        services = self.records.services[meter_day.meter_id]
        return {each.flare_id for each in services if each.covers(self.day)}

    def is_exempt(self, meter_day: MeterDay) -> bool:
        return are_exempt([self.records.flares[pk] for pk in self._served_by(meter_day)], self.day)

    @cached_property
    def outlets(self) -> list["Outlet"]:
        """Every meter is in exactly one."""
        groups: list[tuple[set[int], list[MeterDay]]] = []
        for meter_day in sorted(self.meter_days, key=lambda each: each.meter_id):
            groups.append((self._served_by(meter_day), [meter_day]))
        for flares in [*(set(flares) for flares, _ in groups), *self._reported_together(groups)]:
            if joined := [group for group in groups if group[0] & flares]:
                groups = [group for group in groups if not group[0] & flares]
                meter_days = [each for _, found in joined for each in found]
                groups.append((set().union(*(found for found, _ in joined)), meter_days))
        outlets = [
            Outlet(self, [self.records.flares[pk] for pk in flares], meter_days)
            for flares, meter_days in groups
        ]
        return sorted(outlets, key=lambda each: (not each.flares, [f.code for f in each.flares]))

    def _reported_together(self, groups: list[tuple[set[int], list[MeterDay]]]) -> list[set[int]]:
        """Flares on one report, and those with no report yet that have consent to share one."""
        claims, together = self.records.claims[self.day], defaultdict(set)
        for pk in (pk for flares, _ in groups for pk in flares):
            consent = self.records.flares[pk].meter_group
            if pk in claims:
                together["report", claims[pk]].add(pk)
            elif consent and consent.consented_on <= self.day:
                together["consent", consent.pk].add(pk)
        return list(together.values())

    def outlet_of(self, stack: Stack) -> "Outlet | None":
        """All the meters that serve any of these flares."""
        found = [each for each in self.outlets if not set(each.served).isdisjoint(stack.flares)]
        if len(found) < 2:
            return next(iter(found), None)
        flares = [flare for each in found for flare in each.served]
        return Outlet(self, flares, [meter_day for each in found for meter_day in each.meter_days])

    @property
    def regulated(self) -> list["Outlet"]:
        return [each for each in self.outlets if not each.is_exempt]

    @cached_property
    def is_idle_set_aside(self) -> bool:
        """Whether the flow at or under the idle levels passes the threshold by itself."""
        idling = [(each, level) for each in self.regulated if (level := each.idle_nm3_per_hour)]
        if sum(min(each.flow_nm3, level * 24) for each, level in idling) <= self.threshold_nm3:
            return False
        idle_nm3 = Decimal(0)
        for outlet, level in idling:
            series = outlet.series
            for index, is_above in enumerate(series.is_above(level)):
                if not is_above:
                    idle_nm3 += (series.volumes[index] or 0) - series.excused.get(index, 0)
        return settled(idle_nm3) > self.threshold_nm3

    @property
    def burning(self) -> list["Outlet"]:
        """Those that need a report if this is an event day."""
        return [each for each in self.regulated if each.flares and each.has_burned]

    @property
    def idle(self) -> list["Outlet"]:
        """Those that took gas, but never more than their idle level."""
        return [
            each for each in self.regulated if each.flares and each.flow_nm3 and not each.has_burned
        ]

    @property
    def timed(self) -> list[Series]:
        """A day's total says nothing of the times."""
        every = (
            readings.series
            for outlet in self.regulated
            for meter_day, readings in zip(outlet.meter_days, outlet.readings, strict=True)
            if not self.is_exempt(meter_day)
        )
        return [series for series in every if len(series.volumes) > 1]

    @cached_property
    def crossed_at(self) -> int | None:
        """The minute by which the threshold was passed."""
        flows = (each.flow_nm3 for each in self.meter_days if not self.is_exempt(each))
        if sum(flows) <= self.threshold_nm3:
            return None
        if (key := (self.day, int(self.threshold_nm3))) in self.records.crossings:
            return self.records.crossings[key]
        return crossing_minute(self.timed, self.threshold_nm3)


class Outlet:
    """Flares whose gas cannot be told apart on a day, and their meters. Usually one of each."""

    def __init__(self, day: PlantDay, served: Iterable[Flare], meter_days: list[MeterDay]) -> None:
        self.plant_day, self.meter_days = day, meter_days
        self.served = sorted(served, key=lambda flare: flare.code)
        self.is_exempt = are_exempt(self.served, day.day)
        self.flares = answerable(self.served, day.day)

    def __str__(self) -> str:
        return ",".join(flare.code for flare in self.flares) or str(self.meter_days[0].meter)

    @property
    def stack(self) -> Stack | None:
        """What one report on it names. None where the flares need a report each, or are none."""
        if len(self.flares) < 2:
            return Stack(self.flares) if self.flares else None
        consents = {flare.meter_group for flare in self.flares}
        stack = Stack(self.flares, consents.pop())
        is_shared = stack.group and not consents and not stack.lacks_consent(self.plant_day.day)
        return stack if is_shared else None

    def is_all_of(self, stack: Stack) -> bool:
        """Whether all of its gas belongs in a report on these flares."""
        return set(self.flares) <= set(stack.flares)

    @property
    def unreported(self) -> list[Flare]:
        claims = self.plant_day.records.claims[self.plant_day.day]
        return [flare for flare in self.flares if flare.pk not in claims]

    @property
    def flow_nm3(self) -> Decimal:
        return sum((each.flow_nm3 for each in self.meter_days), Decimal(0))

    @property
    def missing(self) -> int:
        return sum(each.missing for each in self.meter_days)

    @cached_property
    def idle_nm3_per_hour(self) -> Decimal | None:
        """Each flare has its own purge, so their levels add up. None if none is set."""
        levels = (flare.settings_on(self.plant_day.day).idle_nm3_per_hour for flare in self.served)
        given = [level for level in levels if level is not None]
        return sum(given, Decimal(0)) if given else None

    @property
    def level(self) -> Decimal:
        """The Nm³/hr above which it counts as flaring on this day."""
        if not self.idle_nm3_per_hour or self.plant_day.is_idle_set_aside:
            return Decimal(0)
        return self.idle_nm3_per_hour

    @property
    def has_burned(self) -> bool:
        peaks = [each.peak_nm3_per_hour for each in self.meter_days]
        if sum(peaks) <= self.level or max(peaks) > self.level:
            return max(peaks) > self.level
        return any(self.series.is_above(self.level))

    @cached_property
    def readings(self) -> list[Readings]:
        return [self.plant_day.records.readings(each) for each in self.meter_days]

    @cached_property
    def series(self) -> Series:
        """Its meters added up. An interval is a gap only if it is one at all of them."""
        if len(self.readings) == 1:
            return self.readings[0].series
        interval = gcd(*(each.series.interval for each in self.readings))
        parts = [each.series.split(interval) for each in self.readings]
        volumes = [
            None if set(slot) == {None} else sum(filter(None, slot), Decimal(0))
            for slot in zip(*(part.volumes for part in parts), strict=True)
        ]
        excused: dict[int, Decimal] = defaultdict(Decimal)
        for index, volume in (item for part in parts for item in part.excused.items()):
            excused[index] += volume
        return Series(volumes, dict(excused))

    @property
    def is_timed(self) -> bool:
        return all(len(each.series.volumes) > 1 for each in self.readings)

    @cached_property
    def periods(self) -> list[Period]:
        return self.series.periods_above(self.level) if self.is_timed else []
