"""A sheet with a row for each day and a column for each time, turned into a row for each time.

Or the other way about: a row for each time, and a column for each day of the month.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, takewhile
from operator import eq

from events.imports.readings.times import is_clock, is_date, split_span
from events.imports.readings.values import is_number
from events.rules.parsing import narrow

FEWEST_CLOCKS = 4
_BARE_HOUR = re.compile(r"(?i)(?:H|hour ?|HE ?)?(\d\d?) ?(?:[時點h]|hr)?", re.ASCII)
_DAYS_HOURS = (list(range(24)), list(range(1, 25)))


@dataclass(frozen=True)
class Across:
    first: int  # Of the columns. Once turned, it holds the time and the next one the reading.
    clocks: list[str]
    heading_row: list[str]
    heading: str = "時間"

    @property
    def stop(self) -> int:
        return self.first + len(self.clocks)

    def with_pair(self, row: list[str], time: str, value: str) -> list[str]:
        return [*row[: self.first], time, value, *[""] * (len(self.clocks) - 2), *row[self.stop :]]

    def turned(self, row: list[str]) -> Iterator[list[str]]:
        """The row must have the table's width."""
        cells = row[self.first : self.stop]
        is_a_day = any(map(is_number, row)) or any(map(is_date, row))
        if not is_a_day or cells == self.heading_row[self.first : self.stop]:
            yield row if not is_a_day else [""] * len(row)
            return
        for clock, cell in zip(self.clocks, cells, strict=True):
            yield self.with_pair(row, clock, cell)


def find_across(row: list[str], *, has_dates: bool) -> Across | None:
    """Bare numbers might be the days of a month, so 1 to 24 must stand beside dates."""
    first = 0
    for is_time, run in groupby(map(narrow, row), _is_time):
        cells = list(run)
        if is_time and first and len(set(cells)) == len(cells) >= FEWEST_CLOCKS:
            hours = [int(match[1]) for match in map(_BARE_HOUR.fullmatch, cells) if match]
            if hours in _DAYS_HOURS and (has_dates or not (hours[0] and cells[0].isdigit())):
                return Across(first, list(map(str, hours)), row)
            if all(is_clock(cell) or split_span(cell)[1] for cell in cells):
                return Across(first, cells, row)
        first += len(cells)
    return None


def find_days_across(row: list[str], first: int) -> Across | None:
    """A whole month, from the column `first`."""
    days = [narrow(cell).removesuffix("日").lstrip("0") for cell in row[first : first + 31]]
    count = sum(1 for _ in takewhile(bool, map(eq, days, map(str, range(1, 32)))))
    return Across(first, days[:count], row, "日") if count >= 28 else None


def _is_time(cell: str) -> bool:
    return bool(is_clock(cell) or _BARE_HOUR.fullmatch(cell) or split_span(cell)[1])
