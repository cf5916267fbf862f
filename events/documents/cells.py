"""The one writer of spreadsheet cells, so that people's text stays text in every workbook."""

import re
from datetime import date, datetime, time
from decimal import Decimal
from typing import cast

from django.utils import timezone
from openpyxl.cell import Cell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.worksheet.worksheet import Worksheet

Content = str | CellRichText | int | float | Decimal | date | time | None

LONGEST_TEXT = 32_767
"""Excel's limit for a cell. openpyxl drops the rest without a word."""

_NOT_IN_XML = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LINE_END = re.compile("\r\n|[\r\x0b\x0c]")
_FORMATS = {datetime: "yyyy/m/d h:mm", date: "yyyy/m/d", time: "h:mm"}


def write_cell(
    worksheet: Worksheet, row: int, column: int, content: Content, number_format: str = ""
) -> Cell:
    """Write at a row and column counted from 1."""
    return fill_cell(cast(Cell, worksheet.cell(row, column)), content, number_format)


def fill_cell(cell: Cell, content: Content, number_format: str = "") -> Cell:
    """Text never becomes a formula or an error."""
    if isinstance(content, str):
        if content:
            cell.value = _within_limit(clean(content))
            cell.data_type = "s"
            # The apostrophe that keeps it text when someone edits the cell.
            if content[0] in "=+-@":
                cell.quotePrefix = True
        return cell
    if isinstance(content, datetime) and timezone.is_aware(content):
        content = timezone.make_naive(content, timezone.get_default_timezone())
    cell.value = content
    if number_format := number_format or _FORMATS.get(type(content), ""):
        cell.number_format = number_format
    return cell


def clean(text: str) -> str:
    """Plain line ends, and a visible � for each character that a workbook cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", _LINE_END.sub("\n", text))


def format_like(printed: str) -> str:
    """The number format that shows a number as it was printed.

    >>> format_like("27,134.70"), format_like("0.0123"), format_like("24")
    ('#,##0.00', '0.0000', '0')
    """
    _, point, places = printed.partition(".")
    return ("#,##0" if "," in printed else "0") + point + "0" * len(places)


def _within_limit(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else text[: LONGEST_TEXT - 1] + "…"
