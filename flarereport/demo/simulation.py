"""Simulated instruments on a flare, for the demo, the tests and the benchmarks.

Nothing here was measured. A value depends only on the flare's description and the moment, so any
span can be asked for, in any order, at any step.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum
from functools import lru_cache
from random import Random
from typing import NamedTuple

from flarereport.demo import gas
from plants import clock

MINUTE, QUARTER, HOUR = timedelta(minutes=1), timedelta(minutes=15), timedelta(hours=1)
DAY_MINUTES = 1440
EPOCH = clock.moment(date(2001, 1, 1))  # A Monday. Minutes and days are counted from here.


class Gap(StrEnum):
    """What a historian writes in place of a number."""

    CALIBRATING = "校正中"
    DOWN = "Bad"


class Flaring(NamedTuple):
    """Process gas, on top of the purge: a sharp rise, and a long tail until the valve shuts."""

    start: datetime
    end: datetime
    volume_nm3: float


class Dropout(NamedTuple):
    """A time in which the analyser gives nothing."""

    start: datetime
    end: datetime


class Reading(NamedTuple):
    """Each channel's mean over the interval from `start`, by its quantity."""

    start: datetime
    values: dict[str, float | Gap]


@dataclass(frozen=True)
class SimulatedFlare:
    code: str
    seed: int | str = 0
    purge_nm3_per_hour: float = 32
    has_monitor: bool = False  # With one there are 15 channels, and without one only the flow.
    flarings: tuple[Flaring, ...] = ()
    dropouts: tuple[Dropout, ...] = ()
    upsets_a_year: int = 0  # Further flarings, on days that the seed picks
    calibration_weekday: int = 2  # The flow meter's; Monday is 0

    def readings(self, start: datetime, end: datetime, step: timedelta) -> Iterator[Reading]:
        """The gas changes by the minute, so a step of seconds repeats its minute's values."""
        minutes = max(1, step // MINUTE)
        for index in range((end - start) // step):
            moment = start + index * step
            yield Reading(moment, self._values(_minute(moment), minutes))

    def _values(self, first: int, minutes: int) -> dict[str, float | Gap]:
        number, offset = divmod(first, DAY_MINUTES)
        day, span = _day(self, number), slice(offset, offset + minutes)
        purges, surges = day.purge[span], day.surge[span]
        if span.stop > DAY_MINUTES:
            following, rest = _day(self, number + 1), span.stop - DAY_MINUTES
            purges, surges = purges + following.purge[:rest], surges + following.surge[:rest]
        purge, surge = sum(purges) / minutes, sum(surges) / minutes
        # The flow meter is calibrated from 10:00 to 10:30, unless the flare is in use.
        is_off = number % 7 == self.calibration_weekday and _overlaps(span, 600, 630) and not surge
        values: dict[str, float | Gap] = {"flow": Gap.CALIBRATING if is_off else purge + surge}
        if self.has_monitor:
            analysis, others = gas.measure(purge, surge, Random(hash((day.key, offset))))
            values |= analysis | others
            if gap := self._analyser_gap(first, span, is_in_use=bool(surge)):
                values |= dict.fromkeys(analysis, gap)
        return values

    def _analyser_gap(self, first: int, span: slice, *, is_in_use: bool) -> Gap | None:
        for start, end in self.dropouts:
            if _minute(start) < first + span.stop - span.start and first < _minute(end):
                return Gap.DOWN
        return Gap.CALIBRATING if _overlaps(span, 300, 315) and not is_in_use else None

    def _upsets(self, number: int) -> Iterator[Flaring]:
        random = Random(f"{self.seed} {self.code} {number} upset")
        if random.random() < self.upsets_a_year / 365:
            start = EPOCH + MINUTE * (number * DAY_MINUTES + random.randrange(DAY_MINUTES))
            end = start + MINUTE * random.randrange(90, 660)
            yield Flaring(start, end, random.uniform(8_000, 60_000))


def pair(day: date, seed: int | str = 0) -> tuple[SimulatedFlare, SimulatedFlare]:
    """A001, with a monitor, takes 72,000 Nm³ from 21:00 on `day` to 05:30, and its analyser drops
    out from 23:00 to 23:45. A002, without one, takes 6,000 Nm³ from 21:15 to 23:30."""

    def at(hours: float) -> datetime:
        return clock.moment(day) + HOUR * hours

    monitored = SimulatedFlare(
        "A001",
        seed,
        has_monitor=True,
        flarings=(Flaring(at(21), at(29.5), 72_000),),
        dropouts=(Dropout(at(23), at(23.75)),),
    )
    return monitored, SimulatedFlare(
        "A002", seed, 14, flarings=(Flaring(at(21.25), at(23.5), 6000),)
    )


class _Day(NamedTuple):
    """Nm³/hr in each minute."""

    purge: list[float]
    surge: list[float]
    key: int


@lru_cache(maxsize=64)
def _day(flare: SimulatedFlare, number: int) -> _Day:
    random = Random(f"{flare.seed} {flare.code} {number}")
    key, draw = random.getrandbits(32), random.random
    # A real purge wanders by about a tenth from one quarter hour to the next.
    levels = [flare.purge_nm3_per_hour * random.triangular(0.8, 1.2) for _ in range(96)]
    purge = [level * (0.95 + 0.1 * draw()) for level in levels for _ in range(15)]
    surge, midnight = [0.0] * DAY_MINUTES, number * DAY_MINUTES
    for flaring in (*flare.flarings, *flare._upsets(number - 1), *flare._upsets(number)):
        first, last = _minute(flaring.start) - midnight, _minute(flaring.end) - midnight
        if first < DAY_MINUTES and last > 0:
            rates = _surge(flaring, Random(f"{flare.seed} {flare.code} {first + midnight} surge"))
            for minute in range(max(first, 0), min(last, DAY_MINUTES)):
                surge[minute] += rates[minute - first]
    return _Day(purge, surge, key)


def _surge(flaring: Flaring, random: Random) -> list[float]:
    """Nm³/hr in each of its minutes. They add up to its volume."""
    minutes = _minute(flaring.end) - _minute(flaring.start)
    weights, wander = [], 0.0
    for minute in range(minutes):
        wander = 0.95 * wander + random.gauss(0, 0.03)
        rise = 1 - math.exp(-(minute + 1) / 6)
        weights.append(rise * (0.1 + math.exp(-4 * minute / minutes)) * math.exp(wander))
    whole = sum(weights)
    return [weight / whole * flaring.volume_nm3 * 60 for weight in weights]


def _minute(moment: datetime) -> int:
    return (moment - EPOCH) // MINUTE


def _overlaps(span: slice, start: int, end: int) -> bool:
    return bool(span.start < end and start < span.stop)
