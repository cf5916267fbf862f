"""Dates and clocks as historians and daily sheets write them, as `runs.second_of` counts."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise, repeat
from operator import add

from events.monitoring.runs import DAY, HOUR, second_of
from events.rules.messages import BadInput
from events.rules.parsing import excerpt, narrow, parse_date, parse_minute
from events.rules.printing import form_date

TAIPEI = 8 * HOUR
MOST_REMEMBERED = 100_000
_SERIAL_ZERO = second_of(date(1899, 12, 30))
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905

_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?|\d\d?月"
_YEAR = r"(?P<year>\d{4}|\d\d)(?![\d:])"
_NAMED = (
    re.compile(rf"(?P<day>\d\d?)[- /]?(?P<month>{_MONTH})[- /,]*{_YEAR}", re.I | re.A),
    re.compile(rf"(?P<month>{_MONTH})[- ](?P<day>\d\d?)[-, ]+{_YEAR}", re.I | re.A),
    re.compile(rf"(?P<year>\d{{4}})[- /](?P<month>{_MONTH})[- /](?P<day>\d\d?)", re.I | re.A),
)
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.](\d\d?)[-/.]{_YEAR}", re.ASCII)
WHOLE_YEAR_LAST = re.compile(r"(?<![\d/.-])\d\d?[-/.]\d\d?[-/.]\d{4}", re.ASCII)
_YEAR_FIRST = re.compile(
    r"(?:(?:中華)?民國 ?)?(?:\d{2,4} ?[-/.年] ?\d\d? ?[-/.月] ?\d\d?(?: ?日|(?!\d))"
    r"|(?:19|20|21)\d{6}|[01]\d{6})",
    re.ASCII,
)
_WEEKDAY = re.compile(
    r" ?(?:\((?:週|星期)?[一二三四五六日]\)|(?:週|星期)[一二三四五六日])"
    r"|^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? "
)
SERIAL = re.compile(r"[3-6]\d{4}(\.\d+)?", re.ASCII)
_EPOCH = re.compile(r"(1[4-9]\d{8})(?:\d{3})?", re.ASCII)
_FRACTION = re.compile(r"0?\.\d+|1\.0+", re.ASCII)
_SECONDS = re.compile(r":\d\d:(\d\d(?:\.\d+)?)|分 ?(\d\d?) ?秒|^\d{4}(\d\d)$", re.ASCII)
_OFFSET = r"([-+])(0?\d|1[0-4])(?::?([0-5]\d))?"
_ZONE = re.compile(rf"(?:UTC|GMT|Z)? ?{_OFFSET}|UTC|GMT|Z", re.I | re.A)
_ZONED = re.compile(r"(.*:\d\d(?:\.\d+)?(?: ?[AP]M)?) ?\(?([-+ZUG].*?)\)?", re.I | re.A)
_ZONE_IN_PROSE = re.compile(rf"(?<![A-Z])(?:UTC|GMT)(?![A-Z])(?: ?{_OFFSET})?", re.I | re.A)
_LOCAL = re.compile(r"taipei|taiwan|local|[台臺][北灣]|[本當]地|中原", re.IGNORECASE)
_PRINTED = re.compile(r"(?i)(?:列印|製表|匯出|產生|print|export|generat)\D{0,16}\S+")
_MONTH_IN_PROSE = re.compile(
    r"(?<![\w./-])(?:(\d{3,4}) ?年度? ?(?:(\d\d?) ?月)?|(1\d\d|20\d\d)[-/](\d\d?)(?![\d/-]))", re.A
)
# How a spreadsheet shows a time of 0:00, or of 24:00, in a cell that is formatted as a date
_DAY_ZERO = re.compile(r"(?:1899\D12\D3[01]|1900\D0?1\D0?([01]))(?: (.+))?", re.ASCII)
_SPAN = re.compile(r"(.*:\d\d|\d\d|\d{4}) ?(?:[~〜至到-]|to) ?(\d\d?:\d\d(?::\d\d)?|\d\d|\d{4})")


class Memo(dict[str, int]):
    """Few dates and clocks make up millions of cells, so each is read once."""

    def __init__(self, parse: Callable[[str], int]) -> None:
        self._parse = parse

    def __missing__(self, text: str) -> int:
        if len(self) > MOST_REMEMBERED:
            self.clear()
        found = self[text] = self._parse(text)
        return found


def parse_zone(text: str) -> int:
    """Seconds east of Greenwich.

    >>> [parse_zone(text) // 60 for text in ("UTC", "+08", "GMT-5:30", "Asia/Taipei")]
    [0, 480, -330, 480]
    """
    if zone := _ZONE.fullmatch(narrow(text)):
        sign, hours, minutes = zone.groups("0")
        return (int(hours) * HOUR + int(minutes) * 60) * (-1 if sign == "-" else 1)
    if _LOCAL.search(text):
        return TAIPEI
    raise BadInput("“%(value)s” is not a time zone. Write it like UTC or +08.", value=excerpt(text))


def zones_in(prose: str) -> set[int | None]:
    """None stands for a zone that is named but not understood."""
    text = narrow(prose)
    if found := [parse_zone(match[0]) for match in _ZONE_IN_PROSE.finditer(text)]:
        return set(found)
    if not (named := re.search(r"(?:時區|time ?zone)[ :=,]*(.*)", text, re.IGNORECASE)):
        return set()
    try:
        return {parse_zone(named[1])}
    except BadInput:
        return {None}


def dates_in(prose: str) -> set[int]:
    """The days that a title names, other than the day on which it was printed."""
    found = set()
    text = _PRINTED.sub("", narrow(prose))
    for match in re.finditer(rf"(?<![\w.]){_YEAR_FIRST.pattern}", text, re.ASCII):
        with suppress(BadInput):
            found.add(second_of(parse_date(match[0])))
    return found


def proven_order(cells: Iterable[str]) -> str | None:
    """For dates such as 3/14/2026: "mdy", "dmy", or "" if none proves it. None for other dates."""
    order = None
    for cell in cells:
        if parts := _YEAR_LAST.match(narrow(cell)):
            order = ""
            if int(parts[2]) > 12:
                return "mdy"
            if int(parts[1]) > 12 and len(parts["year"]) == 4:
                return "dmy"
    return order


def possible_orders(cells: Sequence[str], now: int) -> list[str]:
    """For dates with a whole year last. No reading is in the future, and a log that runs through
    midnight goes on to the next day and not to the next month.
    """
    read = {}
    for order in ("mdy", "dmy"):
        clock, read[order] = Clock(order, in_hours=False), list[int]()
        for cell in cells:
            if (parts := _YEAR_LAST.match(narrow(cell))) and len(parts["year"]) < 4:
                return []
            with suppress(BadInput):
                read[order].append(clock.moment(cell))
    if read["mdy"] == read["dmy"]:
        return ["mdy"]
    past = [order for order, seconds in read.items() if max(seconds, default=now) <= now]
    running = [
        order
        for order, seconds in read.items()
        if any(a // DAY != b // DAY and abs(a - b) <= HOUR for a, b in pairwise(seconds))
    ]
    return running or past


def split_date(cell: str, order: str) -> tuple[int, str]:
    """A cell's midnight, and what follows its date."""
    text = _WEEKDAY.sub("", narrow(cell))
    if order and (match := _YEAR_LAST.match(text)):
        parts = dict(zip(order, match.groups(), strict=True))
        written = _western(parts["y"], parts["m"], parts["d"])
    elif match := next(filter(None, (pattern.match(text) for pattern in _NAMED)), None):
        name = match["month"].lower()
        month = _MONTHS.index(name[:3]) + 1 if name.isascii() else name[:-1]
        written = _western(match["year"], month, match["day"])
    else:
        match = _YEAR_FIRST.match(text)
        written = match[0] if match else text
    return second_of(parse_date(written)), text[match.end() if match else 0 :].lstrip(" T,_")


def _western(year: str, month: object, day: str) -> str:
    return f"{'20' if len(year) <= 2 else ''}{year:0>2}-{month}-{day}"


def year_first(cell: str, order: str) -> str:
    """Rewrites a serial, a month's name, or a whole year last in a proven order.

    >>> [year_first(text, "dmy") for text in ("46085.5", "4-Mar-26 8:20", "4/3/2026", "99/2/10")]
    ['2026/3/4 12:00', '2026/3/4 8:20', '2026/3/4', '99/2/10']
    """
    text = narrow(cell)
    if SERIAL.fullmatch(text):
        day, second = divmod(Clock(order, in_hours=False).moment(text), DAY)
        rest = clock_text(second) if "." in text else ""
    elif (order and WHOLE_YEAR_LAST.match(text)) or any(each.match(text) for each in _NAMED):
        midnight, rest = split_date(text, order)
        day = midnight // DAY
    else:
        return cell
    return f"{form_date(date.fromordinal(day))} {rest}".strip()


def is_date(cell: str) -> bool:
    """By its look. A bare number is one only under a heading that says so."""
    text = _WEEKDAY.sub("", narrow(cell))
    patterns = (*_NAMED, _YEAR_LAST, _YEAR_FIRST)
    return not re.fullmatch(r"[\d.]*", text) and any(
        (found := each.match(text)) and not found[0].isdigit() for each in patterns
    )


def is_real_date(cell: str) -> bool:
    return is_date(cell) and not _DAY_ZERO.fullmatch(narrow(cell))


def is_clock(cell: str) -> bool:
    return bool(re.match(r"(?:[上下]午 ?)?\d\d?(?::\d\d|[時點])", narrow(cell)))


def may_be_time(cell: str) -> bool:
    """Under a heading that says so.

    >>> [may_be_time(text) for text in ("0815", "46085.5", "115.3.4", "08-09", "43.4", "Mon")]
    [True, True, True, True, False, False]
    """
    text = narrow(cell)
    is_figure = text.isdigit() or SERIAL.fullmatch(text) or _FRACTION.fullmatch(text)
    return bool(
        is_figure
        or is_clock(text)
        or is_date(text)
        or _YEAR_FIRST.match(text)
        or split_span(text)[1]
    )


def month_in(prose: str) -> tuple[str, str]:
    """The one year and month that a title names.

    >>> month_in("115年3月 月報 列印日期：115年4月1日"), month_in("115年度"), month_in("2026/03")
    (('115', '3'), ('115', ''), ('2026', '03'))
    """
    found = set(_MONTH_IN_PROSE.findall(_PRINTED.sub("", narrow(prose))))
    year, month, other_year, other_month = found.pop() if len(found) == 1 else [""] * 4
    return year or other_year, month or other_month


def split_span(cell: str) -> tuple[str, str]:
    """
    >>> split_span("08:00～08:15"), split_span("08-09"), split_span("2026-03-04")
    (('08:00', '08:15'), ('08', '09'), ('2026-03-04', ''))
    """
    span = _SPAN.fullmatch(narrow(cell))
    # "08:00:00-05:00" is a time and its zone.
    if not span or re.search(r"T\d|:\d\d:\d\d-\d\d(?::?\d\d)?$", cell):
        return cell, ""
    return span[1], span[2]


class Clock:
    """Reads one file's times. `in_hours` is for a column of bare hours, where 15 is not 00:15."""

    def __init__(self, order: str, *, in_hours: bool) -> None:
        self.order, self.in_hours = order, in_hours
        self.is_zoned = False  # Whether the cells gave their own zone
        self.days, self.clocks = Memo(self._day), Memo(self._clock)
        self._dates, self._rests = Memo(self._date), Memo(self._rest)
        self._moments = Memo(self.moment)

    def moments(self, cells: Sequence[str]) -> list[int]:
        if len(distinct := set(cells)) * 4 > len(cells):
            seam = "T" if cells[0][10:11] == "T" else " "
            dates, _, rests = zip(*map(str.partition, cells, repeat(seam)), strict=True)
            with suppress(BadInput):
                days = map(self._dates.__getitem__, dates)
                return list(map(add, days, map(self._rests.__getitem__, rests)))
        elif len(distinct) > 4:
            texts = list(distinct)
            return list(map(dict(zip(texts, self.moments(texts), strict=True)).__getitem__, cells))
        return list(map(self._moments.__getitem__, cells))

    def moment(self, cell: str) -> int:
        text = narrow(cell)
        if SERIAL.fullmatch(text):
            seconds = float(text) * DAY
            # Five decimals of a day are good to a second, and four to nine.
            slack = DAY / 10 ** max(3, len(text.partition(".")[2]))
            minute = round(seconds / 60) * 60
            return _SERIAL_ZERO + (minute if abs(seconds - minute) <= slack else round(seconds))
        if epoch := _EPOCH.fullmatch(text):
            self.is_zoned = True
            return second_of(date(1970, 1, 1), int(epoch[1]) + TAIPEI)
        day, rest = split_date(text, self.order)
        return day + self._rest(rest)

    def _date(self, text: str) -> int:
        day, rest = split_date(text, self.order)
        if rest:
            raise BadInput("“%(value)s” is not a number.", value=excerpt(text))
        return day

    def _day(self, cell: str) -> int:
        return self.moment(cell) // DAY * DAY

    def _rest(self, text: str) -> int:
        return self._time_of_day(f"{text}:00" if len(text) == 2 else narrow(text)) if text else 0

    def _clock(self, cell: str) -> int:
        text = narrow(cell)
        if zero := _DAY_ZERO.fullmatch(text):
            return int(zero[1] or 0) * DAY + self._rest(zero[2] or "")
        if is_date(text):
            return self._rest(split_date(text, self.order)[1])
        if _FRACTION.fullmatch(text):
            return self.moment(f"{40000 + int(float(text))}.{text.partition('.')[2]}") - (
                _SERIAL_ZERO + 40000 * DAY
            )
        if text.isdigit() and len(text) <= 2:
            text = f"{text}:00" if self.in_hours else text.zfill(4)
        return self._time_of_day(text)

    def _time_of_day(self, text: str) -> int:
        shift = 0
        if zoned := _ZONED.fullmatch(text):
            text, shift, self.is_zoned = zoned[1], TAIPEI - parse_zone(zoned[2]), True
        minute = parse_minute(text)
        seconds = _SECONDS.search(text)
        return (
            minute * 60 + (round(float(seconds[seconds.lastindex or 0])) if seconds else 0) + shift
        )


def shown(second: int) -> str:
    """
    >>> shown(second_of(date(2026, 3, 4), 8 * HOUR + 5))
    '2026/3/4 8:00:05'
    """
    return f"{form_date(date.fromordinal(second // DAY))} {clock_text(second % DAY)}"


def clock_text(second: int) -> str:
    return f"{second // HOUR}:{second // 60 % 60:02}" + (
        f":{second % 60:02}" if second % 60 else ""
    )
