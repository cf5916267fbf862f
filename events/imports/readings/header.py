"""Where a sheet's table of readings starts, and each column's whole heading."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from events.imports.readings import headings as names
from events.imports.readings.across import Across, find_across, find_days_across
from events.imports.readings.headings import INSTRUMENT, Certainty, Role, Vocabulary, role_of
from events.imports.readings.times import is_clock, is_date, may_be_time
from events.imports.readings.units import find_unit, split_unit
from events.imports.readings.values import is_number
from events.rules.parsing import clean_text, narrow
from events.tables import limits
from events.tables.grids import Sheet
from events.tables.headers import fold_heading

SEARCHED_ROWS, SAMPLED_ROWS = 200, 200
SAMPLED_DAYS = 40
MOST_SUBHEADINGS = 4
_TIMES = {Role.TIME, Role.DATE, Role.END}
# A corner such as 日＼時 heads both the rows and the columns.
_CORNER = re.compile(
    r"(?i)(?:日期?|day|date|小?時間?|hour|time) ?[\\/╲ ] ?(?:日期?|day|date|小?時間?|hour|time)"
)
_CHANNEL = re.compile(r"(?i)CH[ .]?\d+")  # A recorder's number for a tag


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    top: list[list[str]]  # The sheet's first rows, as they are
    number: int  # Of the row with the headings
    start: int  # Rows before the first that may hold readings
    headings: list[str]  # With what the rows above and beneath add to them
    titles: dict[int, str]  # Rows above the table, by number
    score: tuple[int, ...]
    across: Across | None = None

    @cached_property
    def sample(self) -> list[list[str]]:
        width = len(self.headings)
        rows = self.top[self.start : self.start + SAMPLED_ROWS]
        rows = [[*map(narrow, row[:width]), *[""] * (width - len(row))] for row in rows]
        if self.across:
            return [each for row in rows[:SAMPLED_DAYS] for each in self.across.turned(row)]
        return rows

    @property
    def shape(self) -> list[str]:
        return ["table", *map(fold_heading, self.headings)]


def find_header(sheet: Sheet, words: Vocabulary) -> Header | None:
    top: list[list[str]] = []
    # Quotes look broken under the wrong delimiter. Under the right one, the scan reports them.
    with suppress(csv.Error):
        top.extend(islice(sheet.rows(), SEARCHED_ROWS + SAMPLED_ROWS))
    timed = [any(is_date(cell) or is_clock(cell) for cell in row[:50]) for row in top]
    scores: dict[int, tuple[int, ...]] = {}
    for index, row in enumerate(top[:SEARCHED_ROWS]):
        filled = [cell for cell in row if cell.strip()]
        if not scores.get(index - 1, (0, 0))[1] and _across(top, index):
            return header_at(sheet, top, index, timed, words, (True, True, 2, len(filled)))
        if timed[index] or len(row) < 2 or not filled or all(map(is_number, filled)):
            continue
        limits.check_columns(len(row))
        roles = [role_of(cell) for cell in filled]
        has_time = any(
            role_of(cell) in _TIMES and not _is_a_setting(top, index, column)
            for column, cell in enumerate(row)
        )
        is_above_times = any(timed[index + 1 : index + 2 + MOST_SUBHEADINGS])
        if has_time or (is_above_times and not any(map(is_number, filled))):
            known = sum(
                bool(role) or words.guess(cell).certainty is not Certainty.UNKNOWN
                for role, cell in zip(roles, filled, strict=True)
            )
            is_wide = len(filled) > 1 or not row[0].strip()
            scores[index] = (is_wide, has_time, known, len(filled))
            if has_time and is_wide and any(timed[index + 1 : index + 2]):
                break
    if not scores:
        return None
    index = max(scores, key=scores.__getitem__)
    return header_at(sheet, top, index, timed, words, scores[index])


def _is_a_setting(top: list[list[str]], index: int, column: int) -> bool:
    """As in "Period, Hour": no readings or no times follow it, and a later heading has them."""
    rows = top[index + 1 :][:SAMPLED_ROWS]
    rivals = (
        number
        for number, row in enumerate(rows[:20])
        if row != top[index] and not _TIMES.isdisjoint(map(role_of, row[:50]))
    )
    if (rival := next(rivals, None)) is None:
        return False
    between = [cell for row in rows[:rival] for cell in row]
    if any(map(is_date, between)) and all(is_date(c) or not is_number(c) for c in between):
        return True
    cells = [row[column] for row in rows if column < len(row) and row[column].strip()]
    return sum(map(may_be_time, cells)) * 2 < len(cells)


def _across(top: list[list[str]], index: int) -> Across | None:
    row, beneath = top[index], top[index + 1 : index + 3]
    if any(map(is_date, row[:50])):
        return None
    for column, cell in enumerate(row[:5] if len(row) > 28 else ()):
        is_time = role_of(cell) is Role.TIME or _CORNER.fullmatch(narrow(cell))
        if is_time and (days := find_days_across(row, column + 1)):
            return days
    has_dates = any(
        role_of(c) is Role.DATE or _CORNER.fullmatch(narrow(c)) for c in row[:5]
    ) or any(is_date(cell) for each in beneath for cell in each[:5])
    across = find_across(row, has_dates=has_dates)
    return across if across and Role.TIME not in map(role_of, row[1 : across.first]) else None


def _turned(header: Header, across: Across, words: Vocabulary) -> Header:
    """Only a title can say that the figures are something other than the gas flow."""
    titles = header.titles.values()
    other = (text for text in titles if words.guess(text).quantity not in ("", names.FLOW))
    headings = across.with_pair(header.headings, across.heading, next(other, "數值"))
    corner = headings[across.first - 1]
    if _CORNER.fullmatch(corner) or (across.first == 1 and not corner):
        headings[across.first - 1] = "時間" if across.heading == "日" else "日期"
    return replace(header, headings=headings, across=across)


def header_at(
    sheet: Sheet,
    top: list[list[str]],
    index: int,
    timed: list[bool],
    words: Vocabulary,
    score: tuple[int, ...],
) -> Header:
    start, across = index + 1, _across(top, index)
    while not across and start < min(len(top), index + 1 + MOST_SUBHEADINGS):
        if timed[start] or any(is_number(cell) and not find_unit(cell) for cell in top[start]):
            break
        start += 1
    # A text file's cells beyond the header are a fault. A workbook's only lack a heading.
    rows = top[index : start if sheet.is_text else start + SAMPLED_ROWS]
    width = max(map(len, rows))
    padded = [
        [narrow(clean_text(c)) for c in row] + [""] * (width - len(row)) for row in top[:start]
    ]
    headings = padded[index]
    titles = {}
    for number in (*range(index, 0, -1), *range(index + 2, start + 1)):
        row = padded[number - 1][:width]
        if number > index and any(row[1:]):
            headings = _with_lower(headings, row)
        elif (
            not across
            and 0 <= index - number < MOST_SUBHEADINGS
            and (upper := _upper(row, headings, words))
        ):
            headings = _with_upper(headings, upper, words)
        elif text := narrow(" ".join(padded[number - 1])):
            titles[number] = text
    header = Header(sheet, top, index + 1, start, headings, dict(sorted(titles.items())), score)
    return _turned(header, across, words) if across else header


def _names_a_column(cell: str, words: Vocabulary) -> bool:
    return bool(words.flares_in(cell) or INSTRUMENT.fullmatch(cell))


def _upper(row: list[str], headings: list[str], words: Vocabulary) -> list[str] | None:
    """The row less its label, if it gives flares, tags or units column by column."""
    is_label = [
        (not index or role_of(heading) in (*_TIMES, Role.SECOND))
        and not _names_a_column(cell, words)
        for index, (heading, cell) in enumerate(zip(headings, row, strict=True))
    ]
    upper = ["" if label else cell for label, cell in zip(is_label, row, strict=True)]
    cells = list(filter(None, upper))
    beneath = [heading for heading, cell in zip(headings, upper, strict=True) if cell]
    is_nameless = not any(split_unit(heading)[0] for heading in beneath)
    if not cells or (all(map(_CHANNEL.fullmatch, cells)) and not is_nameless):
        return None
    if is_nameless and any(role_of(cell) in (Role.TAG, Role.UNIT) for cell in row):
        return upper
    if all(_names_a_column(cell, words) or find_unit(cell) for cell in cells):
        return upper if len(cells) > 1 or INSTRUMENT.fullmatch(cells[0]) else None
    tells_apart = len(set(beneath)) == 1 < len(set(cells)) == len(cells) and beneath[0]
    return upper if tells_apart and not any(map(is_number, cells)) else None


def _with_upper(headings: list[str], row: list[str], words: Vocabulary) -> list[str]:
    joined, above = [], ""
    for index, (heading, cell) in enumerate(zip(headings, row, strict=True)):
        reaches = not (find_unit(above) or _names_a_column(heading, words))
        above = cell or (above if reaches else "")
        if not (index and above) or role_of(heading) in _TIMES:
            joined.append(heading)
        elif not heading:
            joined.append(cell)
        elif find_unit(heading) and not find_unit(above):
            joined.append(f"{above} ({heading.strip('()[]')})")
        else:
            joined.append(f"{heading} ({above})" if find_unit(above) else f"{above} {heading}")
    return joined


def _with_lower(headings: list[str], row: list[str]) -> list[str]:
    joined, above = [], ""
    for heading, cell in zip(headings, row, strict=True):
        above = heading or above
        is_said = cell == heading or (
            find_unit(cell) and find_unit(cell) == find_unit(split_unit(heading)[1])
        )
        if not cell or is_said or (heading and role_of(heading) not in (None, Role.STATUS)):
            joined.append(heading if "UTC" not in cell else f"{heading} ({cell})")
        elif role_of(cell) in _TIMES or role_of(above) in _TIMES:
            joined.append(cell)
        else:
            joined.append(
                f"{above} ({cell.strip('()[]')})" if find_unit(cell) else f"{above} {cell}"
            )
    return joined
