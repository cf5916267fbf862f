"""Workbooks to fill in, one for each import."""

import io
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from events.rules.parsing import clean_text

NARROWEST_COLUMN = 18


def blank_workbook(
    title: object, head: Sequence[str], example_rows: Sequence[Sequence[object]]
) -> bytes:
    """A header with examples under it. Text stays text, even where it starts with “=”."""
    book = Workbook()
    sheet = book.worksheets[0]
    book.properties.title = str(title)
    for number, row in enumerate([head, *example_rows], 1):
        for index, value in enumerate(row, 1):
            if isinstance(value, str):
                sheet.cell(number, index, clean_text(value)).data_type = "s"
            else:
                sheet.cell(number, index).value = value  # type: ignore[assignment]
    for index, heading in enumerate(head, 1):
        sheet.cell(1, index).font = Font(bold=True)
        sheet.cell(1, index).fill = PatternFill("solid", fgColor="EAF3F4")
        width = max(NARROWEST_COLUMN, 2 * len(heading))
        sheet.column_dimensions[get_column_letter(index)].width = width
    sheet.freeze_panes = "A2"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
