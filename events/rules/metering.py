"""A day of meter readings: its flow, its periods, and when it crossed the event threshold."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, pairwise

from events.rules.hours import DAY_MINUTES, Period, merged


@dataclass(frozen=True)
class Series:
    """One meter's Nm³ in each interval of a day. None is missing, invalid or faulty: never 0.

    `excused` is the part of each interval, by index, that came from a qualifying breakdown.
    """

    volumes: Sequence[Decimal | None]
    excused: dict[int, Decimal]

    @property
    def interval(self) -> int:
        return DAY_MINUTES // len(self.volumes)

    @property
    def flow_nm3(self) -> Decimal:
        return sum(filter(None, self.volumes), Decimal(0))

    @property
    def excused_nm3(self) -> Decimal:
        return sum(self.excused.values(), Decimal(0))

    @property
    def missing(self) -> int:
        return sum(volume is None for volume in self.volumes)

    @property
    def periods(self) -> list[Period]:
        """When gas flowed. A gap with flow on both sides is not taken for a pause.

        >>> Series([None, Decimal(5), None, Decimal(5), Decimal(0), Decimal(5)], {}).periods
        [(240, 960), (1200, 1440)]
        """
        known = [index for index, volume in enumerate(self.volumes) if volume is not None]
        spans = [(index, index) for index in known] + list(pairwise(known))
        return merged(
            (first * self.interval, (last + 1) * self.interval)
            for first, last in spans
            if self.volumes[first] and self.volumes[last]
        )


def indexes(interval: int, period: Period) -> range:
    """The intervals that a period touches.

    >>> indexes(15, (60, 100))
    range(4, 7)
    """
    return range(period[0] // interval, -(-period[1] // interval))


def running_total(meters: Iterable[Series]) -> list[tuple[int, Decimal]]:
    """The flow that counts towards the threshold, summed up to each interval's end."""
    by_end: dict[int, Decimal] = defaultdict(Decimal)
    for series in meters:
        for index, volume in enumerate(series.volumes):
            if volume is not None:
                by_end[(index + 1) * series.interval] += volume - series.excused.get(index, 0)
    ends = sorted(by_end)
    return list(zip(ends, accumulate(by_end[end] for end in ends), strict=True))


def crossing_minute(meters: Iterable[Series], threshold_nm3: Decimal) -> int | None:
    """The end of the interval in which the running total first went above the threshold."""
    return next((end for end, total in running_total(meters) if total > threshold_nm3), None)
