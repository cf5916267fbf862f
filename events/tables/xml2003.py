"""XML Spreadsheet 2003, which reporting tools often save as .xls."""

import io
from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]
from openpyxl.utils.datetime import to_excel

from events.tables import delimited, formats, limits
from events.tables.pages import Merge, Page, held

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{NAMESPACE}}}"
_VISIBLE = ".//{urn:schemas-microsoft-com:office:excel}Visible"


def sheets(data: bytes) -> Iterator[Page]:
    codes: dict[str, str] = {}
    sheet = _Sheet(codes)
    for _, element in iterparse(io.StringIO(delimited.markup_text(data).lstrip())):
        match element.tag.removeprefix(_SS):
            case "Style":
                stated = element.find(f"{_SS}NumberFormat")
                inherited = codes.get(_get(element, "Parent"), "")
                code = inherited if stated is None else _get(stated, "Format")
                codes[_get(element, "ID")] = formats.NAMED.get(code, code)
            case "Column":
                sheet.add_column(element)
            case "Row":
                sheet.add_row(element)
                element.clear()
            case "Worksheet":
                sheet.page.name = _get(element, "Name")
                sheet.page.hidden = "Hidden" in element.findtext(_VISIBLE, "")
                yield sheet.page
                sheet = _Sheet(codes)


class _Sheet:
    def __init__(self, codes: dict[str, str]) -> None:
        self._codes = codes
        self._grid: list[list[str]] = []
        self._column_styles: list[str] = []
        self._size = 0
        self.page = Page("", False, held(self._grid))

    def add_column(self, column: Element) -> None:
        styles = self._column_styles
        span = _span(column, len(styles), "Span")
        if span.stop <= limits.MAX_COLUMNS:
            styles += [""] * (span.start - len(styles)) + [_get(column, "StyleID")] * len(span)
        if _get(column, "Hidden") == "1":
            self.page.hidden_columns.append(span)

    def add_row(self, row: Element) -> None:
        span = _span(row, len(self._grid), "Span")
        limits.check_rows(span.stop, limits.MAX_SHEET_ROWS)
        self._grid += [[]] * (span.stop - len(self._grid))
        if _get(row, "Hidden") == "1":
            self.page.hidden_rows.append(span)
        cells: list[str] = []
        position = 0
        for cell in row.findall(f"{_SS}Cell"):
            across, down = _span(cell, position, "MergeAcross"), int(_get(cell, "MergeDown") or 0)
            left, position = across.start, across.stop
            if down or len(across) > 1:
                self.page.merges.append(Merge(span.start, left, span.start + down, position - 1))
            inherited = _get(row, "StyleID") or "".join(self._column_styles[left : left + 1])
            if text := _text(cell, self._codes.get(_get(cell, "StyleID") or inherited, "")):
                limits.check_columns(left + 1)
                cells += [""] * (left - len(cells)) + [text]
        self._size += len(cells)
        limits.check_cells(self._size)
        self._grid[span.start] = cells


def _get(element: Element, name: str) -> str:
    return element.get(_SS + name) or element.get(name) or ""


def _span(element: Element, next_free: int, more: str) -> range:
    start = max(int(_get(element, "Index") or 0) - 1, next_free)
    return range(start, start + 1 + max(int(_get(element, more) or 0), 0))


def _text(cell: Element, code: str) -> str:
    if (data := cell.find(f"{_SS}Data")) is None:
        return _get(cell, "Formula")  # One that was never calculated must not pass for a blank.
    text = "".join(data.itertext())
    try:
        match _get(data, "Type"):
            case "Number":
                return formats.shower(code)(float(text))
            case "DateTime":
                return _moment(datetime.fromisoformat(text.strip()), code)
            case "Boolean":
                return "TRUE" if text == "1" else "FALSE"
    except ValueError:
        pass  # Programs call anything a number. The importer will name the cell.
    return text and text.join(formats.around_text(code))


def _moment(moment: datetime, code: str) -> str:
    if moment.tzinfo:
        return moment.isoformat()
    serial = to_excel(moment)  # A time of day is dated 1899-12-31, and 24:00 is 1900-01-01.
    return formats.shower(code if formats.is_date(code) else "y/m/d h:mm")(serial)
