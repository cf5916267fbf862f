"""One workbook with a sheet for each of any number of reports."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from events.documents.snapshot import Sheet
from events.documents.styles import new_workbook

LONGEST_TITLE = 31


def sheet_title(sheet: Sheet) -> str:
    """Such as "2026-03-04 A001 #12". The serial number and version make it unique at a plant."""
    serial = sheet.number.rpartition("-")[2].lstrip("0")
    tail = f" #{serial}" + (f"v{sheet.version}" if sheet.version > 1 else "")
    head = f"{sheet.day} {'作廢 ' if sheet.voids else ''}{','.join(sheet.flares)}"
    # Excel counts UTF-16 units, so characters that take two go with those it forbids.
    return re.sub(r"[^\w ,-]|[^\x00-\uffff]", "-", head)[: LONGEST_TITLE - len(tail)] + tail


class Binder(ExcelWriter):
    """Writes each worksheet out as soon as it is filled, and keeps only its name and print area.

    openpyxl's own write-only mode takes rows in order, so it cannot run write_table.
    """

    def __init__(self, file: IO[bytes]) -> None:
        workbook = new_workbook()
        self._blank = workbook.worksheets[0]
        workbook.remove(self._blank)
        self._zip = ZipFile(file, "w", ZIP_DEFLATED)
        super().__init__(workbook, self._zip)

    def close(self) -> None:
        """Let go of the file. It holds a workbook only if save() came first."""
        self._zip.close()

    @contextmanager
    def worksheet(self, title: str) -> Iterator[Worksheet]:
        book: Any = self.workbook
        filled = book.create_sheet(title)
        yield filled
        # A shallow copy shares the blank sheet's parts, and so is far smaller than a new one.
        stub: Any = copy(self._blank)
        filled._id = stub._id = len(book._sheets)
        self.write_worksheet(filled)
        book.remove(filled)
        stub.title, stub.print_area = filled.title, f"A1:H{filled.max_row}"
        book._add_sheet(stub)

    def _write_worksheets(self) -> None:
        """save() would write them here, but they are in the file already."""
