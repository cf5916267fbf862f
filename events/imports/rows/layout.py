"""A table's columns, each with its role."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from events.imports.mapping import LEAVE_OUT
from events.imports.readings.units import find_unit, split_unit
from events.imports.rows.roles import (
    DURATION,
    END,
    START,
    Role,
)
from events.rules.parsing import narrow
from events.tables.grids import Sheet
from events.tables.headers import Header, Heading, column_name

MOST_ROWS = 50_000
BOTH_ENDS = "span"  # The part of a column whose cells read 8:00~10:00

UNTIL = re.compile(r"(?<=[\d分時]) ?[~〜至到] ?| - |(?<=:\d\d)-(?=\d\d?:\d\d$)")
HALF_DAY = re.compile(r"[上下中]午|凌晨|清晨|早上|晚[上間]|[ap]\.?m\.?", re.IGNORECASE)
_UNIT_LOOK = re.compile(
    r"[千仟萬百公英毫]{0,2}(?:標準)?(?:立方.{0,2}|[噸斤克升磅桶呎吋米])(?:/.{1,4})?|公[分尺釐]|[cm]?m|in|inch|hr|小時|分鐘"
)


@dataclass
class Slot:
    """One column. `part` is for a date or a time that is spread over several."""

    index: int
    heading: str
    role: str = ""
    unit: str = ""
    part: str = ""
    inferred: bool = False  # From key words, so the result says so
    chosen: bool = False  # By a person, so nothing more is asked about it

    @property
    def name(self) -> str:
        return column_name(self.index, self.heading)

    def give(self, role: str) -> None:
        if self.role != role:
            self.unit = closing_unit(self.heading)
        self.role, self.chosen, self.inferred = role, True, False


@dataclass
class Layout:
    sheet: Sheet
    roles: dict[str, Role]
    top: list[list[str]]
    first: int  # The headings take up top[first:last]
    last: int
    slots: list[Slot]
    _columns: dict[int, list[str]] = field(default_factory=dict, init=False)

    def having(self, *keys: str) -> list[Slot]:
        return [slot for slot in self.slots if slot.role in keys]

    @property
    def number(self) -> int:
        """Of the first row of headings, or 0 if there is none."""
        return min(self.first + 1, self.last)

    @property
    def missing(self) -> list[Role]:
        found = {slot.role for slot in self.slots}
        if DURATION in found or any(slot.part == BOTH_ENDS for slot in self.having(START)):
            found.add(END)
        return [role for role in self.roles.values() if role.required and role.key not in found]

    @property
    def fit(self) -> tuple[int, int]:
        return -len(self.missing), len(self.having(*self.roles))

    @property
    def header(self) -> Header:
        found = {
            key: Heading(slots[0].index, slots[0].unit)
            for key in self.roles
            if (slots := self.having(key))
        }
        headings = [slot.heading for slot in self.slots]
        used = frozenset(slot.index for slot in self.having(*self.roles))
        above, lines = self.top[: self.first], self.top[self.first : self.last]
        return Header(self.last, headings, found, above, lines, used)

    @cached_property
    def _body(self) -> list[list[str]]:
        """The rows under the headings, but for footnotes and the headings repeated."""
        rows: list[list[str]] = []
        with suppress(csv.Error):  # The table reports it
            rows.extend(islice(self.sheet.rows(), self.last, self.last + MOST_ROWS))
        lines = self.top[self.first : self.last]
        return [row for row in rows if len(set(row) - {""}) > 1 and row not in lines]

    def cells(self, slot: Slot) -> list[str]:
        if (index := slot.index) not in self._columns:
            self._columns[index] = [narrow(r[index]) if index < len(r) else "" for r in self._body]
        return self._columns[index]

    def has_figures(self, slot: Slot) -> bool:
        return any(re.match(r"[\d.]", cell) for cell in self.cells(slot))

    def choose(self, slot: Slot, key: str) -> None:
        """Take a person's word for a column. A column that was only proposed gives way."""
        if key in self.roles and not self.roles[key].several:
            for other in self.having(key):
                other.role = key if other.chosen else LEAVE_OUT
        slot.give(key)


def unit_in_cell(cell: str) -> str:
    """
    >>> [unit_in_cell(cell) for cell in ("單位：公噸", "kNm3", "環安課")]
    ['公噸', 'kNm3', '']
    """
    text = re.sub(r"(?i)^.{0,8}(?:單位|unit) ?[:為]? ?", "", narrow(cell)).strip("()[]")
    return text if find_unit(text) or _UNIT_LOOK.fullmatch(text) else ""


def closing_unit(heading: str) -> str:
    bracketed = re.search(r"[(\[]([^()\[\]]+)[)\]]$", heading)
    return split_unit(heading)[1] or (bracketed[1] if bracketed else "")
