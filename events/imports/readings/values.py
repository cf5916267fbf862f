"""A reading and its time, each in one canonical form.

A reading is text: a number, GAP, or for an invalid one a number, INVALID and its status.
A time is a count of quarter hours, so that `divmod(time, QUARTERS)` gives a day's ordinal.
"""

import re
from decimal import Decimal
from functools import lru_cache

from events.rules.messages import BadInput
from events.rules.parsing import (
    excerpt,
    narrow,
    parse_date,
    parse_datetime,
    parse_minute,
    parse_number,
)

QUARTERS = 96
GAP = "-"
INVALID = "|"
NEGATIVE = "< 0"
LARGEST_READING = 10**9

_PLAIN = re.compile(r"(?:0|[1-9]\d{0,8})(\.\d{0,20})?", re.ASCII).fullmatch
_NO_READING = re.compile(r"[-—─]*|#?n/?a|nan|null|none|無|無資料|缺值", re.IGNORECASE)
_DATE_AND_CLOCK = re.compile(r"([\d/-]{6,10}) (\d\d?:\d\d(?::00)?)", re.ASCII).fullmatch


def number_text(number: Decimal) -> str:
    text = f"{number:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def parse_reading(text: str) -> str:
    """
    >>> [parse_reading(text) for text in ("32.0", "３２", "1,200", "N/A", "-0.5", "-0.0")]
    ['32', '32', '1200', '-', '-0.5|< 0', '0']
    """
    if plain := _PLAIN(text):
        return text.rstrip("0").rstrip(".") if plain[1] else text
    text = narrow(text)
    if _NO_READING.fullmatch(text):
        return GAP
    negative = text[0] == "-" and text[1] in "0123456789."
    number = parse_number(text[1:] if negative else text)
    if number >= LARGEST_READING:
        raise BadInput("“%(value)s” is too large.", value=excerpt(text))
    if negative and number:
        return f"-{number_text(number)}{INVALID}{NEGATIVE}"
    return number_text(number)


def invalid_reading(text: str, status: str) -> str:
    """A meter that is out of order may write anything where the number belongs."""
    try:
        number = parse_reading(text).partition(INVALID)[0]
    except BadInput:
        number = GAP
    return f"{'' if number == GAP else number}{INVALID}{status}"


def shown(reading: str) -> str:
    """
    >>> shown("32"), shown("32|校正")
    ('32', '32 (校正)')
    """
    number, _, status = reading.partition(INVALID)
    return f"{number} ({status})".strip() if status else number


@lru_cache(maxsize=4096)
def parse_day(text: str) -> int:
    return parse_date(text).toordinal() * QUARTERS


@lru_cache(maxsize=4096)
def parse_clock(text: str) -> int:
    return _quarter(parse_minute(text), text)


@lru_cache(maxsize=4096)
def parse_moment(text: str) -> int:
    # The usual spelling is read in two halves, each of which recurs.
    if halves := _DATE_AND_CLOCK(text):
        return parse_day(halves[1]) + parse_clock(halves[2])
    moment = parse_datetime(text)
    return moment.toordinal() * QUARTERS + _quarter(moment.hour * 60 + moment.minute, text)


def _quarter(minute: int, text: str) -> int:
    if minute % 15:
        raise BadInput(
            "“%(value)s” is not on a quarter hour. Readings must be 15 or 60 minutes apart.",
            value=excerpt(text),
        )
    return minute // 15
