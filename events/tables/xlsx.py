"""xlsx through openpyxl, which streams and tells a cell's number format."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from zipfile import ZipFile

import openpyxl

from events.documents.cell_text import cell_text, is_percent, percent_text

_FORMULA = re.compile(rb"[<:]f[ >]")


def sheets(data: bytes) -> Iterator[tuple[str, bool, Callable[[], Iterator[list[str]]]]]:
    values = _load(data, data_only=True)
    formulas = _load(data, data_only=False) if _has_formulas(data) else None
    for sheet in values.worksheets:
        twin = formulas[sheet.title] if formulas else None
        yield sheet.title, sheet.sheet_state != "visible", partial(_rows, sheet, twin)


def _load(data: bytes, *, data_only: bool) -> Any:
    # Its warnings are about styles and extensions, which we don't read.
    with warnings.catch_warnings(action="ignore"):
        book: Any = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
        )
    for sheet in book.worksheets:
        # Some programs state a wrong size, which would cut the table short.
        sheet.reset_dimensions()
    return book


def _has_formulas(data: bytes) -> bool:
    with ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if "worksheets/" in name:
                with archive.open(name) as part:
                    tail = b""
                    while chunk := part.read(1 << 20):
                        if _FORMULA.search(tail + chunk):
                            return True
                        tail = chunk[-2:]
    return False


def _rows(sheet: Any, formulas: Any) -> Iterator[list[str]]:
    sources = formulas.iter_rows(values_only=True) if formulas else None
    for row in sheet.iter_rows():
        texts = [_text(cell) for cell in row]
        for index, source in enumerate(next(sources) if sources else ()):
            # A formula that was never calculated must not pass for a blank.
            if source is not None and not texts[index] and row[index].data_type == "n":
                texts[index] = source if isinstance(source, str) else "="
        yield texts


def _text(cell: Any) -> str:
    value = cell.value
    if type(value) in (int, float) and is_percent(cell.number_format):
        return percent_text(value)
    return cell_text(value)
