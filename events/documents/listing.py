"""A printable worksheet of notes and plain tables, written from the top down."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

from openpyxl import Workbook
from openpyxl.worksheet.header_footer import HeaderFooterItem

from events.documents import styles
from events.documents.cells import Content, format_like, write_cell
from events.rules.printing import figure

_LINE = 12  # Points, as styles.set_height takes them
_CHARACTER = 10  # Points across a Chinese character, with room to spare


class Listing:
    def __init__(self, workbook: Workbook, name: str, title: str, widths: Sequence[int]) -> None:
        self.sheet, self.widths, self.row = workbook.create_sheet(name), widths, 0
        styles.set_up_page(self.sheet, widths, one_page=False)
        self.sheet.oddFooter = HeaderFooterItem()
        self.sheet.oddFooter.center.text = "&A &P / &N"
        self.note(title)
        self.sheet.cell(1, 1).font = styles.TITLE
        styles.set_height(self.sheet, 1, _LINE * (1 + _lines(title, sum(widths) / 1.5)))

    def note(self, text: str) -> None:
        self.row += 1
        cell = write_cell(self.sheet, self.row, 1, text)
        styles.dress(cell, styles.BODY, styles.aligned("left"))
        self.sheet.merge_cells(None, self.row, 1, self.row, len(self.widths))
        styles.set_height(self.sheet, self.row, _LINE * _lines(text, sum(self.widths)))

    def table(self, head: Sequence[str], rows: Iterable[Sequence[Content]]) -> None:
        self.row += 1
        self.line(head, bold=True)
        for row in rows:
            self.line(row)

    def long_table(self, head: Sequence[str], rows: Iterable[Sequence[Content]]) -> None:
        """Its head stays in view, and repeats on each page."""
        top = self.row + 2
        self.table(head, rows)
        self.sheet.print_title_rows = f"{top}:{top}"
        self.sheet.freeze_panes = f"A{top + 1}"
        self.sheet.auto_filter.ref = f"A{top}:{self.sheet.cell(self.row, len(head)).coordinate}"

    def line(self, values: Sequence[Content], *, bold: bool = False) -> None:
        """A figure keeps all its digits, and shows as the form prints it."""
        self.row += 1
        for column, value in enumerate(values, 1):
            shown = format_like(figure(value)) if isinstance(value, Decimal) else ""
            cell = write_cell(self.sheet, self.row, column, value, shown)
            side = styles.aligned("right" if isinstance(value, Decimal | int) else "left")
            styles.dress(cell, styles.BOLD if bold else styles.BODY, side, styles.BOXED)
        texts = zip(values, self.widths, strict=False)
        lines = max((_lines(v, width) for v, width in texts if isinstance(v, str)), default=1)
        styles.set_height(self.sheet, self.row, _LINE * lines)


def _lines(text: str, width: float) -> int:
    across = sum(0.55 if letter.isascii() else 1 for letter in text) * _CHARACTER
    return max(1, math.ceil(across / width))
