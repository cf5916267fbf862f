"""Any file we accept, as grids of text. The format is told from the bytes, not from the name."""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import IO
from zipfile import ZipFile

from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.tables import delimited, limits, ods, refusals, web_pages, xls, xlsx, xml2003
from events.tables.pages import Copy, Merge, Page, filled
from events.tables.problems import locating

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(
    r"\s*<(?:[?!]|(?:html|head|meta|body|table|style|div|form|link|title|span|font|center|script"
    r"|h\d|p|b|br|tr|(?:ss:)?workbook)[\s>/])",
    re.IGNORECASE,
)
_MHTML = re.compile(r"(?:[-\w]+:.*\n(?:[ \t].*\n)*)*?MIME-Version:", re.IGNORECASE)

_Reader = Callable[[bytes], Iterator[Page]]


@dataclass(frozen=True)
class Sheet:
    """Each call of `rows` starts again from row 1. Rows may be empty or differ in length.

    Merged cells are filled as `pages.filled` says, and `is_copy` tells which. Whoever reads a
    sheet must show its `notes`.
    """

    file_name: str
    rows: Callable[..., Iterator[list[str]]]
    name: str = ""
    hidden: bool = False
    is_text: bool = False
    merges: Sequence[Merge] = field(default=(), compare=False)
    notes: Sequence[Message] = field(default=(), compare=False)
    lines: Callable[[], Iterable[str]] = field(default=list, compare=False)  # Of text, as written

    @property
    def place(self) -> Message | str:
        if not self.name:
            return self.file_name
        return Message("%(file)s, sheet “%(sheet)s”", file=self.file_name, sheet=excerpt(self.name))

    def repeating_amounts(self) -> "Sheet":
        """For a reader that checks `is_copy` before it adds figures up."""
        return replace(self, rows=partial(self.rows, amounts=True)) if self.merges else self


def is_copy(cell: str) -> bool:
    """Whether a cell, as `Sheet.rows` gave it, only repeats a merged cell."""
    return isinstance(cell, Copy)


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
        head = file.read(4096)
        refusals.check_head(head)
        if reader := _reader(head):
            limits.check_size(size, limits.MAX_WORKBOOK_BYTES)
            return _workbook(reader, head + file.read(), name)
        limits.check_size(size, limits.MAX_TEXT_BYTES)
        encoding = delimited.find_encoding(file)
    lines = partial(delimited.lines, file, encoding)
    return [
        Sheet(name, partial(delimited.rows, file, encoding, delimiter), is_text=True, lines=lines)
        for delimiter in delimited.delimiters(head)
    ]


def _reader(head: bytes) -> _Reader | None:
    """None for delimited text."""
    if head.startswith(_ZIP):
        return _zipped_sheets
    if head.startswith(_OLE):
        return xls.sheets
    text = delimited.head_text(head)
    if _MARKUP.match(text):
        is_xml = xml2003.NAMESPACE in text and "<html" not in text.lower()
        return xml2003.sheets if is_xml else web_pages.sheets
    return web_pages.archived_sheets if _MHTML.match(text) else None


def _workbook(reader: _Reader, data: bytes, file_name: str) -> list[Sheet]:
    with _damage_refused():
        pages = list(islice(reader(data), limits.MAX_SHEETS + 1))
    if not pages:
        raise refusals.not_a_table()
    if len(pages) > limits.MAX_SHEETS:
        raise BadInput("The workbook has more than %(limit)s sheets.", limit=limits.MAX_SHEETS)
    return [
        Sheet(
            file_name,
            partial(_checked_rows, file_name, page),
            page.name,
            page.hidden,
            merges=page.merges,
            notes=page.notes(),
        )
        for page in pages
    ]


def _zipped_sheets(data: bytes) -> Iterator[Page]:
    with ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a part's stated size.
        unpacked = sum(part.file_size for part in archive.infolist())
        names = archive.namelist()
    if unpacked > limits.MAX_UNPACKED_BYTES:
        raise BadInput(
            "The workbook unpacks to more than %(limit)s MB. Split it, or save it as CSV.",
            limit=limits.MAX_UNPACKED_BYTES // limits.MB,
        )
    refusals.check_parts(names)
    if "content.xml" in names:
        return ods.sheets(data)
    if any(name.startswith("xl/") for name in names):
        return xlsx.sheets(data)
    raise refusals.not_a_table()


def _checked_rows(file_name: str, page: Page, *, amounts: bool = False) -> Iterator[list[str]]:
    cells = 0
    with locating(file_name), _damage_refused():
        rows = filled(page.rows(), page.merges, amounts=amounts) if page.merges else page.rows()
        for number, row in enumerate(rows, 1):
            limits.check_cells(cells := cells + len(row))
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
            "The workbook can't be read. It is damaged or was not copied whole: open it and save "
            "it again as xlsx."
        ) from error
