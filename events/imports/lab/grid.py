"""A lab's sheet in memory, and what its tables hold before anything is made of it."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice

from openpyxl.utils import get_column_letter

from events.imports.lab.units import Unit, unit_of
from events.imports.lab.words import Role
from events.rules.messages import BadInput, Message
from events.rules.parsing import clean_text, excerpt, narrow
from events.tables import limits
from events.tables.grids import Sheet
from events.tables.problems import in_cell

MAX_ROWS = 50_000

_NAME_THEN_FIGURE = re.compile(r"(.+?)[ :=]+((?:[<>≤≦] ?)?(?:[\d.,]+|N\.?D\.?)(?: ?[%pmvw]\S*)?)")

# A row's number and its cells.
Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Page:
    sheet: Sheet
    lines: list[Line]
    # The row at which a quotation mark stopped the reading.
    broken_at: int = 0

    def spaced(self) -> "Page":
        """Text copied from a PDF or an e-mail has spaces where a table has cells."""
        return Page(self.sheet, [(n, cut(" ".join(cells))) for n, cells in self.lines])


def read_page(sheet: Sheet) -> Page:
    lines: list[Line] = []
    number = 0
    try:
        for number, cells in enumerate(islice(sheet.rows(), MAX_ROWS + 1), 1):
            limits.check_rows(number, MAX_ROWS)
            if any(tidy := [clean_text(cell).strip() for cell in cells[: limits.MAX_COLUMNS]]):
                lines.append((number, tidy))
    except csv.Error:
        return Page(sheet, lines, number + 1)
    return Page(sheet, lines)


def cut(text: str) -> list[str]:
    if len(cells := re.split(r"\s{2,}", text)) > 1:
        return cells
    parts = _NAME_THEN_FIGURE.fullmatch(narrow(text[:200]))
    return list(parts.groups()) if parts else [text]


def cell(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


@dataclass(frozen=True)
class Table:
    """`row` is that of the headings, or 0 if there are none."""

    page: Page
    row: int
    headings: list[str]
    roles: list[Role]
    lines: list[Line]
    is_across: bool = False

    def having(self, *roles: Role) -> list[int]:
        return [index for index, role in enumerate(self.roles) if role in roles]

    def column_name(self, index: int) -> str:
        letter, heading = get_column_letter(index + 1), cell(self.headings, index)
        return f"{letter} ({excerpt(heading)})" if heading else letter

    def unused(self, index: int) -> Message:
        return Message("Column %(column)s was not used.", column=self.column_name(index))

    def error(self, row: int, index: int | None, cause: Message) -> BadInput:
        column = "" if index is None else self.column_name(index)
        return in_cell(self.page.sheet.place, row, column, cause)

    @contextmanager
    def at(self, row: int, index: int | None) -> Iterator[None]:
        try:
            yield
        except BadInput as cause:
            raise self.error(row, index, cause) from cause

    def refuse_overflow(self, row: int, cells: list[str]) -> None:
        """An unquoted 1,500 would read as 1, with 500 pushed into the next column."""
        width = len(self.roles)
        if not self.page.sheet.is_text or len(cells) <= width:
            return
        for index in self.having(Role.VALUE):
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}(\.\d+)?", pair := ",".join(cells[index:][:2])):
                cause = Message(
                    "The row has more cells than the header. If “%(value)s” is one number, put "
                    "quotation marks around it.",
                    value=excerpt(pair),
                )
                raise self.error(row, index, cause)
        for index, text in enumerate(cells[width:], width):
            if text and not unit_of(text):
                cause = Message(
                    "“%(value)s” is beyond the last heading. A value that holds a comma "
                    "needs quotation marks around it.",
                    value=excerpt(text),
                )
                raise self.error(row, index, cause)


@dataclass(frozen=True)
class Entry:
    """A name and the cell that goes with it, whichever way the table runs."""

    table: Table
    name: str
    text: str
    row: int
    column: int
    name_at: tuple[int, int]
    # Each with the row and column where it stands.
    units: tuple[tuple[str, int, int], ...] = ()
    heading: str = ""
    heading_unit: Unit | None = None
    cas: str = ""
    basis: str = ""
    remarks: tuple[str, ...] = ()

    def error(self, cause: Message) -> BadInput:
        return self.table.error(self.row, self.column, cause)


@dataclass
class Sample:
    """`labels` are what the file calls it. `margins` are its rows outside the table."""

    table: Table
    entries: list[Entry]
    labels: list[str] = field(default_factory=list)
    margins: list[Line] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    # Labels and their values that are the sample's own, such as its time in a column.
    facts: list[tuple[str, str]] = field(default_factory=list)


def skipped(row: int, cells: list[str]) -> Message:
    text = excerpt(" ".join(dict.fromkeys(cells)))
    return Message("Row %(row)s was skipped: %(text)s", row=row, text=text)
