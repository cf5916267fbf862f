"""What a table was drawn from, kept in hidden cells beside its title so that it reads back exactly.

The table rounds figures and joins several inputs in one box. The copy travels with its worksheet,
because the filing workbook has no room for a second sheet per report.
"""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal

import msgspec
from openpyxl.worksheet.worksheet import Worksheet

from events.documents.cell_text import cell_text
from events.documents.cells import LONGEST_TEXT, write_cell
from events.documents.snapshot import Sheet

MARK = "flarereport:"
_FIRST_COLUMN = 11
_PIECE = LONGEST_TEXT // 4


@dataclass(frozen=True)
class Source:
    """`digest` is of the cells as they were written, and so tells whether anyone edited them."""

    sheet: Sheet
    digest: str


def digest(cells: Iterable[tuple[int, int, str]]) -> str:
    """Of each cell's row, column and text, counted from 0."""
    return hashlib.sha256(msgspec.json.encode(sorted(c for c in cells if c[2]))).hexdigest()


def write_source(worksheet: Worksheet, sheet: Sheet) -> None:
    """Call this once the worksheet is otherwise complete."""
    written = digest(
        (row, column, _as_read(value))
        for row, line in enumerate(worksheet.iter_rows(values_only=True))
        for column, value in enumerate(line)
    )
    inputs = replace(sheet, trail=[], warnings=[], evidence=[], unapproved={}, extract=None)
    text = msgspec.json.encode(Source(inputs, written)).decode()
    for column, start in enumerate(range(0, len(text), _PIECE), _FIRST_COLUMN):
        cell = write_cell(worksheet, 1, column, MARK + text[start : start + _PIECE])
        worksheet.column_dimensions[cell.column_letter].hidden = True


def read_source(pieces: Iterable[str]) -> Source | None:
    """None if the pieces are damaged."""
    try:
        return msgspec.json.decode("".join(p.removeprefix(MARK) for p in pieces), type=Source)
    except msgspec.DecodeError:
        return None


def _as_read(value: object) -> str:
    return cell_text(float(value) if isinstance(value, Decimal) else value)
