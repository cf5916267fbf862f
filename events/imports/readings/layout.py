"""A role for every column of a table. This is all that the scan, or a page, needs to know of it."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from openpyxl.utils import get_column_letter

from events.imports.readings import headings as names
from events.imports.readings.header import Header
from events.imports.readings.headings import FLOW, Certainty, Guess, Role, Vocabulary, role_of
from events.imports.readings.times import is_clock, is_date, may_be_time, split_span
from events.imports.readings.units import find_unit, split_unit
from events.imports.readings.values import are_statuses, is_number
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, parse_number
from events.tables.problems import located

KEYS = (Role.PLANT, Role.FLARE, Role.ITEM, Role.TAG, Role.UNIT, Role.LOCATION)
PARTS = (Role.YEAR, Role.MONTH, Role.MINUTE, Role.SECOND)
TIMES = (Role.DATE, Role.TIME, Role.END, *PARTS, Role.HALF_DAY, Role.ZONE)
_HALF_DAY = re.compile(r"[上下]午|[AP]M", re.IGNORECASE)
_NUMBER_AND_REST = re.compile(r"[-\d.,]+( ?\D.*)")


@dataclass(eq=False)
class Column:
    index: int
    heading: str
    cells: list[str]  # The first that are filled
    guess: Guess
    role: Role = Role.UNUSED
    is_chosen: bool = False  # A person gave it its role, which no rule here overturns.
    statuses: list["Column"] = field(default_factory=list)  # Those that rule on its values

    @property
    def letter(self) -> str:
        return get_column_letter(self.index + 1)

    @property
    def tag(self) -> str:
        return self.heading[:200] or self.letter

    def __str__(self) -> str:
        return f"{self.letter} ({excerpt(self.heading)})" if self.heading else self.letter

    def mostly(self, test: Callable[[str], object]) -> bool:
        return bool(self.cells) and sum(map(bool, map(test, self.cells))) * 2 >= len(self.cells)

    @property
    def holds_days(self) -> bool:
        """Of the month, or other such small numbers."""
        return self.mostly(re.compile(r"\d\d? ?日?").fullmatch)

    @property
    def holds_months_and_days(self) -> bool:
        return self.mostly(re.compile(r"\d\d?(?:/\d\d?|月\d\d?日)").fullmatch)

    @property
    def holds_moments(self) -> bool:
        """Dates with their times, which need no other column."""
        return self.mostly(is_date) and any(
            re.search(r":(?!00)\d|(?:[1-9]|[12]0):", cell) and not re.search("12:00:00", cell)
            for cell in self.cells
        )

    @cached_property
    def suffix(self) -> str:
        """The unit that is typed after each figure, as in 12%."""
        rests = {match[1] for match in map(_NUMBER_AND_REST.fullmatch, self.cells) if match}
        return next((rest for rest in rests if find_unit(rest)), "")


@dataclass
class Block:
    """Columns of values, and the columns that give their times."""

    times: dict[Role, Column] = field(default_factory=dict)
    values: list[Column] = field(default_factory=list)


class Layout:
    """`answered` tells whether a person uses a heading, leaves it out, or has not said."""

    def __init__(
        self, header: Header, words: Vocabulary, answered: Callable[[str], bool | None]
    ) -> None:
        self.header, self.words, self._answered = header, words, answered
        sample = header.sample
        self.columns = [
            Column(i, text, [row[i] for row in sample if row[i]], words.guess(text))
            for i, text in enumerate(header.headings)
        ]
        self.blocks: list[Block] = []

    def settle(self, chosen: Callable[[Column], Role | None], *, is_watching: bool) -> None:
        """Only a person who `is_watching` is asked about numbers whose heading suggests nothing."""
        for column in self.columns:
            role = chosen(column)
            column.role, column.is_chosen = role or self._own_role(column), bool(role)
        for role in (Role.PLANT, Role.FLARE, Role.ITEM, Role.TAG):
            if any(column.is_chosen for column in self.having(role)):
                for column in self._proposed(role):
                    column.role = Role.UNUSED
        self._settle_times()
        self._settle_keys()
        self._choose_values(is_watching=is_watching)
        self.blocks = self._blocks()
        self._give_statuses()

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def _proposed(self, role: Role) -> list[Column]:
        return [column for column in self.having(role) if not column.is_chosen]

    def keys_of(self, column: Column) -> list[Column]:
        """The columns that say what each row's value in this one is."""
        tags, units = self.having(Role.TAG), self.having(Role.UNIT)
        tag = [each for each in tags if each.index < column.index][-1:] or tags[:1]
        unit = [each for each in units if each.index > column.index][:1] or units[-1:]
        if len(units) == 1 and column.guess.unit and len(self.having(Role.VALUE)) > 1:
            unit = []
        return [*self.having(Role.PLANT, Role.FLARE, Role.ITEM, Role.LOCATION), *tag, *unit]

    def place(self, number: int, column: Column | None = None) -> Message:
        place = Message("%(place)s, row %(row)s", place=self.header.sheet.place, row=number)
        across = self.header.across
        if column and not (across and across.first <= column.index < across.stop):
            return Message("%(place)s, column %(column)s", place=place, column=str(column))
        return place

    def refusal(self, column: Column | None, cause: Message) -> BadInput:
        return located(self.place(self.header.number, column), cause)

    @property
    def is_daily(self) -> bool:
        """Whether the rows seem to be days. A later row with a time of day overrules this."""
        times = self.blocks[0].times
        if Role.DATE in times:
            return Role.TIME not in times
        has_total = any(names.DAILY_TOTAL.fullmatch(c.guess.rest) for c in self.having(Role.VALUE))
        cells = times[Role.TIME].cells
        is_timed = any(":" in cell for cell in cells)
        return not any(re.search(r":(?!00)|[1-9]0?:", cell) for cell in cells) and (
            has_total or not is_timed
        )

    def _own_role(self, column: Column) -> Role:
        if (is_used := self._answered(column.tag)) is not None:
            return Role.VALUE if is_used else Role.REMARK
        role = role_of(column.heading)
        if column.cells and all(map(_HALF_DAY.fullmatch, column.cells)):
            return Role.HALF_DAY
        # A historian writes "Tag" or "Units" in the corner, above the times.
        may_be_times = role in (None, Role.TAG, Role.UNIT)
        if may_be_times and column.mostly(lambda cell: is_date(cell) or is_clock(cell)):
            return Role.TIME
        if role is Role.REMARK and column.cells and all(map(_is_unit, column.cells)):
            return Role.UNIT
        if role:
            return role
        if column.guess.certainty is Certainty.SURE or not column.cells:
            return Role.UNUSED
        if are_statuses(column.cells) and not (column.guess.unit or column.mostly(is_number)):
            is_other = column.guess.certainty is Certainty.SOMETHING_ELSE
            return Role.UNUSED if is_other or column.guess.flares else Role.STATUS
        return Role.UNIT if all(map(_is_unit, column.cells)) else Role.UNUSED

    def _settle_times(self) -> None:
        """A heading such as Hour or Day gives the time only if its cells do, and no others."""
        timed = self.having(Role.TIME, Role.DATE)
        has_moments = any(column.holds_moments for column in timed)
        for column in self._proposed(Role.TIME) + self._proposed(Role.DATE):
            has_rival = any(c.role is column.role and c.mostly(is_date) for c in timed)
            is_part = column.holds_days or (column.cells and not column.mostly(may_be_time))
            if is_part and (has_moments or (has_rival and column.role is Role.DATE)):
                column.role = Role.UNUSED
        for hours, column in pairwise(self.columns):
            is_after_hours = hours.role is Role.TIME and hours.holds_days and not column.is_chosen
            if is_after_hours and names.is_one_of(column.heading, "min|mm") and column.holds_days:
                is_a_least = any(names.is_one_of(c.heading, "max") for c in self.columns)
                column.role = column.role if is_a_least else Role.MINUTE
        has_days = any(c.holds_days or c.holds_months_and_days for c in self.having(Role.DATE))
        for role in PARTS:
            is_needed = {
                Role.MINUTE: not has_moments,
                Role.SECOND: bool(self.having(Role.MINUTE)),
            }.get(role, has_days)
            for column in () if is_needed else self._proposed(role):
                column.role = Role.REMARK

    def _settle_keys(self) -> None:
        is_wide = any(column.guess.flares for column in self.having(Role.UNUSED, Role.VALUE))
        if not (is_wide or self.having(Role.FLARE, Role.TAG)):
            for column in self.having(Role.UNUSED):
                if column.mostly(
                    lambda c: self.words.flares_in(c) or self._answered(c) is not None
                ):
                    column.role = Role.TAG
                    break
        for column in self._proposed(Role.TAG):
            # Beside the flare's id a tag is only a name, unless it turns out to tell rows apart.
            is_mapped = any(self._answered(cell) is not None for cell in set(column.cells))
            if self.having(Role.ITEM) or ((is_wide or self.having(Role.FLARE)) and not is_mapped):
                column.role = Role.UNUSED
        for column in self._proposed(Role.TAG)[1:]:
            if column.heading != self.having(Role.TAG)[0].heading:
                column.role = Role.UNUSED
        for role in (Role.PLANT, Role.FLARE, Role.ITEM):
            self._refuse_twins(self.having(role))

    def _refuse_twins(self, columns: list[Column]) -> None:
        if len(columns) > 1:
            cause = Message(
                "It means the same as column %(column)s. Remove or rename one of them.",
                column=str(columns[0]),
            )
            if columns[0].is_chosen:  # The file is not at fault.
                cause = Message(
                    "Column %(column)s was given the same role. Choose another for one of them.",
                    column=str(columns[0]),
                )
            raise self.refusal(columns[1], cause)

    def _choose_values(self, *, is_watching: bool) -> None:
        free = self.having(Role.UNUSED)
        if across := self.header.across:  # Beside the hours, a figure sums up the day.
            for column in free:
                column.role = Role.VALUE if column.index == across.first + 1 else Role.UNUSED
            free = []
        numeric = [c for c in free if any(map(is_number, c.cells)) and not self._is_their_sum(c)]
        for column in free:
            certainty = column.guess.certainty
            # An instrument may be silent for all of the first rows.
            may_be_numeric = column in numeric or (
                (column.guess.unit or column.guess.flares) and not any(map(is_number, column.cells))
            )
            if (certainty is Certainty.SURE and column.heading) or (
                certainty in (Certainty.LIKELY, Certainty.SUGGESTIVE) and may_be_numeric
            ):
                column.role = Role.VALUE
        if (is_watching and not self.having(Role.ITEM)) or not self.having(Role.VALUE):
            for column in numeric:
                if column.guess.certainty is Certainty.UNKNOWN and column.mostly(is_number):
                    column.role = Role.VALUE
        if not self.having(Role.VALUE):
            cause = Message("No column holds readings. Head one 流量 / flow, or with a flare's id.")
            raise self.refusal(None, cause)

    def _is_their_sum(self, total: Column) -> bool:
        if not re.search(r"(?i)合計|總|total|sum", total.heading) or total.guess.flares:
            return False
        parts = [c.index for c in self.columns if c.guess.flares and c.guess.quantity == FLOW]
        return bool(parts) and all(
            abs(_figure(row[total.index]) - sum(_figure(row[i]) for i in parts)) <= len(parts)
            for row in self.header.sample
            if is_number(row[total.index])
        )

    def _blocks(self) -> list[Block]:
        blocks = [Block()]
        last_value = self.having(Role.VALUE)[-1].index
        for column in self.having(Role.VALUE, *TIMES):
            block = blocks[-1]
            if column.role is Role.VALUE:
                block.values.append(column)
                continue
            has_time = Role.TIME in block.times or Role.DATE in block.times
            follows_values = bool(block.values) and has_time and column.index < last_value
            if follows_values and column.role in block.times.keys() | {Role.TIME}:
                blocks.append(block := Block())
            self._add_time(block, column)
        for block in blocks:
            if Role.END in block.times and Role.TIME not in block.times:
                block.times[Role.TIME] = block.times.pop(Role.END)
            if Role.TIME not in block.times and Role.DATE not in block.times:
                raise self.refusal(None, Message("No column holds the readings' times."))
        return blocks

    def _add_time(self, block: Block, column: Column) -> None:
        first = block.times.get(column.role)
        if first and column.role is Role.TIME and _is_date_and_clock(first, column):
            first.role = Role.DATE
            block.times.setdefault(Role.DATE, first)
        elif first and _claim(first) == _claim(column) > 0:
            self._refuse_twins([first, column])
        elif first and _claim(first) >= _claim(column):
            column.role = Role.UNUSED
            return
        elif first:
            first.role = Role.UNUSED
        block.times[column.role] = column

    def _give_statuses(self) -> None:
        values, loose = self.having(Role.VALUE), []
        for status in self.having(Role.STATUS):
            name = names.STATUS.sub("", status.heading).strip(" _.-()碼")
            guess = self.words.guess(name)
            owners = [c for c in values if name and split_unit(c.heading)[0] == name]
            if guess.certainty is Certainty.SOMETHING_ELSE and not (owners or status.is_chosen):
                continue
            is_narrow = guess.certainty is Certainty.SURE and bool(guess.rest)
            if not (owners or guess.flares or is_narrow):
                loose.append(status)
                continue
            for column in owners or values:
                is_its_flare = not guess.flares or set(guess.flares) & set(column.guess.flares)
                if owners or (
                    is_its_flare and (not is_narrow or guess.quantity == column.guess.quantity)
                ):
                    column.statuses.append(status)
        self._give_loose(loose)
        used = {status for column in values for status in column.statuses}
        for status in set(self.having(Role.STATUS)) - used:
            status.role = Role.UNUSED

    def _give_loose(self, statuses: list[Column]) -> None:
        """A status that names nothing is for the values on its left, or else on its right."""
        values = self.having(Role.VALUE)
        leads = bool(statuses) and statuses[0].index < values[0].index
        ordered = sorted([*statuses, *values], key=lambda column: column.index, reverse=leads)
        waiting: list[Column] = []
        for before, column in pairwise([ordered[0], *ordered]):
            if column.role is Role.VALUE:
                waiting = [*(waiting if before.role is Role.VALUE else ()), column]
            else:
                for owner in waiting:
                    owner.statuses.append(column)


def _claim(column: Column) -> int:
    """A person's word outranks a heading, and a heading the look of the cells."""
    return 2 if column.is_chosen else int(bool(role_of(column.heading)))


def _is_date_and_clock(first: Column, second: Column) -> bool:
    return first.mostly(is_date) and not second.mostly(lambda cell: is_date(split_span(cell)[0]))


def _is_unit(cell: str) -> bool:
    return cell.upper() != "T" and bool(find_unit(cell))


def _figure(cell: str) -> Decimal:
    with suppress(BadInput):
        return parse_number(cell)
    return Decimal(0)
