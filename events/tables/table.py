"""The rows under a header that an importer has found, as text.

The first column found names a row: that is where a total's label is looked for. Show `table.notes`
afterwards: they list everything that was passed over.
"""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import TypeVar

from events.rules.messages import BadInput, Message
from events.rules.parsing import clean_text, excerpt, narrow
from events.tables.grids import Sheet
from events.tables.headers import Header, column_name, fold_heading
from events.tables.problems import in_cell, located

T = TypeVar("T")

MAX_ROW_NOTES = 50

_TOTALS = (
    "合計",
    "總計",
    "小計",
    "總和",
    "加總",
    "total",
    "totals",
    "subtotal",
    "grandtotal",
    "sum",
)
_REMARKS = ("備註", "附註", "註", "※", "#", "note", "notes", "remark", "remarks")
_TOTAL = re.compile(rf"(?:(?:{'|'.join(_TOTALS)})/?)+(?:\((?:%|vol%|mol%)\))?")
REMARK = re.compile(rf"[※#]|(?:{'|'.join(_REMARKS)}) ?\d* ?[:.、]", re.IGNORECASE)
SPLIT_NUMBER = re.compile(r"[1-9]\d{0,2},\d{3}(?:\.\d+)?")


class Table:
    """The rows under a header. `index` gives the position of each column that was found."""

    def __init__(self, sheet: Sheet, header: Header) -> None:
        self.sheet = sheet
        self.header = header
        self.index = {key: found.index for key, found in header.found.items()}
        self._used = {*self.index.values(), *header.also_used}
        self.headings = [narrow(cell) for cell in header.cells]
        while not self.headings[-1] and len(self.headings) - 1 not in self._used:
            self.headings.pop()
        self._notes: dict[object, Message] = dict(enumerate(sheet.notes))
        self.outside: dict[int, list[str]] = {}  # Titles and footnotes, by row
        self.totals: dict[int, list[str]] = {}
        lines = header.lines or [header.cells]
        self._header_lines = [[cell for cell in line if cell.strip()] for line in lines]
        for number, cells in enumerate(header.above, 1):
            self.set_aside(number, cells)
        for index, text in enumerate(self.headings):
            if text and index not in self._used:
                self.pass_over_column(index)

    @property
    def notes(self) -> list[Message]:
        """What was passed over. Complete once the rows have been read."""
        notes = list(self._notes.values())
        if (more := len(self.outside) + len(self.totals) - MAX_ROW_NOTES) > 0:
            notes.append(Message("More rows skipped in the same way: %(count)s.", count=more))
        return notes

    def note(self, key: object, message: Message) -> None:
        """Keep one note for each key, however often the rows are read."""
        self._notes.setdefault(key, message)

    def unit(self, key: str) -> str:
        """What followed a column's name in its heading, such as Nm3/hr."""
        return self.header.found[key].unit

    def error(self, number: int, index: int | None, cause: Message) -> BadInput:
        """A refusal that names the file, the row and, given its position, the column."""
        return in_cell(self.sheet.place, number, "" if index is None else self.name(index), cause)

    @contextmanager
    def at(self, number: int, index: int | None) -> Iterator[None]:
        """Give any refusal in the block this row and column."""
        try:
            yield
        except BadInput as cause:
            raise self.error(number, index, cause) from cause

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, number, cells) for number, cells in self.rows())

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each data row's number and its untrimmed cells, one for every heading."""
        width = len(self.headings)
        lead = next(iter(self.index.values()))
        unnamed = [
            index for index, text in enumerate(self.headings) if not (text or index in self._used)
        ]
        # A row is looked at closely only if its leading cell starts in a way not yet seen in data.
        telling = {word[:2] for word in (*_TOTALS, *_REMARKS, fold_heading(self.headings[lead]))}
        ordinary: set[str] = set()
        number = self.header.number
        try:
            for cells in islice(self.sheet.rows(), number, None):
                number += 1
                if len(cells) <= lead or cells[lead][:2] not in ordinary:
                    if not self._is_data(number, cells, lead):
                        continue
                    typed = "".join(cells[lead : lead + 1])[:2]
                    start = fold_heading(typed)
                    if len(start) == 2 and not {start, start[0]} & telling:
                        ordinary.add(typed)
                if unnamed or len(cells) != width:
                    cells = self._fitted(number, cells, unnamed)
                yield number, cells
        except csv.Error as error:
            cause = Message("A quotation mark is misplaced or never closed.")
            raise self.error(number + 1, None, cause) from error

    def _is_data(self, number: int, cells: list[str], lead: int) -> bool:
        filled = [cell for cell in cells if cell.strip()]
        if not filled:
            return False
        labels = {fold_heading(cell) for cell in (filled[0], *cells[lead : lead + 1])}
        is_total = any(map(_TOTAL.fullmatch, labels))
        if (
            is_total
            or (len(set(filled)) == 1 and REMARK.match(narrow(filled[0])))
            or filled in self._header_lines
        ):
            self.set_aside(number, cells, is_total=is_total)
            return False
        return True

    def _fitted(self, number: int, cells: list[str], unnamed: list[int]) -> list[str]:
        width = len(self.headings)
        if self.sheet.is_text and len(cells) > len(self.header.cells):
            self._refuse_split_number(number, cells)
        for index in (*unnamed, *range(width, len(cells))):
            if index < len(cells) and cells[index].strip():
                if self.sheet.is_text and index >= width:
                    cause = Message(
                        "“%(value)s” is beyond the last heading. A value that holds a comma "
                        "needs quotation marks around it.",
                        value=excerpt(cells[index]),
                    )
                    raise self.error(number, index, cause)
                self.pass_over_column(index)
        return cells[:width] + [""] * (width - len(cells))

    def _refuse_split_number(self, number: int, cells: list[str]) -> None:
        """An unquoted 48,000 would read as 48, with 000 pushed into the next column."""
        for index, pair in enumerate(pairwise(cells)):
            if SPLIT_NUMBER.fullmatch(value := ",".join(pair)):
                cause = Message(
                    "The row has more cells than the header. If “%(value)s” is one number, put "
                    "quotation marks around it.",
                    value=excerpt(value),
                )
                raise self.error(number, index, cause)

    def name(self, index: int) -> str:
        heading = self.headings[index] if self.header.number and index < len(self.headings) else ""
        return column_name(index, heading)

    def set_aside(self, number: int, cells: list[str], *, is_total: bool = False) -> None:
        """Keep a row that is no part of the table, and note it."""
        # A merged cell shows its text once.
        if text := excerpt(" ".join(dict.fromkeys(cells))):
            (self.totals if is_total else self.outside)[number] = cells
            if len(self.outside) + len(self.totals) <= MAX_ROW_NOTES:
                note = Message("Row %(row)s was skipped: %(text)s", row=number, text=text)
                self.note(("row", number), note)

    def outside_texts(self) -> list[str]:
        """The titles and footnotes. Complete once the rows have been read."""
        return [
            " ".join(filled)
            for cells in self.outside.values()
            if [cell for cell in cells if cell.strip()] not in self._header_lines
            and (filled := dict.fromkeys(filter(None, map(narrow, cells))))
        ]

    def note_other_sheets(self, sheets: Sequence[Sheet]) -> None:
        for other in sheets:
            if other.name != self.sheet.name and any(map(any, other.rows())):
                note = Message("Sheet “%(sheet)s” was not used.", sheet=excerpt(other.name))
                self.note(("sheet", other.name), note)

    def pass_over_column(self, index: int) -> None:
        note = Message("Column %(column)s was not used.", column=self.name(index))
        self.note(("column", index), note)


