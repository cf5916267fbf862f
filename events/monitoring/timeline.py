"""Which reading stands for each moment of a day, and those readings on a regular grid."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import zip_longest
from math import gcd

from events.monitoring.runs import DAY, HOLD, HOUR, Layer, Reading, Run, readings_of


def timeline(runs: list[Run], *, holds: bool = False) -> list[Reading]:
    """In order, with no overlap. With `holds`, each lasts until the next, as an analysis does."""
    readings = _trimmed(readings_of(run for run in runs if run.layer == Layer.MAIN), holds=False)
    hours = {
        hour.start: hour
        for layer in (Layer.LIVE_HOURS, Layer.DAILY_HOURS)
        for hour in readings_of(run for run in runs if run.layer == layer)
    }
    for hour in hours.values():
        readings = _with_hour(readings, hour)
    if holds:
        readings = _trimmed(readings, holds=True)
    return [
        each if each.start >= 0 and each.end <= DAY else _clipped(each, 0, DAY)
        for each in readings
        if each.end > 0
    ]


def _trimmed(readings: list[Reading], *, holds: bool) -> list[Reading]:
    if not (holds or any(each.run.is_point for each in readings)):
        return readings
    trimmed = []
    for reading, following in zip_longest(readings, readings[1:]):
        end = max(reading.end, reading.start + HOLD) if holds else reading.end
        trimmed.append(reading._replace(end=min(end, following.start) if following else end))
    return trimmed


def _with_hour(readings: list[Reading], hour: Reading) -> list[Reading]:
    """The shorter readings where they are valid throughout the hour, else the hour. Never both."""
    within = [
        _clipped(each, hour.start, hour.end)
        for each in readings
        if each.start < hour.end and hour.start < each.end
    ]
    if within and (not hour.is_valid or valid_seconds(within) == HOUR):
        return readings
    before = [
        _clipped(each, each.start, hour.start) for each in readings if each.start < hour.start
    ]
    after = [_clipped(each, hour.end, each.end) for each in readings if each.end > hour.end]
    return [*before, hour, *after]


def _clipped(reading: Reading, start: int, end: int) -> Reading:
    return reading._replace(start=max(reading.start, start), end=min(reading.end, end))


def valid_seconds(readings: Iterable[Reading]) -> int:
    return sum(each.end - each.start for each in readings if each.is_valid)


def common_interval(readings: Iterable[Reading]) -> int:
    """The longest interval, in minutes, at which these start and end. At least a minute."""
    seconds = gcd(DAY, *(edge for each in readings for edge in (each.start, each.end)))
    return 1 if seconds % 60 else seconds // 60


def pieces(start: int, end: int, interval: int) -> Iterator[tuple[int, int]]:
    """Each interval's index, and its seconds between these two.

    >>> list(pieces(50, 130, 1))
    [(0, 10), (1, 60), (2, 10)]
    """
    length = interval * 60
    for index in range(start // length, -(-end // length)):
        yield index, min(end, (index + 1) * length) - max(start, index * length)


def means(readings: Iterable[Reading], interval: int) -> list[Decimal | None]:
    """Each interval's mean over the time that has a valid reading."""
    count, length = DAY // 60 // interval, interval * 60
    found: list[Decimal | None] = [None] * count
    parts: dict[int, list[tuple[Decimal, int]]] = {}
    for reading in readings:
        if not reading.is_valid:
            continue
        value = reading.value
        if reading.start % length or reading.end % length:
            for index, seconds in pieces(reading.start, reading.end, interval):
                parts.setdefault(index, []).append((value, seconds))
        else:
            first, stop = reading.start // length, reading.end // length
            found[first:stop] = [value] * (stop - first)
    for index, shares in parts.items():
        found[index] = sum((x * n for x, n in shares), Decimal(0)) / sum(n for _, n in shares)
    return found
