"""A plant at this moment, by its instruments. Nothing here is stored."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from events.models import ChannelDay, Feed, Quantity, Service
from events.models.alarms import STILL_NEWS
from events.models.meters import is_analysis, is_species
from events.monitoring import runs
from events.monitoring.days import Outlet, PlantDay, plant_days
from events.monitoring.exemption import are_exempt
from events.monitoring.readings import ChannelKey, components
from events.monitoring.runs import HOLD, Reading
from events.monitoring.timeline import timeline
from events.rules import combustion, emissions
from events.rules.regulation import event_threshold_nm3
from plants import clock
from plants.models import Flare, Plant


class Value(NamedTuple):
    """The last that an instrument gave. A stale one must never be shown as the present."""

    amount: Decimal
    at: datetime
    is_stale: bool


class Now:
    """Ask `is_fed` first: it is one query, and the rest means nothing without it."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.at = plant, clock.now()
        self.day = self.at.date()
        self.days = [self.day, self.day - timedelta(1)]
        self.threshold_nm3 = event_threshold_nm3(plant.kind, self.day)

    @cached_property
    def feeds(self) -> list[Feed]:
        return list(self.plant.feeds.filter(is_ended=False).select_related("meter"))

    @property
    def is_fed(self) -> bool:
        return bool(self.feeds)

    @cached_property
    def metered(self) -> dict[date, PlantDay]:
        """Today and yesterday, where they have readings of flow."""
        return plant_days(self.plant, self.days)

    @property
    def total_nm3(self) -> Decimal | None:
        """Today's flow that counts towards the threshold. None before its first reading."""
        today = self.metered.get(self.day)
        return today.total.tested_nm3 if today else None

    @property
    def percent(self) -> Decimal:
        return (self.total_nm3 or Decimal(0)) * 100 / self.threshold_nm3

    @property
    def is_over(self) -> bool:
        return (self.total_nm3 or 0) > self.threshold_nm3

    @property
    def is_stale(self) -> bool:
        """Whether a meter that is behind may have left the total too low."""
        fed = (each for each in self.flares if each.is_fed and not each.is_exempt)
        return any(each.is_silent or not each.rate or each.rate.is_stale for each in fed)

    @property
    def crossed_at(self) -> datetime | None:
        minute = self.metered[self.day].crossed_at if self.is_over else None
        return None if minute is None else clock.moment(self.day, minute)

    @property
    def rate_nm3_per_hour(self) -> Decimal:
        """Of the flares that count, and whose data is fresh."""
        return sum((each.amount for each in self._rates), Decimal(0))

    @property
    def _rates(self) -> list[Value]:
        rates = (each.rate for each in self.flares if not each.is_exempt)
        return [rate for rate in rates if rate and not rate.is_stale]

    @property
    def expected_at(self) -> datetime | None:
        """When the present rate would cross the threshold, if it has not, and would today."""
        if self.is_over or (rate := self.rate_nm3_per_hour) <= 0:
            return None
        # Each flare's part of the total reaches only to its own last reading.
        midnight = clock.moment(self.day)
        since = [(max(each.at, midnight) - midnight, each.amount) for each in self._rates]
        read = sum(Decimal(span.total_seconds()) * amount for span, amount in since)
        seconds = (read + (self.threshold_nm3 - (self.total_nm3 or 0)) * runs.HOUR) / rate
        return midnight + timedelta(seconds=int(seconds)) if seconds < runs.DAY else None

    @cached_property
    def flares(self) -> list["FlareNow"]:
        """Every flare in service, with or without data. Those that share a meter are one."""
        flares = self.plant.flares.select_related("meter_group")
        groups: list[tuple[list[Flare], set[int]]] = []
        services = [
            s for s in Service.objects.filter(meter__plant=self.plant) if s.covers(self.day)
        ]
        for flare in flares.prefetch_related("earlier_settings"):
            meters = {each.meter_id for each in services if each.flare_id == flare.pk}
            if shared := next((group for group in groups if group[1] & meters), None):
                shared[0].append(flare)
                shared[1].update(meters)
            else:
                groups.append(([flare], meters))
        found = (FlareNow(self, served, sorted(meters)) for served, meters in groups)
        return [each for each in found if not all(flare.retired for flare in each.served)]

    @cached_property
    def channels(self) -> dict[tuple[int, date], dict[ChannelKey, str]]:
        """Each meter's packed runs of everything but the flow."""
        rows = ChannelDay.objects.filter(channel__meter__plant=self.plant, day__in=self.days)
        found: dict[tuple[int, date], dict[ChannelKey, str]] = defaultdict(dict)
        for meter, day, quantity, sensor, packed in rows.exclude(
            channel__quantity=Quantity.FLOW
        ).values_list("channel__meter", "day", "channel__quantity", "channel__sensor", "runs"):
            found[meter, day][quantity, sensor] = packed
        return found


