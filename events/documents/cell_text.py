"""A workbook's typed cells as the text that a person would have typed."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal

# Excel shows a time of 24:00 or more as a day in January 1900.
_DAY_ZERO = date(1899, 12, 31)


def cell_text(value: object) -> str:
    """
    >>> [cell_text(value) for value in (0.1 + 0.2, 1150304.0, time(8, 5), timedelta(days=1))]
    ['0.3', '1150304', '8:05', '24:00']
    >>> cell_text(datetime.fromisoformat("2026-03-04 08:14:59.999"))
    '2026-03-04 8:15'
    """
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case float():
            # Excel keeps 15 digits. The rest is binary noise.
            return f"{Decimal(f'{value:.15g}'):f}"
        case timedelta():
            return _clock(value)
        case time():
            return _clock(_since_midnight(value))
        case date():
            return _moment(value)
    return str(value)


def _since_midnight(at: time) -> timedelta:
    return timedelta(
        hours=at.hour, minutes=at.minute, seconds=at.second + round(at.microsecond / 1_000_000)
    )


def _moment(value: date) -> str:
    day = date(value.year, value.month, value.day)
    elapsed = _since_midnight(value.time()) if isinstance(value, datetime) else timedelta()
    if day.year <= 1900:
        return _clock(max(day - _DAY_ZERO, timedelta()) + elapsed)
    return f"{day} {_clock(elapsed)}"


def _clock(elapsed: timedelta) -> str:
    minutes, second = divmod(round(elapsed.total_seconds()), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}" + (f":{second:02}" if second else "")
