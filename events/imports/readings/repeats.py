"""Cells that are written once and stand for the rows beneath them too."""

from collections.abc import Sequence
from itertools import islice, pairwise

from events.imports.readings import headings as names
from events.imports.readings.headings import Role
from events.imports.readings.layout import Column, Layout
from events.imports.readings.questions import Questions
from events.imports.readings.values import is_number
from events.rules.messages import Message
from events.rules.parsing import narrow
from events.tables.grids import Sheet


class GivenOnce:
    """A flare, tag or plant at the head of its rows. A blank among repeated ids is not that."""

    def __init__(self, layout: Layout, questions: Questions) -> None:
        keys = layout.having(Role.PLANT, Role.FLARE, Role.ITEM, Role.TAG)
        self.columns = [column for column in keys if _is_given_once(layout, column)]
        self._last: dict[Column, str] = {}
        for column in self.columns:
            note = Message(
                "Blank cells in column %(column)s were read as the one above.", column=str(column)
            )
            questions.note(note)

    def rewind(self) -> None:
        self._last = {}

    def filled(self, numbers: Sequence[int], rows: list[list[str]]) -> dict[int, dict[int, str]]:
        """By column, and then by the row's number."""
        found: dict[int, dict[int, str]] = {}
        for column in self.columns:
            cells, last = found.setdefault(column.index, {}), self._last.get(column, "")
            for number, row in zip(numbers, rows, strict=True):
                cell = narrow(row[column.index])
                cells[number] = cell or last
                last = "" if names.SUMMARY.fullmatch(cell) else cell or last
            self._last[column] = last
        return found


def _is_given_once(layout: Layout, column: Column) -> bool:
    sample = layout.header.sample
    if layout.header.across:
        sample = sample[:: len(layout.header.across.clocks)]
    values = layout.having(Role.VALUE)
    cells = [row[column.index] for row in sample if any(row[each.index] for each in values)]
    is_repeated = any(one and one == other for one, other in pairwise(cells))
    return bool(column.cells) and not is_repeated and cells.count("") * 2 >= len(cells) > 0


def with_merged_readings(layout: Layout, questions: Questions) -> Sheet:
    """A figure merged over several times may be each one's rate, or the amount of them all."""
    header = layout.header
    sheet, values = header.sheet, {column.index for column in layout.having(Role.VALUE)}
    if header.across:
        values = set(range(header.across.first, header.across.stop))
    timed = [block.times.get(Role.TIME) or block.times[Role.DATE] for block in layout.blocks]
    lefts = set() if header.across else {column.index for column in timed}
    tall_rows = {(merge.top, merge.bottom) for merge in sheet.merges if merge.left in lefts}
    merged: dict[int, list[int]] = {}
    for merge in sheet.merges:
        is_down = merge.bottom > merge.top and (merge.top, merge.bottom) not in tall_rows
        if is_down and merge.left in values and merge.top >= header.start:
            merged.setdefault(merge.top, []).append(merge.left)
    for index, row in enumerate(islice(sheet.rows(), max(merged) + 1) if merged else ()):
        for left in merged.get(index, ()):
            if any(map(is_number, row[left : left + 1])):
                answer = questions.merged(layout.place(index + 1, layout.columns[left]))
                questions.interview.insist()
                return sheet.repeating_amounts() if answer == "each" else sheet
    return sheet
