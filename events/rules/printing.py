"""How figures, times and dates are written on the form. Nothing is rounded anywhere else."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from events.rules.hours import DAY_MINUTES

ROC_EPOCH = 1911
_HALF_UP = Context(prec=60, rounding=ROUND_HALF_UP)


def rounded(value: Decimal) -> Decimal:
    """Two places, or three significant digits for a figure below 1.

    >>> [str(rounded(Decimal(text))) for text in ("2.345", "0.012345", "0.09996", "0.9996", "0")]
    ['2.35', '0.0123', '0.100', '1.00', '0.00']
    """
    if 0 < abs(value) < 1:
        value = Context(prec=3, rounding=ROUND_HALF_UP).plus(value)
        return value.quantize(Decimal(1).scaleb(value.adjusted() - 2))
    return value.quantize(Decimal("0.01"), context=_HALF_UP)


def figure(value: Decimal) -> str:
    """
    >>> figure(Decimal("27134.705"))
    '27,134.71'
    """
    return f"{rounded(value):,f}"


def plain_figure(value: Decimal) -> str:
    """Rounded, as someone would type it.

    >>> plain_figure(Decimal("1234.5")), plain_figure(Decimal(0))
    ('1234.50', '0')
    """
    return f"{rounded(value):f}" if value else "0"


def exact(value: Decimal) -> str:
    """A typed number or a constant, unrounded and without trailing zeros.

    >>> exact(Decimal("48000.000")), exact(Decimal("0.0920"))
    ('48,000', '0.092')
    """
    return f"{value.normalize():,f}"


def share(percent: Decimal) -> str:
    """A percentage to one place. Only all of it is 100, and only none of it 0.

    >>> [share(Decimal(text)) for text in ("65.27", "99.99", "100", "0.01")]
    ['65.3', '99.9', '100', '0.1']
    """
    tenth = Decimal("0.1")
    shown = percent.quantize(tenth, ROUND_HALF_UP)
    return exact(min(max(shown, tenth), 100 - tenth) if 0 < percent < 100 else shown)


def rounded_hours(minutes: int) -> Decimal:
    return (Decimal(minutes) / 60).quantize(Decimal("0.01"), ROUND_HALF_UP)


def hours(minutes: int) -> str:
    """
    >>> hours(1440), hours(90), hours(20)
    ('24', '1.5', '0.33')
    """
    return exact(rounded_hours(minutes))


def clock(minute: int) -> str:
    """A minute of the day. The form writes the end of the day as 23:59.

    >>> clock(485), clock(1440)
    ('8:05', '23:59')
    """
    hour, minute = divmod(min(minute, DAY_MINUTES - 1), 60)
    return f"{hour}:{minute:02}"


def periods(spans: Iterable[Sequence[Any]]) -> str:
    """An end of None is not known yet.

    >>> periods([(60, 180), (600, None)])
    '1:00–3:00, 10:00–'
    """
    return ", ".join(f"{clock(start)}–{clock(end) if end else ''}" for start, end in spans)


def form_date(day: date) -> str:
    """
    >>> form_date(date(2011, 2, 10))
    '2011/2/10'
    """
    return f"{day.year}/{day.month}/{day.day}"


def form_datetime(moment: datetime) -> str:
    """
    >>> form_datetime(datetime.fromisoformat("2011-02-10 08:05"))
    '2011/2/10 08:05'
    """
    return f"{form_date(moment)} {moment:%H:%M}"


def roc_date(day: date) -> str:
    """
    >>> roc_date(date(2026, 3, 4))
    '中華民國 115 年 3 月 4 日'
    """
    return f"中華民國 {day.year - ROC_EPOCH} 年 {day.month} 月 {day.day} 日"


def sampling(day: date | None, minute: int | None) -> str:
    """Field 11. Either part may be left out.

    >>> sampling(date(2026, 3, 4), 1390), sampling(None, 1390)
    ('2026/3/4 23:10', '23:10')
    """
    parts = (form_date(day) if day else "", "" if minute is None else clock(minute))
    return " ".join(filter(None, parts))
