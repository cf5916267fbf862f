"""The regulation's figures, each with its article and the date from which it holds.

"Art." is an article of 揮發性有機物空氣污染管制及排放標準, as amended on 2023-12-04.
"""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

AMENDED_ON = date(2023, 12, 4)
AIR_ACT = "空氣污染防制法"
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

# What makes an improvement plan due. The last two came with the 2023 text, which existing flares
# meet in phases, so each plant has its own start date for them.
TRIGGER_DAYS = Limit(10, date.min, large=Decimal(30), other=Decimal(30))
TRIGGER_VOC_KG = Limit(10, AMENDED_ON, large=Decimal(5000), other=Decimal(2500))
TRIGGER_SO2_KG_PER_MILLION_BARRELS = Limit(10, AMENDED_ON, large=Decimal(250), other=Decimal(250))


@dataclass(frozen=True)
class Deadline:
    """Time allowed for a duty: a span of hours, or calendar days or months."""

    article: int
    since: date = date.min
    span: timedelta = timedelta()
    days: int = 0
    months: int = 0
    act: str = ""  # Where the article is not this regulation's


NOTIFY = Deadline(9, span=timedelta(hours=1))
SAMPLE = Deadline(9, span=timedelta(minutes=30))
SAMPLE_AFTER_TRIGGER = Deadline(10, AMENDED_ON, span=timedelta(minutes=30))
HOTLINE = Deadline(11, AMENDED_ON, span=timedelta(hours=1))
HOTLINE_PLANNED = Deadline(11, AMENDED_ON, span=timedelta(days=-2))
PUBLISH = Deadline(9, days=3)
FILE = Deadline(9, days=15)
FILE_WHILE_PLAN_PENDING = Deadline(10, days=3)
FILE_IMPROVEMENT_PLAN = Deadline(10, months=3)
FOLD_IMPROVEMENT_PLAN = Deadline(10, AMENDED_ON, days=30)
QUARTERLY_RETURN = Deadline(6, months=1, days=-1)  # From the first day of the next quarter
GAS_TEST = Deadline(6, days=6)
CALIBRATION = Deadline(6, months=12)
PUBLISH_USAGE_PLAN = Deadline(7, days=5)

PILOT_VALID_PERCENT = Decimal(95)  # Art. 6: the pilot sensor's valid hours must exceed this.

# 空氣污染防制法 Art. 89, on which the exclusion of a breakdown's flow depends.
BREAKDOWN_NOTIFY = Deadline(89, span=timedelta(hours=1), act=AIR_ACT)
BREAKDOWN_REPAIR = Deadline(89, span=timedelta(hours=24), act=AIR_ACT)
BREAKDOWN_REPORT = Deadline(89, days=15, act=AIR_ACT)

# Art. 5. The table is that of the 2013 text; the 2023 text keeps it in an annex we have not seen.
LEAST_HEATING_VALUE = {"steam": Decimal(12), "air": Decimal(12), "none": Decimal(8)}
RICH_HEATING_VALUE = Decimal(40)
LOW_VELOCITY = Decimal(17)
HIGHEST_VELOCITY = Decimal(114)
STEAM_PERCENT = (Decimal(15), Decimal(50))


def in_force(rule: Limit | Deadline, day: date, amended_from: date) -> bool:
    """`amended_from` is the day on which the 2023 text began to bind the plant."""
    return day >= (amended_from if rule.since == AMENDED_ON else rule.since)


def event_threshold_nm3(kind: str, day: date) -> Decimal:
    """A day is an event day when all of a plant's flares together take strictly more than this.

    >>> [int(event_threshold_nm3("other", day)) for day in (date(2025, 12, 31), date(2026, 1, 1))]
    [15000, 5000]
    """
    return [limit for limit in EVENT_THRESHOLDS_NM3 if limit.since <= day][-1].of(kind)
