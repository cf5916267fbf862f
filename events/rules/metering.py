"""A day of meter readings: its flow, its periods, and when it crossed the event threshold."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate, pairwise

from events.rules.hours import DAY_MINUTES, Period, merged


def settled(amount: Decimal) -> Decimal:
    """Without the remainder of a division, which must not carry a figure over a limit.

    >>> settled(Decimal(5000) / 3 + Decimal(5000) / 3 + Decimal(5000) / 3) > 5000
    False
    """
    return round(amount, 12)


@dataclass(frozen=True)
class Series:
    """One meter's Nm³ in each interval of a day. None is missing, invalid or faulty: never 0.

    `excused` is the part of each interval, by index, that came from a qualifying breakdown.
    `known_by` is for an interval that is only part of a reading: the minute at which that ends.
    """

    volumes: Sequence[Decimal | None]
    excused: dict[int, Decimal]
    known_by: dict[int, int] = field(default_factory=dict)

    @property
    def interval(self) -> int:
        return DAY_MINUTES // len(self.volumes)

    @property
    def flow_nm3(self) -> Decimal:
        return settled(sum(filter(None, self.volumes), Decimal(0)))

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
        return self.periods_above(Decimal(0))

    def is_above(self, level_nm3_per_hour: Decimal) -> list[bool]:
        """For each interval, whether it has a reading above that level."""
        idle = settled(level_nm3_per_hour * self.interval / 60)
        return [v is not None and v > idle and settled(v) > idle for v in self.volumes]

    def periods_above(self, level_nm3_per_hour: Decimal) -> list[Period]:
        """
        >>> Series([Decimal(84), Decimal(900), Decimal(120), Decimal(0)], {}).periods_above(20)
        [(360, 720)]
        """
        above = self.is_above(Decimal(level_nm3_per_hour))
        known = [index for index, volume in enumerate(self.volumes) if volume is not None]
        spans = [(index, index) for index in known] + list(pairwise(known))
        return merged(
            (first * self.interval, (last + 1) * self.interval)
            for first, last in spans
            if above[first] and above[last]
        )

    @property
    def gaps(self) -> list[Period]:
        step = self.interval
        return merged((i * step, i * step + step) for i, v in enumerate(self.volumes) if v is None)

    def split(self, interval: int) -> "Series":
        """The same flow in shorter intervals, which divide these."""
        if (parts := self.interval // interval) == 1:
            return self
        pieces = [(i * parts + part, i) for i in range(len(self.volumes)) for part in range(parts)]
        shares = [volume and volume / parts for volume in self.volumes]
        return Series(
            [shares[whole] for _, whole in pieces],
            {i: self.excused[whole] / parts for i, whole in pieces if whole in self.excused},
            {i: self.end_of(whole) for i, whole in pieces},
        )

    def end_of(self, index: int) -> int:
        return self.known_by.get(index) or (index + 1) * self.interval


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
                by_end[series.end_of(index)] += volume - series.excused.get(index, 0)
    ends = sorted(by_end)
    return list(zip(ends, map(settled, accumulate(by_end[end] for end in ends)), strict=True))


def crossing_minute(meters: Iterable[Series], threshold_nm3: Decimal) -> int | None:
    """The end of the interval in which the running total first went above the threshold."""
    return next((end for end, total in running_total(meters) if total > threshold_nm3), None)
