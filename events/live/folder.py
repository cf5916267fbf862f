"""Looking at a watched folder. Nothing here writes to it, or follows a link."""

import hashlib
import io
import os
import re
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from events.imports.readings import cems
from events.rules.messages import BadInput
from events.rules.parsing import clean_text
from events.tables import delimited, refusals

_LITTER = re.compile(
    r"[.~].*|.*(~|\.(te?mp|part|partial|filepart|crdownload|swp|lock|lnk))"
    r"|thumbs\.db|desktop\.ini|\$recycle\.bin|@eadir|#recycle",
    re.IGNORECASE | re.DOTALL,
)
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_MARKUP_END = re.compile(r"</(html|table|(\w+:)?workbook)>\s*$", re.IGNORECASE)
_FIGURE = re.compile(r"\W*\d[\d\W]*")
_CEMS_END = "\x04"


class Entry(NamedTuple):
    path: str
    within: str  # The path below the plant's folder
    size: int
    changed_ns: int

    @property
    def key(self) -> str:
        return hashlib.sha256(os.fsencode(self.within)).hexdigest()[:32]

    @property
    def name(self) -> str:
        return readable(self.within)[-255:]

    @property
    def stamp(self) -> str:
        return f"{self.size}:{self.changed_ns}"

    def read(self, most: int) -> tuple[bytes, bool]:
        """Its first bytes, and whether it is still as it was listed."""
        descriptor = os.open(self.path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
        with os.fdopen(descriptor, "rb") as file:
            content, now = file.read(most), os.fstat(descriptor)
        return content, (now.st_size, now.st_mtime_ns) == (self.size, self.changed_ns)


def readable(path: str) -> str:
    """A share from Windows in Taiwan may have its names in Big5."""
    try:
        return clean_text(os.fsencode(path).decode())
    except UnicodeDecodeError:
        return clean_text(os.fsencode(path).decode("cp950", "replace"))


def listed(folder: Path | str) -> list[os.DirEntry[str]]:
    with os.scandir(folder) as found:
        return [each for each in found if not _LITTER.fullmatch(each.name)]


def walk(top: str, passed_over: Callable[[str, OSError | None], None]) -> Iterator[Entry]:
    """Every plain file below. `passed_over` hears of what cannot be listed, and of links."""
    folders = [top]
    while folders:
        try:
            found = listed(folder := folders.pop())
        except OSError as error:
            passed_over(folder, error)
            continue
        for each in found:
            try:
                if each.is_symlink():
                    passed_over(each.path, None)
                elif each.is_dir():
                    folders.append(each.path)
                elif each.is_file() and (stat := each.stat()).st_size:
                    yield Entry(
                        each.path, each.path[len(top) + 1 :], stat.st_size, stat.st_mtime_ns
                    )
            except FileNotFoundError:
                pass  # Renamed just now
            except OSError as error:
                passed_over(each.path, error)


def finished_part(content: bytes) -> bytes:
    r"""What cannot be half-written: the whole, the lines that have their ends, or nothing.

    >>> finished_part(b"8:00,4000\r\n8:15,40")
    b'8:00,4000\r\n'
    """
    # An xls that is cut short is refused by its reader.
    if content.startswith(_OLD_WORKBOOK) or _is_no_table(content):
        return content
    if content.startswith(b"PK"):
        return content if zipfile.is_zipfile(io.BytesIO(content)) else b""
    tail = content[-400:].replace(b"\0", b"").decode("latin-1").rstrip("\x1a")
    if cems.first_line(io.BytesIO(content)):
        return content if tail.rstrip().endswith(_CEMS_END) else b""
    if delimited.head_text(content[:4096]).lstrip().startswith("<"):
        return content if _MARKUP_END.search(tail) else b""
    # In UTF-16 a line end is two bytes, of which the zero may come second.
    is_little = content[:2] == b"\xff\xfe" or content[1:400:2].count(0) > content[:400:2].count(0)
    end = max(content.rfind(mark + b"\0" * is_little) for mark in (b"\n", b"\r"))
    cut = end + 1 + is_little if end >= 0 else 0
    return content if content[cut:].strip(b" \t") in (b"", b"\x1a") else content[:cut]


def _is_no_table(content: bytes) -> bool:
    try:
        refusals.check_head(content[:4096])
    except BadInput:
        return True
    return False


def has_rows(content: bytes) -> bool:
    """Not a day's file that has been begun with its headings alone."""
    lines = delimited.head_text(content[:4096]).strip().splitlines()
    if len(lines) != 1 or len(content) > 4096:
        return bool(content)
    cells = re.split(r"[,;|\t]", lines[0])
    return len(cells) < 2 or any(_FIGURE.fullmatch(cell) for cell in cells)


def layout(content: bytes) -> str:
    """Alike for the files of one exporter: their first lines, but for dates and numbers."""
    first = re.split(rb"[\r\n]", content[:1000], maxsplit=1)[0]
    return hashlib.sha256(re.sub(rb"\d", b"", first)).hexdigest()[:32]
