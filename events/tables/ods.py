"""ods, read from its XML: so that percent cells are seen and repeated rows are not unrolled."""

import io
import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from itertools import repeat
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]

from events.documents.cell_text import cell_text, percent_text
from events.tables import limits

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}

_Run = tuple[list[str], int]
"""A row, and how many times it repeats."""


def sheets(data: bytes) -> Iterator[tuple[str, bool, Callable[[], Iterator[list[str]]]]]:
    hidden_styles = set()
    runs: list[_Run] = []
    with ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == f"{_STYLE}style":
                if any(part.get(f"{_TABLE}display") == "false" for part in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table-row":
                runs.append((_row(element), int(element.get(f"{_TABLE}number-rows-repeated", 1))))
                element.clear()
            elif element.tag == f"{_TABLE}table":
                while runs and not runs[-1][0]:
                    runs.pop()
                hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                yield element.get(f"{_TABLE}name", ""), hidden, partial(_unrolled, runs)
                runs = []


def _unrolled(runs: list[_Run]) -> Iterator[list[str]]:
    for cells, count in runs:
        yield from map(list, repeat(cells, count))


def _row(row: Element) -> list[str]:
    cells: list[str] = []
    blanks = 0
    for cell in row:
        count = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if text := _text(cell):
            limits.check_columns(len(cells) + blanks + count)
            cells += [""] * blanks + [text] * count
            blanks = 0
        else:
            blanks += count
    return cells


def _text(cell: Element) -> str:
    shown = "\n".join(map(_paragraph, cell.findall(f"{_TEXT}p")))
    if shown.startswith(("#", "Err:")):
        return shown
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "currency":
            return cell_text(float(cell.attrib[f"{_OFFICE}value"]))
        case "percentage":
            return percent_text(float(cell.attrib[f"{_OFFICE}value"]))
        case "date":
            return cell_text(datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]))
        case "time" if parts := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"]):
            hours, minutes, seconds = map(float, parts.groups())
            return cell_text(timedelta(hours=hours, minutes=minutes, seconds=seconds))
    return shown


def _paragraph(element: Element) -> str:
    inner = (_SPACES.get(part.tag, "") + _paragraph(part) + (part.tail or "") for part in element)
    return (element.text or "") + "".join(inner)
