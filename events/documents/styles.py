"""How our worksheets look, on screen and on paper."""

from collections.abc import Sequence
from copy import copy
from functools import cache
from typing import Any, Literal, cast
from weakref import WeakKeyDictionary

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from events.documents import paging

TYPEFACE = "新細明體"
FONT_SIZE = 12
BODY = Font(name=TYPEFACE, size=FONT_SIZE)
BOLD = Font(name=TYPEFACE, size=FONT_SIZE, bold=True)
TITLE = Font(name=TYPEFACE, size=18, bold=True)
MARKED_TITLE = Font(name=TYPEFACE, size=18, bold=True, color="B02A37")
SHADED = PatternFill("solid", fgColor="E9ECEF")
RULE = Side(style="thin")
BOXED = Border(left=RULE, right=RULE, top=RULE, bottom=RULE)

Horizontal = Literal["left", "center", "right"]
Vertical = Literal["top", "center"]

# Sizes come from the PDF, whose type is smaller. Heights grow more, because a font that stands in
# for ours may need taller lines, and because LibreOffice draws columns wider than Excel does.
_WIDER, _TALLER = 1.43, 1.52
_POINTS_PER_DIGIT = 5.25  # The unit of a column's width
_TALLEST_ROW = 409
_LINES_PER_ROW = 22

_known_styles: WeakKeyDictionary[Workbook, dict[Any, Any]] = WeakKeyDictionary()


def new_workbook() -> Workbook:
    """Columns are measured in digits of the default font, so it must be as wide everywhere.

    Arial, or a twin with its widths, is on every system. openpyxl's Calibri is not.
    """
    workbook: Any = Workbook()
    workbook.properties.creator = "flarereport"
    font = Font(name="Arial", size=10, family=2)
    workbook._fonts = IndexedList([font])
    workbook._named_styles["Normal"].font = font
    return cast(Workbook, workbook)


@cache
def aligned(horizontal: Horizontal, vertical: Vertical = "center") -> Alignment:
    indent = int(horizontal == "right")  # Or a figure runs into the label beside it.
    return Alignment(horizontal=horizontal, vertical=vertical, wrap_text=True, indent=indent)


def dress(cell: Cell, font: Font, alignment: Alignment, border: Border | None = None) -> None:
    """Bold cells are headings, and are shaded too."""
    inner: Any = cell
    # openpyxl takes longer to look a style up than to write the cell, so each is looked up once.
    known = _known_styles.setdefault(inner.parent.parent, {})
    key = (tuple(inner._style or ()), id(font), id(alignment), id(border))
    if key in known:
        inner._style = copy(known[key][0])
        return
    cell.font, cell.alignment = font, alignment
    if font is BOLD:
        cell.fill = SHADED
    if border:
        cell.border = border
    # Kept, so that their ids cannot pass to other objects.
    known[key] = (copy(inner._style), font, alignment, border)


def merge(worksheet: Worksheet, area: CellRange) -> None:
    """Every cell takes the first one's style, as in Excel. merge_cells is many times slower."""
    first, *others = (cast(Any, worksheet.cell(*place)) for place in area.cells)
    for cell in others:
        cell._style = copy(first._style)
    if others:
        worksheet.merged_cells.ranges.add(area)


def set_height(worksheet: Worksheet, row: int, points: float) -> None:
    """Make room for what takes `points` in the PDF. A spreadsheet never grows a merged row."""
    worksheet.row_dimensions[row].height = min(points * _TALLER, _TALLEST_ROW)


def in_rows(text: str, width: float) -> list[tuple[str, ...]]:
    """Its lines, in as many rows as it takes: a row has a greatest height, and hides the rest."""
    lines = paging.lines_in(text, width)
    return [lines[start : start + _LINES_PER_ROW] for start in range(0, len(lines), _LINES_PER_ROW)]


def set_footer(worksheet: Worksheet, name: str, marks: str) -> None:
    footer = worksheet.oddFooter = HeaderFooterItem()
    footer.left.text = name.replace("&", "&&")
    footer.right.text = "第 &P 頁，共 &N 頁"
    footer.left.size = footer.right.size = FONT_SIZE
    if marks:
        footer.center.text, footer.center.size, footer.center.color = marks, 14, "B02A37"


def set_up_page(worksheet: Worksheet, widths: Sequence[float], *, one_page: bool) -> None:
    """Landscape A4, one page wide, with columns of these widths in points."""
    for column, width in enumerate(widths, 1):
        digits = width * _WIDER / _POINTS_PER_DIGIT
        worksheet.column_dimensions[get_column_letter(column)].width = digits
    worksheet.sheet_view.showGridLines = False
    worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    worksheet.page_setup.orientation = "landscape"
    worksheet.page_setup.paperSize = int(worksheet.PAPERSIZE_A4)
    worksheet.page_setup.fitToHeight = 1 if one_page else 0
    # Scaled by its width alone, the table needs wider margins to stay within the page's height.
    side = 0.45 if one_page else 0.85
    worksheet.page_margins = PageMargins(side, side, 0.3, 0.4, header=0.1, footer=0.2)
    worksheet.print_options.horizontalCentered = True
