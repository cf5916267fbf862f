"""ods, read from its XML: no library gives formats and merges without unrolling repeats."""

import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from itertools import repeat
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]

from events.documents.cell_text import cell_text
from events.tables import formats, limits, refusals
from events.tables.pages import Merge, Page

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_CLOCK = re.compile(r"\d[:時點]")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}

_Run = tuple[list[str], int]
"""A row, and how many times it repeats."""


def sheets(data: bytes) -> Iterator[Page]:
    hidden_styles = set()
    runs: list[_Run] = []
    page, top, left = Page("", False, partial(_unrolled, runs)), 0, 0
    for element in _elements(data):
        if element.tag == f"{_STYLE}style":
            if any(part.get(f"{_TABLE}display") == "false" for part in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-column":
            span = range(left, left := left + _count(element, "columns-repeated"))
            page.hidden_columns += [span] * _is_hidden(element)
        elif element.tag == f"{_TABLE}table-row":
            span = range(top, top := top + _count(element, "rows-repeated"))
            runs.append((_row(element, span.start, page.merges), len(span)))
            page.hidden_rows += [span] * (_is_hidden(element) and bool(runs[-1][0]))
            element.clear()
        elif element.tag == f"{_TABLE}table":
            while runs and not runs[-1][0]:
                runs.pop()
            page.name = element.get(f"{_TABLE}name", "")
            page.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            yield page
            runs = []
            page, top, left = Page("", False, partial(_unrolled, runs)), 0, 0


def _elements(data: bytes) -> Iterator[Element]:
    with ZipFile(io.BytesIO(data)) as archive:
        manifest = "META-INF/manifest.xml"
        if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
            raise refusals.password()
        with archive.open("content.xml") as content:
            yield from (element for _, element in iterparse(content))


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _unrolled(runs: list[_Run]) -> Iterator[list[str]]:
    for cells, count in runs:
        yield from map(list, repeat(cells, count))


def _row(row: Element, top: int, merges: list[Merge]) -> list[str]:
    cells: list[str] = []
    blanks = 0
    for cell in row:
        count = _count(cell, "columns-repeated")
        # What a merge covers is kept in the file, but nobody sees it.
        if cell.tag != f"{_TABLE}covered-table-cell" and (text := _text(cell)):
            left = len(cells) + blanks
            limits.check_columns(left + count)
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                merges.append(Merge(top, left, top + down - 1, left + across - 1))
            cells += [""] * blanks + [text] * count
            blanks = 0
        else:
            blanks += count
    return cells


def _text(cell: Element) -> str:
    shown = "\n".join(map(_paragraph, cell.findall(f"{_TEXT}p")))
    if shown.startswith(("#", "Err:")) and shown.strip("#"):
        return shown
    match cell.get(f"{_OFFICE}value-type"):
        case "percentage" if not shown:
            return formats.shower("0%")(float(cell.attrib[f"{_OFFICE}value"]))
        case "float" | "currency" | "percentage":
            return formats.unrounded(shown, float(cell.attrib[f"{_OFFICE}value"]))
        case "date":
            stored = cell.attrib[f"{_OFFICE}date-value"]
            text = cell_text(datetime.fromisoformat(stored))
            has_time = _CLOCK.search(shown) if shown else "T" in stored
            return text if has_time else text.removesuffix(" 0:00")
        case "time" if parts := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"]):
            hours, minutes, seconds = map(float, parts.groups())
            elapsed = timedelta(hours=hours, minutes=minutes, seconds=seconds)
            return formats.shower("h:mm")(elapsed / timedelta(days=1))
    return shown


def _paragraph(element: Element) -> str:
    inner = (_SPACES.get(part.tag, "") + _paragraph(part) + (part.tail or "") for part in element)
    return (element.text or "") + "".join(inner)
