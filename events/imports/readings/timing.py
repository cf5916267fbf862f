"""Each row's time, from the columns that give it between them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import accumulate, groupby, islice, pairwise
from operator import add

from events.imports.readings import headings as names
from events.imports.readings import times
from events.imports.readings.headings import Role
from events.imports.readings.layout import Block, Column, Layout
from events.imports.readings.questions import Questions
from events.monitoring.runs import DAY, second_of
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow
from events.tables.problems import locating
from plants import clock

Columns = Sequence[Sequence[str]]
_DATE_LIKE = re.compile(r"\d[-/年]\w+[-/月]\d")


class Timing:
    def __init__(self, layout: Layout, block: Block, questions: Questions) -> None:
        self.block, self._layout, self._questions = block, layout, questions
        self._time = block.times.get(Role.TIME) or block.times[Role.DATE]
        self._has_spans = self._time.mostly(lambda cell: times.split_span(cell)[1])
        starts = [times.split_span(cell)[0] for cell in self._time.cells]
        dated = sum(map(_has_date, starts))
        self._is_whole = Role.TIME not in block.times or dated > sum(map(times.is_clock, starts))
        self._date = block.times.get(Role.DATE)
        if self._is_whole and Role.TIME in block.times:
            self._date = None
        self._month = self._month_in_title(self._date) if self._date else None
        is_dated = self._is_whole or self._date or any(map(times.is_real_date, starts[:1]))
        self._title_day = "" if is_dated else self._day_in_title()
        self._last: dict[Column, str] = {}
        bare = sorted({int(cell) for cell in starts if cell.isascii() and cell.isdigit()})
        in_hours = not (self._is_whole or Role.MINUTE in block.times) and self._are_hours(bare)
        self.clock = times.Clock(self._order(self._date or self._time), in_hours=in_hours)
        heading = self._time.heading
        self.stamp = ""
        if self._has_spans or Role.END in block.times or names.is_one_of(heading, names.STARTS):
            self.stamp = "start"
        elif names.is_one_of(heading, names.ENDS) or (in_hours and 24 in bare and 0 not in bare):
            self.stamp = "end"
        self.usual_stamp = "start" if heading.lower() == "m_time" else ""

    def rewind(self) -> None:
        self._last = {self._time: self._title_day}

    def dates(self, columns: Columns) -> Sequence[str]:
        """A daily sheet gives each date once, and leaves the cells beneath it blank."""
        cells = columns[self._time.index]
        if self._is_whole:
            return self._with_month(columns, cells) if self._month else cells
        # Midnight may be written as its date, in a column of clocks.
        own = set(filter(times.is_real_date, filter(_DATE_LIKE.search, set(cells))))
        if not self._date:
            return self._filled(self._time, [cell if cell in own else "" for cell in cells])
        dates = self._filled(self._date, columns[self._date.index])
        if self._month:
            dates = self._with_month(columns, dates)
        if own:
            return [cell if cell in own else date for cell, date in zip(cells, dates, strict=True)]
        return dates

    def _filled(self, column: Column, cells: Sequence[str]) -> Sequence[str]:
        if not all(map(str.strip, set(cells))):
            filled = accumulate(cells, _or_above, initial=self._last.get(column, ""))
            cells = list(islice(filled, 1, None))
        self._last[column] = cells[-1]
        return cells

    def _with_month(self, columns: Columns, days: Sequence[str]) -> list[str]:
        parts = [
            self._filled(column, columns[column.index])
            if (column := self.block.times.get(role))
            else [titled] * len(days)
            for role, titled in zip((Role.YEAR, Role.MONTH), self._month or (), strict=True)
        ]
        return list(map(_whole_date, *parts, days))

    def read(self, columns: Columns, dates: Sequence[str]) -> tuple[list[int], list[int] | None]:
        """The times and, where the file gives each interval's end too, their lengths."""
        cells = dates if self._is_whole else columns[self._time.index]
        ends: Sequence[str] = ()
        if self._has_spans:
            cells, ends = zip(*map(times.split_span, cells), strict=True)
        elif end := self.block.times.get(Role.END):
            ends = columns[end.index]
        if minutes := self.block.times.get(Role.MINUTE):
            cells = list(map("{}:{:0>2}".format, cells, columns[minutes.index]))
            if second := self.block.times.get(Role.SECOND):
                cells = list(map("{}:{:0>2}".format, cells, columns[second.index]))
        for role in (Role.HALF_DAY, Role.ZONE):
            if column := self.block.times.get(role):
                cells = list(map(self._joined, cells, columns[column.index]))
        if self._is_whole:
            seconds = self.clock.moments(cells)
        else:
            days = map(self.clock.days.__getitem__, dates)
            clocks = map(self.clock.clocks.__getitem__, cells)
            seconds = list(map(add, clocks, days))
        return seconds, list(map(self._length, seconds, ends)) if ends else None

    def check(self, row: list[str], date: str, place: Callable[[Column], Message]) -> None:
        if self._date and not self._is_whole:
            with locating(place(self._date)):
                self.clock.days[date]
        with locating(place(self._time)):
            self.read([[cell] for cell in row], [date])

    def _joined(self, cell: str, more: str) -> str:
        if not more.strip() or more.strip().upper() in ("上午", "下午", "AM", "PM"):
            return f"{cell} {more}"
        hours, seconds = divmod(abs(east := times.parse_zone(more)), 3600)
        return f"{cell} {'-' if east < 0 else '+'}{hours:02}:{seconds // 60:02}"

    def _length(self, start: int, end: str) -> int:
        if _has_date(end):
            length = self.clock.moment(end) - start
        else:
            length = (self.clock.clocks[end] - start - 1) % DAY + 1
        if not 0 < length <= DAY:
            raise BadInput("An interval must end after its start, and within a day.")
        # 08:00~08:14 and 08:00:00~08:14:59 are quarter hours.
        return next((length + n for n in (1, 60) if (length + n) % 300 == 0), length)

    def _are_hours(self, bare: list[int]) -> bool:
        """Excel saves 0015 as 15, so only the other cells tell it from 15 o'clock."""
        if not bare or bare[-1] > 24:
            return False
        is_counted = any(later - earlier == 1 for earlier, later in pairwise(bare))
        is_named = names.is_one_of(self._time.heading, names.HOURS)
        return is_counted or is_named or self._has_spans or any(each % 5 for each in bare)

    def _month_in_title(self, days: Column) -> tuple[str, str] | None:
        """None if the dates are whole."""
        if not (days.holds_days or days.holds_months_and_days):
            return None
        header = self._layout.header
        year, month = times.month_in(" ; ".join(header.titles.values()))
        if not year:
            year, month = times.month_in(header.sheet.name)
        given = self.block.times
        # 3/4 is March's only if the title says March.
        is_own = all("月" in cell for cell in days.cells if cell[0].isdigit())
        if not ((year or Role.YEAR in given) and (month or is_own or Role.MONTH in given)):
            cause = Message("The days have no year or month. Add them, in columns or in the title.")
            raise self._layout.refusal(self._date, cause)
        return year, month

    def _day_in_title(self) -> str:
        header = self._layout.header
        days = times.dates_in(" ; ".join(header.titles.values())) or times.dates_in(
            header.sheet.name
        )
        if len(days) != 1 and self._time.cells:
            cause = Message("The times have no date. Add a 日期 column, or one date in the title.")
            raise self._layout.refusal(self._time, cause)
        return times.shown(min(days)) if days else ""

    def _order(self, column: Column) -> str:
        order = times.proven_order(column.cells)
        if order == "":
            rows = islice(self._layout.header.sheet.rows(), self._layout.header.start, None)
            order = times.proven_order(row[column.index] for row in rows if row[column.index :])
        is_open = order == "" and not self._questions.answer("date_order")
        if is_open and (possible := self._only_possible_order(column)):
            return possible
        if order == "":
            order = self._questions.date_order(excerpt(column.cells[0]))
            self._questions.interview.insist()
        elif order:
            self._questions.keep("date_order", order)
        return order or ""

    def _only_possible_order(self, column: Column) -> str:
        rows = islice(self._layout.header.sheet.rows(), self._layout.header.start, None)
        cells = (row[column.index] for row in rows if row[column.index :])
        ends = []  # Each date's first and last cell
        for _date, run in groupby(cells, lambda cell: cell.partition(" ")[0]):
            first, *others = run
            ends += [first, *others[-1:]]
        orders = times.possible_orders(ends, second_of(clock.today(), DAY))
        if len(orders) != 1:
            return ""
        first = next(filter(times.is_date, column.cells))
        with suppress(BadInput):
            day = times.shown(times.split_date(first, orders[0])[0]).partition(" ")[0]
            note = Message(
                "“%(value)s” was read as %(day)s. The file's dates fit no other order.",
                value=excerpt(first),
                day=day,
            )
            self._questions.note(note)
        return orders[0]


def _whole_date(year: str, month: str, day: str) -> str:
    """
    >>> [_whole_date("115年", "3", day) for day in ("4日", "03/04", "4月1日", "4/3")]
    ['115/3/4', '115/03/04', '115/4/1', '4/3']
    """
    year, month, day = (narrow(part).strip(" 年月日") for part in (year, month, day))
    if parts := re.fullmatch(r"(\d+)([/月])(\d+)", day):
        if parts[2] == "/" and parts[1].lstrip("0") != month.lstrip("0"):
            return day
        month, day = parts[1], parts[3]
    return f"{year}/{month}/{day}" if day.isdigit() else day


def _or_above(above: str, cell: str) -> str:
    return cell if cell.strip() else above


def _has_date(cell: str) -> bool:
    """Serial numbers and 202603040800 count."""
    whole = cell.strip().partition(".")[0].partition(" ")[0]
    is_serial = len(whole) == 5 and "3" <= whole < "7"
    return (
        times.is_date(cell)
        or (whole.isdigit() and (is_serial or len(whole) > 6))
        or cell.count(".") > 1
    )
