"""xlsx through openpyxl, which streams and tells a cell's number format."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import IO, Any

import openpyxl
from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.datetime import MAC_EPOCH, to_excel

from events.documents.cell_text import cell_text
from events.tables import formats, limits
from events.tables.pages import Merge, Page

_FORMULA = re.compile(rb"[<:]f[ >]")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+):([A-Z]+\d+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)(\s[^<>]*hidden=["'][1t][^<>]*)>""")
_POSITION = re.compile(rb"""\s(r|min|max)=["'](\d+)""")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


class Unescaped(str):
    """Text in which the file has escapes such as _x000D_. `stored` still has them."""

    __slots__ = ("stored",)
    stored: str


class _Styles(dict[int, tuple[formats.Show, str, str]]):
    """For each style: how it shows a number, and what it puts before and after text."""

    def __init__(self, book: Any) -> None:
        self.book = book

    def __missing__(self, style: int) -> tuple[formats.Show, str, str]:
        number = self.book._cell_styles[style].numFmtId
        custom = dict(enumerate(self.book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
        code = custom.get(number) or formats.BUILT_IN.get(number, "General")
        show = formats.shower(code, from_1904=self.book.epoch == MAC_EPOCH)
        self[style] = (show, *formats.around_text(code))
        return self[style]


def sheets(data: bytes) -> Iterator[Page]:
    values, formulas = _load(data, data_only=True), None
    styles = _Styles(values)
    for sheet in values.worksheets:
        page = Page(sheet.title, sheet.sheet_state != "visible", partial(_rows, sheet, styles))
        with sheet._get_source() as part:
            if _survey(part, page):
                formulas = formulas or _load(data, data_only=False)
                page.rows = partial(page.rows, formulas[sheet.title])  # type: ignore[call-arg]
        yield page


def _load(data: bytes, *, data_only: bool) -> Any:
    # Its warnings are about styles and extensions, which we don't read.
    with warnings.catch_warnings(action="ignore"):
        book: Any = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
        )
    # It misses 民國 dates and takes some units for dates, so it must leave numbers as they are.
    book._date_formats = set()
    for sheet in book.worksheets:
        # Some programs state a wrong size, which would cut the table short.
        sheet.reset_dimensions()
    return book


def _survey(part: IO[bytes], page: Page) -> bool:
    """Note what is merged or hidden, which openpyxl's stream omits. True if there are formulas."""
    has_formulas, tail = False, b""
    while chunk := part.read(1 << 20):
        text, bracket, tail = (tail[-4096:] + chunk).rpartition(b">")
        text += bracket
        has_formulas = has_formulas or bool(_FORMULA.search(text))
        for corners in _MERGE.findall(text):
            (top, left), (bottom, right) = (coordinate_to_tuple(at.decode()) for at in corners)
            page.merges.append(Merge(top - 1, left - 1, bottom - 1, right - 1))
        limits.check_merges(len(page.merges))
        for kind, attributes in _HIDDEN.findall(text) if b"hidden=" in text else ():
            if ends := [int(number) for _, number in _POSITION.findall(attributes)]:
                spans = page.hidden_rows if kind == b"row" else page.hidden_columns
                spans.append(range(min(ends) - 1, max(ends)))
    return has_formulas


def _rows(sheet: Any, styles: _Styles, formulas: Any = None) -> Iterator[list[str]]:
    sources = formulas.iter_rows(values_only=True) if formulas else None
    for row in sheet.iter_rows():
        texts = [_text(cell, styles) for cell in row]
        for index, source in enumerate(next(sources) if sources else ()):
            # A formula that was never calculated must not pass for a blank.
            if source is not None and not texts[index] and row[index].data_type == "n":
                texts[index] = source if isinstance(source, str) else "="
        yield texts


def _text(cell: Any, styles: _Styles) -> str:
    if (value := cell.value) is None:
        return ""
    show, before, after = styles[cell._style_id or 0]
    if type(value) in (int, float):
        return show(value)
    if cell.data_type == "s" and value:
        return _unescaped(before + value + after)
    if isinstance(value, date) and (text := show(to_excel(value, styles.book.epoch)))[4:5] == "-":
        return text
    return cell_text(value)


def _unescaped(stored: str) -> str:
    if "_x" not in stored:
        return stored
    halves = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), stored)
    whole = halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    text = Unescaped(whole.replace("\r\n", "\n").replace("\0", ""))
    text.stored = stored
    return text
