"""An event's start and end, from however many columns they are spread over."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache

from events.imports.readings.times import (
    SERIAL,
    TAIPEI,
    WHOLE_YEAR_LAST,
    Clock,
    is_date,
    proven_order,
    split_date,
    year_first,
)
from events.imports.rows.layout import BOTH_ENDS, HALF_DAY, UNTIL, Layout, Slot
from events.imports.rows.roles import DAY, END, MOMENTS, START
from events.monitoring import runs
from events.rules.messages import BadInput
from events.rules.parsing import excerpt, narrow, parse_date, parse_datetime, parse_minute
from events.tables.table import Row

_NUMERIC_DATE = re.compile(r"(?:(?:19|20|21)\d{6}|[01]\d{6})(?!\.).*|\d+\.\d\d?\.\d+", re.ASCII)
_MONTH_DAY = re.compile(r"\d\d?[/月]\d\d?(?![\d/])", re.ASCII)
_NEXT_DAY = re.compile(r"^\(?[翌次隔]日\)? ?| ?\((?:[翌次隔]日|\+1)\)$")
_AFTERNOON = re.compile("[下中晚p]", re.IGNORECASE)


@dataclass
class Parts:
    """What some cells say of one moment. Times are seconds, as `runs.second_of` counts them."""

    day: int | None = None
    clock: int | None = None
    half: str = ""
    is_zoned: bool = False
    numbers: dict[str, str] = field(default_factory=dict)
    text: str = ""  # Of the cell that gave the time, or else the date
    index: int | None = None


class Moments:
    def __init__(self, layout: Layout) -> None:
        self.slots = {key: layout.having(key) for key in MOMENTS}
        self.slots[END] += [slot for slot in self.slots[START] if slot.part == BOTH_ENDS]
        self.order = _order(layout, *MOMENTS)
        self.times = cache(self._time)

    def span(self, row: Row, zone: int) -> tuple[datetime, tuple[datetime, bool] | None]:
        """The start, then the end if the row gives one, with whether it has a date of its own."""
        shared = self._parts(row, DAY)
        start = self._parts(row, START, shared.numbers)
        return self._start(row, zone, shared, start), self._end(row, zone, shared, start)

    def _start(self, row: Row, zone: int, shared: Parts, own: Parts) -> datetime:
        if own.clock is None and shared.clock:
            own.clock, own.is_zoned = shared.clock, shared.is_zoned
        own.half = own.half or shared.half
        with row.table.at(row.number, own.index):
            own.day = _agreed(shared.day, own.day, own)
            return _moment(own, zone)

    def _end(
        self, row: Row, zone: int, shared: Parts, start: Parts
    ) -> tuple[datetime, bool] | None:
        own = self._parts(row, END, shared.numbers | start.numbers)
        if not own.text:
            return None
        dated = own.day is not None or (own.clock or 0) >= runs.DAY
        if own.day is None:
            own.day = start.day
            if _AFTERNOON.match(shared.half) and not own.half:
                own.half = shared.half
        with row.table.at(row.number, own.index):
            return _moment(own, zone), dated

    def _parts(self, row: Row, key: str, known: dict[str, str] | None = None) -> Parts:
        """`known` has the year and the month, where another column gives them."""
        slots, known = self.slots[key], known or {}
        if not slots:
            return Parts()
        parts = Parts(index=slots[0].index)
        filled = [(slot, text) for slot in slots if (text := _text(row, slot, key))]
        for slot, text in filled:
            with row.table.at(row.number, slot.index):
                self._add(parts, slot, text, known | parts.numbers)
        # With its column of times left blank, a date's 0:00 is only a spreadsheet's.
        if parts.clock == 0 and filled[-1][0] is not slots[-1] and is_date(parts.text):
            parts.clock = None
        if not parts.numbers:
            return parts
        numbers = known | parts.numbers
        with row.table.at(row.number, parts.index):
            if "day" in parts.numbers and {"year", "month"} <= numbers.keys():
                day = runs.second_of(parse_date("{year}/{month}/{day}".format(**numbers)))
                parts.day = _agreed(day, parts.day, parts)
            if "hour" in parts.numbers:
                text = f"{numbers['hour']}:{parts.numbers.get('minute', '0'):0>2}"
                parts.clock = parse_minute(text) * 60
        return parts

    def _add(self, parts: Parts, slot: Slot, text: str, numbers: dict[str, str]) -> None:
        if HALF_DAY.fullmatch(text):
            parts.half = text
            return
        if slot.part and (number := re.fullmatch(r"(\d{1,4}) ?[年月日時點分]?度?", text, re.ASCII)):
            parts.numbers[slot.part] = number[1]
            parts.text, parts.index = parts.text or text, slot.index
            return
        if "month" in numbers and slot.role == DAY and re.fullmatch(r"\d\d?", text, re.ASCII):
            parts.numbers["day"] = text
            return
        if "year" in numbers and _MONTH_DAY.match(text):
            text = f"{numbers['year']}/{text}"
        if slot.part in ("year", "month") and not is_date(text):
            return  # Such as 三月 or 114/03, beside a whole date
        day, clock, is_zoned = self._read(text)
        # A spreadsheet's date is that day's midnight, so any other time overrules it.
        if clock is not None and (clock or parts.clock is None or day is None):
            if parts.clock and clock != parts.clock:
                raise BadInput(
                    "“%(value)s” disagrees with the time beside it.", value=excerpt(text)
                )
            parts.clock, parts.is_zoned = clock, is_zoned
        parts.text, parts.index = text, slot.index
        parts.day = _agreed(parts.day, day, parts)

    def _read(self, text: str) -> tuple[int | None, int | None, bool]:
        """The day, the time of day, and whether the cell gave its own zone."""
        if serial := SERIAL.fullmatch(text):
            days, clock = divmod(Clock(self.order, in_hours=False).moment(text), runs.DAY)
            return days * runs.DAY, clock if serial[1] else None, False
        if is_date(text) or _NUMERIC_DATE.fullmatch(text):
            if not self.order and WHOLE_YEAR_LAST.match(text):
                parse_datetime(text)  # Says what is ambiguous about it
            day, rest = split_date(text, self.order)
            return (day, *self.times(rest)) if rest else (day, None, False)
        time = _NEXT_DAY.sub("", text)
        if len(time) <= 2 and time != "0":
            parse_minute(time)  # Refuses 8, which may be 8:00 or 0:08
        clock, is_zoned = self.times(time)
        return None, clock + (runs.DAY if time != text else 0), is_zoned

    def _time(self, text: str) -> tuple[int, bool]:
        reader = Clock(self.order, in_hours=False)
        return reader.clocks[text], reader.is_zoned


def _text(row: Row, slot: Slot, key: str) -> str:
    text = narrow(row.cells[slot.index])
    if slot.part != BOTH_ENDS:
        return text
    start, end, *_ = *UNTIL.split(text, maxsplit=1), ""
    return end if key == END else start


def _agreed(earlier: int | None, day: int | None, parts: Parts) -> int | None:
    if earlier is None or day is None:
        return earlier if day is None else day
    if day != earlier and (day, parts.clock) != (earlier + runs.DAY, 0):
        raise BadInput(
            "“%(value)s” is not on the day in the date column.", value=excerpt(parts.text)
        )
    return day


def _moment(parts: Parts, zone: int) -> datetime:
    value = excerpt(parts.text)
    if not parts.text:
        raise BadInput("The cell is empty.")
    if parts.day is None:
        raise BadInput("“%(value)s” has no date, and no other column gives one.", value=value)
    if (clock := parts.clock) is None:
        raise BadInput("“%(value)s” has no time of day. Write it like 115/3/4 8:05.", value=value)
    noon = runs.DAY // 2
    if parts.half and not HALF_DAY.search(parts.text) and clock < noon + runs.HOUR:
        if parts.half.startswith("晚") and clock >= noon:
            clock += noon
        elif parts.half != "中午" or clock < noon // 2:
            clock = clock % noon + (noon if _AFTERNOON.match(parts.half) else 0)
    days, second = divmod(parts.day + clock + (0 if parts.is_zoned else TAIPEI - zone), runs.DAY)
    midnight = datetime.combine(date.fromordinal(days), datetime.min.time())
    return midnight + timedelta(minutes=second // 60)


def _order(layout: Layout, *keys: str) -> str:
    cells = (cell for slot in layout.having(*keys) for cell in layout.cells(slot))
    return proven_order(filter(WHOLE_YEAR_LAST.match, cells)) or ""


def day_parser(layout: Layout, key: str) -> Callable[[str], date]:
    """Also takes a spreadsheet's number, and 3/14/2026 where the column proves the order."""
    order = _order(layout, key)

    def parse(text: str) -> date:
        written = year_first(text, order)
        return parse_date(text if written == text else written.split()[0])

    return parse


def spelt_minutes(text: str) -> int | None:
    """A length of time that needs no unit from its heading.

    >>> [spelt_minutes(text) for text in ("26:30", "1天2小時30分", "2h 30m", "2.5")]
    [1590, 1590, 150, None]
    """
    number = r"(\d{1,5}(?:\.\d+)?) ?"
    spelt = re.fullmatch(
        rf"(?:{number}(?:天|日|d|days?) ?)?(?:{number}(?:小?時|h|hrs?|hours?) ?)?"
        rf"(?:{number}(?:分鐘?|m|mins?|minutes?))?",
        narrow(text),
        re.ASCII | re.IGNORECASE,
    ) or re.fullmatch(r"()(\d{1,5}):([0-5]\d)(?::[0-5]\d)?", narrow(text), re.ASCII)
    if not spelt:
        return None
    days, hours, minutes = (Decimal(each or 0) for each in spelt.groups())
    return round((days * 24 + hours) * 60 + minutes)