@dataclass(frozen=True, slots=True)
class Row:
    """One row, read by column key. An optional column that the file lacks reads as blank."""

    table: Table
    number: int
    cells: list[str]

    def text(self, key: str) -> str:
        index = self.table.index.get(key)
        return "" if index is None else clean_text(self.cells[index]).strip()

    def parse(self, key: str, parser: Callable[[str], T]) -> T:
        """A cell that must be filled. The parser's BadInput gains the cell's place."""
        if not (text := self.text(key)):
            raise self.error(key, Message("The cell is empty."))
        try:
            return parser(text)
        except BadInput as cause:
            raise self.error(key, cause) from cause

    def optional(self, key: str, parser: Callable[[str], T]) -> T | None:
        return self.parse(key, parser) if self.text(key) else None

    def error(self, key: str, cause: Message) -> BadInput:
        return self.table.error(self.number, self.table.index.get(key), cause)


def offered(sheets: Sequence[Sheet], sheet_name: str) -> list[Sheet]:
    """The named sheet or, with no name, the visible ones."""
    if sheet_name:
        chosen = [sheet for sheet in sheets if narrow(sheet.name) == narrow(sheet_name)]
    else:
        chosen = [sheet for sheet in sheets if not sheet.hidden] or list(sheets)
    if not chosen:
        cause = Message("There is no sheet named “%(sheet)s”.", sheet=excerpt(sheet_name))
        raise located(sheets[0].file_name, cause)
    return chosen
