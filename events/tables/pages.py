"""What each workbook reader gives for a sheet, and how its merged cells are filled."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from events.rules.messages import Message
from events.rules.parsing import excerpt, narrow
from events.tables import limits

# Not 0805 or 1150304, which name a time or a day.
_AMOUNT = re.compile(
    r"(?!0\d|(?:1[01]\d|20\d\d)[01]\d[0-3]\d$)[-<]?[\d,]*\.?\d+(?:E[-+]?\d+)?"
    r" ?(?:%|pp[mb]|k?[NS]?m[3³]|kg|t\b|$).*",
    re.IGNORECASE,
)


class Copy(str):
    """A cell that only repeats the merged cell that covers it."""

    __slots__ = ()


class Merge(NamedTuple):
    """First and last row and column, counted from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Page:
    """`rows` has a merged cell's text once, at its top left. Hidden spans count from 0."""

    name: str
    hidden: bool
    rows: Callable[[], Iterator[list[str]]]
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)

    def notes(self) -> list[Message]:
        """Hidden cells are read, since a filter left on must not take readings away."""
        notes = []
        if rows := _listed(self.hidden_rows, str):
            notes.append(Message("Hidden rows were read like the others: %(rows)s.", rows=rows))
        # Hiding every column to the right of a table is only tidiness.
        inside = [span for span in self.hidden_columns if span.stop <= limits.MAX_COLUMNS]
        if columns := _listed(inside, get_column_letter):
            notes.append(
                Message("Hidden columns were read like the others: %(columns)s.", columns=columns)
            )
        return notes


def held(grid: list[list[str]]) -> Callable[[], Iterator[list[str]]]:
    """`Page.rows` for a sheet that is already in memory."""
    return partial(map, list, grid)


def filled(
    rows: Iterable[list[str]], merges: Iterable[Merge], *, amounts: bool
) -> Iterator[list[str]]:
    """Merged cells repeated wherever they stand for several rows or head several columns.

    A title or a remark is not repeated, nor a cell that was merged only to make it wider or taller.
    An amount might count twice, so it is repeated only on request, and only downwards.
    """
    starting = defaultdict(list)
    for merge in merges:
        starting[merge.top].append(merge)
    reaching: list[tuple[Merge, Copy]] = []
    for number, (row, below) in enumerate(pairwise(chain(rows, [[]]))):
        reaching = [each for each in reaching if each[0].bottom >= number]
        for merge in starting.get(number, ()):
            text = row[merge.left] if merge.left < len(row) else ""
            is_amount = _AMOUNT.fullmatch(narrow(text))
            if text.strip() and (amounts or not is_amount):
                reach = merge._replace(right=merge.left) if is_amount else merge
                reaching.append((reach, Copy(text)))
        limits.check_columns(len(reaching))
        yield _with_copies(number, row, below, reaching) if reaching and any(row) else row


def _with_copies(
    number: int, row: list[str], below: list[str], reaching: list[tuple[Merge, Copy]]
) -> list[str]:
    is_alone = len(reaching) == 1 and sum(map(bool, row)) == (reaching[0][0].top == number)
    for merge, copy in reaching:
        last = merge.left
        if merge.bottom == number and any(below[merge.left + 1 : merge.right + 1]):
            is_title = is_alone and not any(below[: merge.left])
            last = merge.left if is_title else min(merge.right, len(below) - 1)
        row += [""] * (last + 1 - len(row))
        for column in range(merge.left, last + 1):
            row[column] = row[column] or copy
    return row


def _listed(spans: list[range], name: Callable[[int], str]) -> str:
    joined: list[list[int]] = []
    for span in filter(None, spans):
        if joined and joined[-1][1] == span.start:
            joined[-1][1] = span.stop
        else:
            joined.append([span.start + 1, span.stop])
    return excerpt(", ".join("–".join(map(name, dict.fromkeys(ends))) for ends in joined[:30]))
