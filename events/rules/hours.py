"""Periods of flaring, and the hours and days of fields 12 to 15."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import groupby

DAY_MINUTES = 24 * 60

Period = tuple[int, int]
"""Start and end, in minutes from midnight. The end of the day is 1440."""


def end_minute(minute: int) -> int:
    """An end of 23:59 is the end of the day: the form's sample makes 0:00 to 23:59 24 hours."""
    return DAY_MINUTES if minute == DAY_MINUTES - 1 else minute


def span_minutes(periods: Collection[Period]) -> int:
    """Field 12: from the first start to the last end, gaps included.

    >>> span_minutes([(60, 180), (600, 675)])
    615
    """
    return max(end for _, end in periods) - min(start for start, _ in periods)


def merged(periods: Iterable[Period]) -> list[Period]:
    """The same time in order, with periods that touch or overlap joined.

    >>> merged([(120, 240), (60, 180), (600, 675)])
    [(60, 240), (600, 675)]
    """
    joined: list[Period] = []
    for start, end in sorted(periods):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


def covered_minutes(periods: Iterable[Period]) -> int:
    """Minutes of flaring. Time that two periods cover counts once."""
    return sum(end - start for start, end in merged(periods))


def split_by_day(start: datetime, end: datetime) -> Iterator[tuple[date, Period]]:
    """Cut a stretch of local time at each midnight.

    >>> event = datetime(2025, 12, 31, 22), datetime(2026, 1, 2)
    >>> [(str(day), period) for day, period in split_by_day(*event)]
    [('2025-12-31', (1320, 1440)), ('2026-01-01', (0, 1440))]
    """
    minute = timedelta(minutes=1)
    while start < end:
        midnight = datetime.combine(start.date(), time(), start.tzinfo)
        stop = min(end, midnight + timedelta(days=1))
        yield start.date(), ((start - midnight) // minute, (stop - midnight) // minute)
        start = stop


@dataclass(frozen=True)
class Burn:
    """One record of flaring on one day. With no periods it still counts as a day."""

    day: date
    flares: tuple[int, ...]
    periods: tuple[Period, ...]


@dataclass(frozen=True)
class Totals:
    """Fields 13, 14 and 15."""

    minutes: int
    days: int
    plant_days: int


def running_totals(burns: Iterable[Burn], flares: Collection[int]) -> dict[date, Totals]:
    """The totals at the end of each event day, in order, over the time any of `flares` burned."""
    wanted, plant_days = set(flares), set()
    periods: dict[date, list[Period]] = defaultdict(list)
    for burn in burns:
        plant_days.add(burn.day)
        if not wanted.isdisjoint(burn.flares):
            periods[burn.day].extend(burn.periods)
    running = {}
    for _, days in groupby(sorted(plant_days), lambda day: day.year):
        minutes = flare_days = 0
        for count, day in enumerate(days, 1):
            if day in periods:
                minutes += covered_minutes(periods[day])
                flare_days += 1
            running[day] = Totals(minutes, flare_days, count)
    return running


def year_to_date(burns: Iterable[Burn], flares: Collection[int], through: date) -> Totals:
    """The totals from 1 January through a day."""
    so_far = (burn for burn in burns if burn.day.year == through.year and burn.day <= through)
    return next(reversed(running_totals(so_far, flares).values()), Totals(0, 0, 0))
