"""The regulation's figures, each with its article and the date from which it holds.

"Art." is an article of 揮發性有機物空氣污染管制及排放標準, as amended on 2023-12-04.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

LARGE_KINDS = ("refinery", "cracker")


@dataclass(frozen=True)
class Limit:
    """A figure for refineries and naphtha crackers, and one for any other plant."""

    article: int
    since: date
    large: Decimal
    other: Decimal

    def of(self, kind: str) -> Decimal:
        return self.large if kind in LARGE_KINDS else self.other


EVENT_THRESHOLDS_NM3 = (
    Limit(2, date.min, large=Decimal(30_000), other=Decimal(15_000)),
    Limit(2, date(2026, 1, 1), large=Decimal(30_000), other=Decimal(5_000)),
)


def event_threshold_nm3(kind: str, day: date) -> Decimal:
    """A day is an event day when all of a plant's flares together take strictly more than this.

    >>> [int(event_threshold_nm3("other", day)) for day in (date(2025, 12, 31), date(2026, 1, 1))]
    [15000, 5000]
    """
    return [limit for limit in EVENT_THRESHOLDS_NM3 if limit.since <= day][-1].of(kind)
