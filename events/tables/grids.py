"""Any file we accept, as grids of text. The format is told from the bytes, not from the name."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import IO
from zipfile import ZipFile

from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.tables import delimited, limits, ods, xls, xlsx
from events.tables.problems import locating

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_NOT_TABLES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"<!doctype", b"<html", b"<?xml")


@dataclass(frozen=True)
class Sheet:
    """Each call of `rows` starts again from row 1. Rows may be empty or differ in length."""

    file_name: str
    rows: Callable[[], Iterator[list[str]]]
    name: str = ""
    hidden: bool = False
    is_text: bool = False

    @property
    def place(self) -> Message | str:
        if self.is_text:
            return self.file_name
        return Message("%(file)s, sheet “%(sheet)s”", file=self.file_name, sheet=excerpt(self.name))


def pasted(text: str) -> IO[bytes]:
    """Cells copied from a spreadsheet, as a file."""
    return io.BytesIO(text.encode(errors="replace"))


def read_sheets(file: IO[bytes], name: str) -> list[Sheet]:
    """Every sheet of a workbook. Text gives one sheet for each delimiter that it might use.

    Text is streamed, so the file must stay open and be read by one iterator at a time.
    """
    with locating(name):
        if not file.seekable():
            file = io.BytesIO(file.read(limits.MAX_TEXT_BYTES + 1))
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        head = file.read(16)
        if not head:
            raise BadInput("The file is empty.")
        if head.lower().startswith(tuple(mark.lower() for mark in _NOT_TABLES)):
            raise BadInput("This is not a table. Use CSV, TSV, xlsx, xls or ods.")
        if head.startswith((_ZIP, _OLE)):
            limits.check_size(size, limits.MAX_WORKBOOK_BYTES)
            return _workbook(head + file.read(), name)
        limits.check_size(size, limits.MAX_TEXT_BYTES)
        encoding = delimited.find_encoding(file)
    return [
        Sheet(name, partial(delimited.rows, file, encoding, delimiter), is_text=True)
        for delimiter in delimited.DELIMITERS
    ]


def _workbook(data: bytes, file_name: str) -> list[Sheet]:
    with _damage_refused():
        reader = xls.sheets if data.startswith(_OLE) else _zipped_reader(data)
        found = list(islice(reader(data), limits.MAX_SHEETS + 1))
    if not found:
        raise BadInput("This is not a table. Use CSV, TSV, xlsx, xls or ods.")
    if len(found) > limits.MAX_SHEETS:
        raise BadInput("The workbook has more than %(limit)s sheets.", limit=limits.MAX_SHEETS)
    return [
        Sheet(file_name, partial(_checked_rows, file_name, rows), name, hidden)
        for name, hidden, rows in found
    ]


def _zipped_reader(
    data: bytes,
) -> Callable[[bytes], Iterator[tuple[str, bool, Callable[[], Iterator[list[str]]]]]]:
    with ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a part's stated size.
        unpacked = sum(part.file_size for part in archive.infolist())
        names = archive.namelist()
    if unpacked > limits.MAX_UNPACKED_BYTES:
        raise BadInput(
            "The workbook unpacks to more than %(limit)s MB. Split it, or save it as CSV.",
            limit=limits.MAX_UNPACKED_BYTES // limits.MB,
        )
    if "content.xml" in names:
        return ods.sheets
    if any(name.startswith("xl/") for name in names):
        return xlsx.sheets
    raise BadInput("This is not a table. Use CSV, TSV, xlsx, xls or ods.")


def _checked_rows(file_name: str, rows: Callable[[], Iterator[list[str]]]) -> Iterator[list[str]]:
    cells = 0
    with locating(file_name), _damage_refused():
        for number, row in enumerate(rows(), 1):
            cells += len(row)
            if cells > limits.MAX_SHEET_CELLS:
                raise BadInput(
                    "A sheet has more than %(limit)s cells. Split it, or save it as CSV.",
                    limit=f"{limits.MAX_SHEET_CELLS:,}",
                )
            while row and not row[-1]:
                row.pop()
            limits.check_rows(number, limits.MAX_SHEET_ROWS)
            limits.check_columns(len(row))
            yield row


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except BadInput:
        raise
    # On a damaged file, zipfile, zlib, the XML parsers and openpyxl each raise their own kinds.
    except Exception as error:
        raise BadInput(
            "The workbook can't be read. It may be damaged or protected by a password: open it "
            "and save it again as xlsx."
        ) from error
