"""Finding the header row, and which column is which."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from openpyxl.utils import get_column_letter

from events.rules.parsing import excerpt
from events.tables import limits
from events.tables.grids import Sheet

CLAUSES = re.compile(r"[;。]|,(?!\d)")  # What parts the statements of a title or a footnote
HEADER_SEARCH_ROWS = 50

_NOISE = re.compile(r"[\s_.:*\-\u200b\ufeff]")
_FIELD_NUMBER = re.compile(r"^(?:\d\d?|[一二三四五六七])、")
_BRACKETED = re.compile(r"(.+?) ?[(\[【〔](.+)[)\]】〕][ *:]*")
_SEAM = re.compile(r"[ _/,]+|(?<=[一-鿿])(?=[!-~])|(?=%)")


@dataclass(frozen=True)
class Column:
    """A column that an import wants. Messages show the first two names: Chinese, then English."""

    key: str
    names: tuple[str, ...]
    required: bool = True
    # "流量(Nm3/hr)" is then the column 流量. The import must read the unit, or refuse it.
    takes_unit: bool = False

    def __str__(self) -> str:
        return " / ".join(self.names[:2])


@dataclass(frozen=True)
class Heading:
    """Where a wanted column is, and what followed its name."""

    index: int
    unit: str = ""


@dataclass(frozen=True)
class Header:
    """The row that best fits the wanted columns. `number` is 0 for a table that has none."""

    number: int = 0
    cells: list[str] = field(default_factory=list)
    found: dict[str, Heading] = field(default_factory=dict)
    above: list[list[str]] = field(default_factory=list)
    lines: list[list[str]] = field(default_factory=list)  # As typed, if `cells` joins several
    also_used: frozenset[int] = frozenset()  # Further columns that belong to one that was found


def fold_heading(text: str) -> str:
    """
    >>> fold_heading("Ｆlare_ID *"), fold_heading("7、燃燒塔編號")
    ('flareid', '燃燒塔編號')
    """
    return _NOISE.sub("", _FIELD_NUMBER.sub("", _plain(text))).casefold()


def column_name(index: int, heading: str) -> str:
    letter = get_column_letter(index + 1) if index < limits.MAX_COLUMNS else str(index + 1)
    return f"{letter} ({excerpt(heading)})" if heading else letter


def top_rows(sheet: Sheet) -> list[list[str]]:
    rows: list[list[str]] = []
    # Quotes look broken under the wrong delimiter. Under the right one, the table reports them.
    with suppress(csv.Error):
        rows.extend(islice(sheet.rows(), HEADER_SEARCH_ROWS))
    return rows


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split())


def names_in(heading: str) -> Iterator[tuple[str, str]]:
    """The ways to cut a heading into a name and the rest, longest name first."""
    text = _plain(heading)[:100]
    yield text, ""
    if bracketed := _BRACKETED.fullmatch(text):
        yield bracketed[1], bracketed[2].strip()
    for seam in reversed(list(_SEAM.finditer(text))):
        yield text[: seam.start()], text[seam.end() :]
