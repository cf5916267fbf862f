"""When a duty falls due."""

import calendar
from datetime import date, datetime, time, timedelta
from functools import cache

import holidays

from events.rules.regulation import Deadline


def add_months(day: date, months: int) -> date:
    """The same day of the month, or the month's last if it has no such day.

    >>> str(add_months(date(2026, 11, 30), 3))
    '2027-02-28'
    """
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def due(deadline: Deadline, start: datetime) -> datetime:
    """The last moment that is in time. Days and months leave out the first, and end at midnight.

    >>> f"{due(Deadline(9, days=15), datetime(2026, 3, 1, 8)):%m-%d %H:%M}"
    '03-16 23:59'
    """
    if deadline.span:
        return start + deadline.span
    last_day = add_months(start.date(), deadline.months) + timedelta(deadline.days)
    return datetime.combine(last_day, time.max, start.tzinfo)


@cache
def _calendar(year: int) -> holidays.HolidayBase:
    return holidays.country_holidays("TW", years=year)


def is_holiday(day: date) -> bool:
    """A weekend or a national holiday. `due` keeps to the earlier date all the same."""
    return not _calendar(day.year).is_working_day(day)


def next_working_day(day: date) -> date:
    """Where 行政程序法 Art. 48 may move a last day. Whether it applies here is unconfirmed.

    >>> str(next_working_day(date(2026, 3, 15)))
    '2026-03-16'
    """
    while is_holiday(day):
        day += timedelta(1)
    return day