class FlareNow:
    """A flare, or those on one meter. A figure is None with no reading today or yesterday."""

    def __init__(self, now: Now, served: list[Flare], meter_ids: list[int]) -> None:
        self.now, self.served, self.meter_ids = now, served, meter_ids
        self.feeds = [feed for feed in now.feeds if feed.meter_id in meter_ids]
        self.settings = [flare.settings_on(now.day) for flare in served]
        self.is_exempt = are_exempt(served, now.day)

    def __str__(self) -> str:
        return ",".join(flare.code for flare in self.served if not flare.retired)

    @property
    def is_fed(self) -> bool:
        return bool(self._feeds(Quantity.FLOW))

    @property
    def is_silent(self) -> bool:
        return any(feed.is_silent for feed in self._feeds(Quantity.FLOW))

    @property
    def read_until(self) -> datetime | None:
        """How far its automatic readings of flow reach, however long ago that is."""
        return min((feed.read_until for feed in self._feeds(Quantity.FLOW)), default=None)

    @property
    def age(self) -> timedelta | None:
        return self.now.at - until if (until := self.read_until) else None

    @property
    def idle_nm3_per_hour(self) -> Decimal:
        return sum(filter(None, (each.idle_nm3_per_hour for each in self.settings)), Decimal(0))

    @property
    def is_flaring(self) -> bool:
        rate = self.rate
        return bool(rate and not rate.is_stale and rate.amount > self.idle_nm3_per_hour)

    def has_flared_between(self, since: datetime, until: datetime) -> bool:
        """Whether it may have, by readings that end after `since` and before `until`."""
        most = Decimal(0)
        for meter in self.meter_ids:
            recent = takewhile(lambda rate: rate.at > since, self._rates(meter))
            most += max((rate.amount for rate in recent if rate.at < until), default=0)
        return most > self.idle_nm3_per_hour

    @cached_property
    def rate(self) -> Value | None:
        """Nm³/hr, of its pipes together. A pipe that has stopped being fed is left out."""
        fed = [feed.meter_id for feed in self._feeds(Quantity.FLOW)] or self.meter_ids
        found = [each for meter in fed if (each := next(self._rates(meter), None))]
        if not found:
            return None
        total = sum((each.amount for each in found), Decimal(0))
        is_stale = len(found) < len(fed) or any(each.is_stale for each in found)
        return Value(total, min(each.at for each in found), is_stale)

    @cached_property
    def heating_value(self) -> Value | None:
        """MJ/Nm³: from its own channel, else from the composition."""
        found = [each for meter in self.meter_ids for each in self._heating_values(meter)]
        return min(found, key=lambda each: (each.is_stale, each.amount), default=None)

    @property
    def tip_area_m2(self) -> Decimal | None:
        if len(self.served) > 1:
            group, *others = {flare.meter_group for flare in self.served}
            return group.tip_area_m2 if group and not others else None
        diameter = self.settings[0].tip_diameter_m
        return diameter and combustion.tip_area_m2(diameter)

    @property
    def velocity(self) -> Value | None:
        """At the tip, in m/s."""
        if not ((rate := self.rate) and (area := self.tip_area_m2)):
            return None
        return rate._replace(amount=combustion.velocity_m_s(rate.amount, 60, area))

    @cached_property
    def pilot(self) -> Value | None:
        """°C, at the hottest sensor that still reads: one lit pilot lights the flare."""
        quantity = Quantity.PILOT_TEMPERATURE
        found = [each for meter in self.meter_ids for _, each in self._last(meter, {quantity})]
        return max(found, key=lambda each: (not each.is_stale, each.amount), default=None)

    def outlet(self, day: date) -> Outlet | None:
        metered = self.now.metered.get(day)
        own = [m for m in metered.meter_days if m.meter_id in self.meter_ids] if metered else []
        return Outlet(metered, self.served, own) if metered and own else None

    def _feeds(self, quantity: str) -> list[Feed]:
        return [feed for feed in self.feeds if feed.quantity == quantity]

    def _rates(self, meter: int) -> Iterator[Value]:
        """The latest first."""
        for outlet in filter(None, map(self.outlet, self.now.days)):
            day = outlet.plant_day.day
            for readings in (each for each in outlet.readings if each.meter.pk == meter):
                for reading, rate in reversed(readings.rates):
                    if self._has_begun(day, reading):
                        yield self._value(meter, Quantity.FLOW, day, reading, rate)

    def _heating_values(self, meter: int) -> Iterator[Value]:
        own = [value for _, value in self._last(meter, {Quantity.HEATING_VALUE})]
        yield from own
        if own and not own[0].is_stale:
            return
        keys = {key for day in self.now.days for key, _ in self.now.channels[meter, day]}
        if (last := dict(self._last(meter, set(filter(is_species, keys))))) and self.now.metered:
            known = next(iter(self.now.metered.values())).records.catalogue
            gas = components({key: value.amount for key, value in last.items()}, known)
            if (heat := emissions.net_heating_value(gas)) is not None:
                yield min(last.values(), key=lambda each: each.at)._replace(amount=heat)

    def _last(self, meter: int, quantities: set[str]) -> Iterator[tuple[str, Value]]:
        """Each of these channels' last valid reading."""
        seen = set()
        for day in self.now.days:
            for key, packed in self.now.channels[meter, day].items():
                if key[0] not in quantities or key in seen:
                    continue
                for reading in reversed(timeline(runs.unpack(packed))):
                    if reading.is_valid and self._has_begun(day, reading):
                        seen.add(key)
                        yield key[0], self._value(meter, key[0], day, reading, reading.value)
                        break

    def _has_begun(self, day: date, reading: Reading) -> bool:
        return clock.moment(day) + timedelta(seconds=reading.start) <= self.now.at

    def _value(
        self, meter: int, quantity: str, day: date, reading: Reading, amount: Decimal
    ) -> Value:
        at = min(reach_of(day, reading), self.now.at)
        own = [feed for feed in self.feeds if feed.meter_id == meter]
        feed = min(own, key=lambda each: each.quantity != quantity, default=None)
        held = timedelta(seconds=HOLD - (reading.end - reading.start))
        until = at + max(held, timedelta()) if is_analysis(quantity) else at
        return Value(amount, at, not feed or feed.is_stale(until) or self.now.at - at > STILL_NEWS)


def reach_of(day: date, reading: Reading) -> datetime:
    """The last moment that it has seen. A historian's point knows nothing after its own time."""
    second = reading.start if reading.run.is_point else reading.end
    return clock.moment(day) + timedelta(seconds=second)
