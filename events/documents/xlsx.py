"""The report as a workbook: the official table, then how its figures came about."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Font
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from events.documents import layout, paging, styles
from events.documents.cells import Content, clean, format_like, write_cell
from events.documents.intervals import INTERVALS_SHEET, write_intervals
from events.documents.layout import Cell
from events.documents.snapshot import Sheet, SignedLine
from events.documents.source import write_source
from events.documents.styles import BODY, BOLD, BOXED, RULE, aligned
from events.documents.trail import write_trail
from events.documents.typography import runs
from events.rules import printing

TABLE_SHEET, TRAIL_SHEET = "使用事件報告書", "計算過程"
SAME_LINE = "（接上列）"
"""Beside a row of the continuation that carries on the line above, with no line break."""

_COLUMNS = len(paging.COLUMN_WIDTHS)
_SIGNATURE_COLUMNS = ((1, 2), (3, 5), (6, 7), (8, 8))
_SHIFTS = {
    None: InlineFont(rFont=styles.TYPEFACE, sz=styles.FONT_SIZE),
    "sub": InlineFont(rFont=styles.TYPEFACE, sz=styles.FONT_SIZE, vertAlign="subscript"),
    "sup": InlineFont(rFont=styles.TYPEFACE, sz=styles.FONT_SIZE, vertAlign="superscript"),
}
_ALIGNMENTS = {
    "heading": aligned("center"),
    "column": aligned("center"),
    "unit": aligned("center"),
    "note": aligned("center"),
    "figure": aligned("right"),
    "text": aligned("left", "top"),
}
_STRUCK = Border(RULE, RULE, RULE, RULE, diagonal=RULE, diagonalUp=True)
_OPEN_BELOW = Border(left=RULE, right=RULE, top=RULE)
_OPEN_ABOVE = Border(left=RULE, right=RULE, bottom=RULE)
_SIDES = Border(left=RULE, right=RULE)


def render_xlsx(
    sheet: Sheet,
    lines: Sequence[SignedLine],
    *,
    sheet_sha256: str = "",
    approved_on: date | None = None,
) -> bytes:
    """Without `approved_on` this is the preview, marked 草稿."""
    workbook = styles.new_workbook()
    workbook.properties.title = clean(f"{layout.TITLE} {layout.identity(sheet)}")
    table = workbook.worksheets[0]
    table.title = TABLE_SHEET
    write_table(table, sheet, lines, sheet_sha256=sheet_sha256, approved_on=approved_on)
    write_trail(workbook.create_sheet(TRAIL_SHEET), sheet)
    if sheet.extract and sheet.extract.quarters:
        write_intervals(workbook.create_sheet(INTERVALS_SHEET), sheet, sheet.extract)
    for worksheet in workbook.worksheets[1:]:
        styles.set_footer(worksheet, layout.identity(sheet), layout.marks(sheet, approved_on))
    return _saved(workbook)


def render_blank(sheet: Sheet, *, keep: Collection[str]) -> bytes:
    """The table to fill in by hand, with only the fields in `keep` filled."""
    workbook = styles.new_workbook()
    table, page = workbook.worksheets[0], paging.fit_page(sheet)
    table.title = TABLE_SHEET
    _banner(table, 1, layout.TITLE, styles.TITLE, height=24)
    cells = [
        replace(cell, text="", value=None) if cell.field and cell.field not in keep else cell
        for cell in page.cells
    ]
    _write_cells(table, 2, cells, page.heights)
    styles.set_up_page(table, paging.COLUMN_WIDTHS, one_page=True)
    return _saved(workbook)


def _saved(workbook: Workbook) -> bytes:
    output = BytesIO()
    workbook.save(output)
    return output.getvalue()


def write_table(
    worksheet: Worksheet,
    sheet: Sheet,
    lines: Sequence[SignedLine],
    *,
    sheet_sha256: str = "",
    approved_on: date | None = None,
) -> None:
    """Fill an empty worksheet. It prints on one page, followed by any continuation."""
    page = paging.fit_page(sheet)
    marks = layout.marks(sheet, approved_on)
    title = f"{layout.TITLE}（{marks}）" if marks else layout.TITLE
    _banner(worksheet, 1, title, styles.MARKED_TITLE if marks else styles.TITLE, height=24)
    row = _write_cells(worksheet, 2, page.cells, page.heights)

    _write_signatures(worksheet, row, lines)
    about = [
        layout.identity(sheet),
        printing.roc_date(approved_on) if approved_on else "",
        f"內容 SHA-256：{sheet_sha256}" if sheet_sha256 else "",
    ]
    _banner(worksheet, row + 1, "　　".join(filter(None, about)), BODY, height=paging.height_of(1))
    row += 2

    continues = bool(page.analysis or page.passages)
    if continues:
        worksheet.row_breaks.append(Break(id=row - 1))
        _write_continuation(worksheet, row, page)
    styles.set_up_page(worksheet, paging.COLUMN_WIDTHS, one_page=not continues)
    styles.set_footer(worksheet, layout.identity(sheet), marks)
    worksheet.print_area = f"A1:H{worksheet.max_row}"
    write_source(worksheet, sheet)


def _write_signatures(worksheet: Worksheet, row: int, lines: Sequence[SignedLine]) -> None:
    """The cover's four lines, side by side under the table."""
    tallest = 2
    for line, (first, last) in zip(layout.signatures(lines), _SIGNATURE_COLUMNS, strict=True):
        text = f"{line.role}：{line.name}\n{line.act} {line.time}".strip()
        area = CellRange(None, first, row, last, row)
        _box(worksheet, area, text, BODY, aligned("left", "top"), BOXED)
        width = sum(paging.COLUMN_WIDTHS[first - 1 : last])
        tallest = max(tallest, len(paging.lines_in(text, width)))
    styles.set_height(worksheet, row, paging.height_of(tallest) + 2)


