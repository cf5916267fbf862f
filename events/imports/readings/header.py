"""Where a sheet's table of readings starts, and each column's whole heading."""

import csv
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from events.imports.readings.headings import INSTRUMENT, Certainty, Role, Vocabulary, role_of
from events.imports.readings.times import is_clock, is_date
from events.imports.readings.units import find_unit, split_unit
from events.imports.readings.values import is_number
from events.rules.parsing import clean_text, narrow
from events.tables import limits
from events.tables.grids import Sheet
from events.tables.headers import fold_heading

SEARCHED_ROWS, SAMPLED_ROWS = 200, 200
MOST_SUBHEADINGS = 4
_TIMES = {Role.TIME, Role.DATE, Role.END}


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    top: list[list[str]]  # The sheet's first rows, as they are
    number: int  # Of the row with the headings
    start: int  # Rows before the first that may hold readings
    headings: list[str]  # With what the rows above and beneath add to them
    titles: dict[int, str]  # Rows above the table, by number
    score: tuple[int, ...]

    @property
    def sample(self) -> list[list[str]]:
        width = len(self.headings)
        rows = self.top[self.start : self.start + SAMPLED_ROWS]
        return [[*map(narrow, row[:width]), *[""] * (width - len(row))] for row in rows]

    @property
    def shape(self) -> list[str]:
        return ["table", *map(fold_heading, self.headings)]


def find_header(sheet: Sheet, words: Vocabulary) -> Header | None:
    top: list[list[str]] = []
    # Quotes look broken under the wrong delimiter. Under the right one, the scan reports them.
    with suppress(csv.Error):
        top.extend(islice(sheet.rows(), SEARCHED_ROWS + SAMPLED_ROWS))
    timed = [any(is_date(cell) or is_clock(cell) for cell in row[:50]) for row in top]
    scores = {}
    for index, row in enumerate(top[:SEARCHED_ROWS]):
        filled = [cell for cell in row if cell.strip()]
        if timed[index] or len(row) < 2 or not filled or all(map(is_number, filled)):
            continue
        limits.check_columns(len(row))
        roles = [role_of(cell) for cell in filled]
        has_time = not _TIMES.isdisjoint(roles)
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
    return _header(sheet, top, index, timed, words, scores[index])


def _header(
    sheet: Sheet,
    top: list[list[str]],
    index: int,
    timed: list[bool],
    words: Vocabulary,
    score: tuple[int, ...],
) -> Header:
    start = index + 1
    while start < min(len(top), index + 1 + MOST_SUBHEADINGS):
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
        elif index - MOST_SUBHEADINGS < number <= index and _is_upper(row, words):
            headings = _with_upper(headings, row, words)
        elif text := narrow(" ".join(padded[number - 1])):
            titles[number] = text
    return Header(sheet, top, index + 1, start, headings, dict(sorted(titles.items())), score)


def _names_a_column(cell: str, words: Vocabulary) -> bool:
    return bool(words.flares_in(cell) or INSTRUMENT.fullmatch(cell))


def _is_upper(row: list[str], words: Vocabulary) -> bool:
    """Whether it gives flares, tags or units column by column, as a merged heading does."""
    cells = list(filter(None, row if _names_a_column(row[0], words) else row[1:]))
    is_telling = all(_names_a_column(cell, words) or find_unit(cell) for cell in cells)
    return is_telling and (len(cells) > 1 or any(map(INSTRUMENT.fullmatch, cells)))


def _with_upper(headings: list[str], row: list[str], words: Vocabulary) -> list[str]:
    joined, above = [], ""
    for index, (heading, cell) in enumerate(zip(headings, row, strict=True)):
        reaches = _names_a_column(above, words) and not _names_a_column(heading, words)
        above = cell or (above if reaches else "")
        if not (index and above) or role_of(heading) in _TIMES:
            joined.append(heading)
        elif not heading:
            joined.append(cell)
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