def _write_continuation(worksheet: Worksheet, row: int, page: paging.Page) -> None:
    _banner(worksheet, row, paging.CONTINUATION, styles.TITLE, height=24)
    row += 1
    for passage in page.passages:
        _box(worksheet, _across(row), passage.label, BOLD, aligned("left"), BOXED)
        row = _write_passage(worksheet, row + 1, passage.text) + 1
    if page.analysis:
        _write_cells(worksheet, row, page.analysis, paging.row_heights(page.analysis))


def _write_passage(worksheet: Worksheet, row: int, text: str) -> int:
    """A row for each line of the text, and several for a long one: a row cannot cross pages."""
    for paragraph in clean(text).split("\n"):
        for index, part in enumerate(styles.in_rows(paragraph, sum(paging.COLUMN_WIDTHS))):
            _box(worksheet, _across(row), "".join(part), BODY, aligned("left", "top"), _SIDES)
            styles.set_height(worksheet, row, paging.height_of(len(part)))
            if index:
                write_cell(worksheet, row, _COLUMNS + 1, SAME_LINE).font = BODY
            row += 1
    for column in range(1, _COLUMNS + 1):
        worksheet.cell(row, column).border = Border(top=RULE)
    return row


def _write_cells(
    worksheet: Worksheet, top: int, cells: Sequence[Cell], heights: Sequence[float]
) -> int:
    """Return the first row below them."""
    for cell in cells:
        row, column = top + cell.row, cell.column + 1
        area = CellRange(None, column, row, column + cell.columns - 1, row + cell.rows - 1)
        font = BOLD if cell.kind == "heading" else BODY
        alignment = _ALIGNMENTS.get(cell.kind, aligned("left"))
        number_format = format_like(cell.text) if isinstance(cell.value, Decimal) else ""
        _box(worksheet, area, _content(cell), font, alignment, _border(cell), number_format)
    for row, height in enumerate(heights, top):
        styles.set_height(worksheet, row, height)
    return top + len(heights)


def _content(cell: Cell) -> Content:
    if cell.value is not None:
        return cell.value
    if cell.text == layout.INLET_HEADING:
        return cell.text.replace(" ", "\n")  # Left to itself, it can break inside the unit.
    if cell.kind in ("label", "species", "unit"):
        pieces = list(runs(clean(cell.text)))
        if any(shift for _, shift in pieces):
            return CellRichText([TextBlock(_SHIFTS[shift], text) for text, shift in pieces])
    return cell.text


def _border(cell: Cell) -> Border:
    if cell.kind == "text" and cell.columns > 1:
        return _OPEN_ABOVE
    return {"lead": _OPEN_BELOW, "struck": _STRUCK}.get(cell.kind, BOXED)


def _across(row: int) -> CellRange:
    return CellRange(None, 1, row, _COLUMNS, row)


def _banner(worksheet: Worksheet, row: int, text: str, font: Font, *, height: float) -> None:
    _box(worksheet, _across(row), text, font, aligned("center"))
    styles.set_height(worksheet, row, height)


def _box(
    worksheet: Worksheet,
    area: CellRange,
    content: Content,
    font: Font,
    alignment: Alignment,
    border: Border | None = None,
    number_format: str = "",
) -> None:
    cell = write_cell(worksheet, area.min_row, area.min_col, content, number_format)
    styles.dress(cell, font, alignment, border)
    styles.merge(worksheet, area)
