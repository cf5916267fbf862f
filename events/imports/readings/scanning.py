"""A table's cells into series, a chunk of rows at a time and column by column."""

import csv
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, compress, islice, pairwise, zip_longest
from operator import itemgetter
from typing import Any, NamedTuple

from events.imports.ids import parse_id
from events.imports.readings import headings as names
from events.imports.readings import times
from events.imports.readings.headings import Role
from events.imports.readings.layout import KEYS, Block, Column, Layout
from events.imports.readings.repeats import GivenOnce, with_merged_readings
from events.imports.readings.series import Context, Key, Series, Spot, check_count
from events.imports.readings.sources import Profile
from events.imports.readings.statuses import Statuses
from events.imports.readings.timing import Timing
from events.imports.readings.values import is_number
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow
from events.tables.problems import located, locating
from events.tables.table import MAX_ROW_NOTES, REMARK, SPLIT_NUMBER

CHUNK_CELLS = 100_000
MOST_PROSE = 500
_DATES = (Role.YEAR, Role.MONTH, Role.DATE)

Subject = tuple[Any, ...]  # A row's cells in the key columns, and its step if it gives one


class Chunk(NamedTuple):
    """The rows that have a time in one block."""

    timing: Timing
    numbers: Sequence[int]
    columns: list[Sequence[str]]
    seconds: list[int]
    steps: list[int] | None


class Scan:
    def __init__(self, layout: Layout, profile: Profile, is_ours: Callable[[str], bool]) -> None:
        self.layout, self.header, self._profile = layout, layout.header, profile
        self.questions = questions = profile.questions
        self._units: dict[Subject, Subject] = {}
        self._count = 0
        self._is_ours, self._statuses = is_ours, Statuses(questions)
        self._timings = [Timing(layout, block, questions) for block in layout.blocks]
        self._keys = sorted(layout.having(*KEYS), key=lambda column: KEYS.index(column.role))
        self._sheet = with_merged_readings(layout, questions)
        self._once = GivenOnce(layout, questions)
        self._outside = dict(self.header.titles)
        self._footer: BadInput | None = None
        self.series: dict[tuple[Column, Any], Series | None] = {}
        self.other_plants: Counter[str] = Counter()
        self.context = Context(self.header.sheet.place, has_items=bool(layout.having(Role.ITEM)))

    def read(self) -> Iterator[int]:
        """Yields a row's number now and then."""
        for chunk in self._chunks():
            self._gather(chunk)
            yield chunk.numbers[-1]
        timing, context = self._timings[0], self.context
        context.prose = [*self._outside.values()]
        context.prose += [column.heading for column in timing.block.times.values()]
        context.stamp, context.usual_stamp = timing.stamp, timing.usual_stamp
        context.is_daily, context.is_zoned = self.layout.is_daily, timing.clock.is_zoned

    def finish(self) -> list[Series]:
        note = self.questions.note
        if invalid := self._statuses.ask():
            note(Message("Statuses taken as invalid: %(statuses)s.", statuses=", ".join(invalid)))
        for number, text in islice(self._outside.items(), MAX_ROW_NOTES):
            note(Message("Row %(row)s was skipped: %(text)s", row=number, text=excerpt(text)))
        for column in self.layout.having(Role.UNUSED, Role.REMARK):
            if column.heading or column.cells:
                note(Message("Column %(column)s was not used.", column=str(column)))
        return list(filter(None, self.series.values()))

    def telling_column(self) -> Column | None:
        """An unused column that tells apart rows which would else be taken for repeats."""
        unused = self.layout.having(Role.UNUSED)
        repeated = set()
        for series in filter(None, self.series.values() if unused else ()):
            if not series.is_ascending:
                repeated |= {second for second, n in Counter(series.times).most_common(3) if n > 1}
        seen: dict[object, list[str]] = {}
        for chunk, index in self._rows_at(repeated) if repeated else ():
            row = [cells[index] for cells in chunk.columns]
            key = (chunk.timing, chunk.seconds[index], *(row[each.index] for each in self._keys))
            first = seen.setdefault(key, row)
            for column in unused:
                if narrow(first[column.index]) != narrow(row[column.index]):
                    return column
        return None

    def _chunks(self) -> Iterator[Chunk]:
        width, number = len(self.layout.columns), self.header.start
        reader = islice(self._sheet.rows(), number, None)
        self._footer = None
        self._once.rewind()
        for timing in self._timings:
            timing.rewind()
        while True:
            rows: list[list[str]] = []
            try:
                rows.extend(islice(reader, max(100, CHUNK_CELLS // width)))
            except csv.Error as error:
                cause = Message("A quotation mark is misplaced or never closed.")
                raise located(self.layout.place(number + len(rows) + 1), cause) from error
            if not rows:
                return
            numbers: Sequence[int] = range(number + 1, (number := number + len(rows)) + 1)
            if set(map(len, rows)) != {width}:
                rows = list(map(self._fitted, numbers, rows))
            filled = self._once.filled(numbers, rows)
            if across := self.header.across:
                turned = [list(across.turned(row)) for row in rows]
                numbers = [n for n, some in zip(numbers, turned, strict=True) for _ in some]
                rows = list(chain.from_iterable(turned))
            for timing in self._timings:
                if chunk := self._timed(timing, numbers, rows):
                    for index, cells in filled.items():
                        chunk.columns[index] = [cells[each] for each in chunk.numbers]
                    yield chunk

    def _fitted(self, number: int, row: list[str]) -> list[str]:
        width = len(self.layout.columns)
        if len(row) > width and self.header.sheet.is_text and any(map(is_number, row)):
            for column, pair in zip(self.layout.columns, pairwise(row), strict=False):
                if SPLIT_NUMBER.fullmatch(value := ",".join(pair)):
                    cause = Message(
                        "The row has more cells than the header. If “%(value)s” is one number, put "
                        "quotation marks around it.",
                        value=excerpt(value),
                    )
                    raise located(self.layout.place(number, column), cause)
            if beyond := narrow(" ".join(row[width:])):
                cause = Message(
                    "“%(value)s” is beyond the last heading. A value that holds a comma "
                    "needs quotation marks around it.",
                    value=excerpt(beyond),
                )
                raise located(self.layout.place(number), cause)
        return row[:width] + [""] * (width - len(row))

    def _timed(self, timing: Timing, numbers: Sequence[int], rows: list[list[str]]) -> Chunk | None:
        columns: list[Sequence[str]] = list(zip(*rows, strict=True))
        dates = timing.dates(columns)
        try:
            if not self._footer:
                return Chunk(timing, numbers, columns, *timing.read(columns, dates))
        except BadInput:
            pass  # Some rows are not readings, so look at each.
        kept = list(map(partial(self._has_time, timing), numbers, rows, dates))
        if not any(kept):
            return None
        columns = list(zip(*compress(rows, kept), strict=True))
        found = timing.read(columns, list(compress(dates, kept)))
        return Chunk(timing, list(compress(numbers, kept)), columns, *found)

    def _has_time(self, timing: Timing, number: int, row: list[str], date: str) -> bool:
        if not any(map(str.strip, row)):
            return False
        try:
            timing.check(row, date, partial(self.layout.place, number))
        except BadInput as problem:
            self._pass_over(timing.block, number, row, problem)
            return False
        if self._footer:
            raise self._footer
        return True

    def _pass_over(self, block: Block, number: int, row: list[str], problem: BadInput) -> None:
        """A row with no time may be a total or a remark anywhere, and other words at the end."""
        filled = [narrow(cell) for cell in row if cell.strip()]
        has_figures = any(is_number(row[column.index]) for column in block.values)
        has_clock = any(row[c.index].strip() for r, c in block.times.items() if r not in _DATES)
        is_repeat = any(
            filled == [narrow(cell) for cell in above if cell.strip()]
            for above in self.header.top[: self.header.start]
        )
        has_clock = has_clock and not self.header.across  # There it is only a heading.
        if not (is_repeat or REMARK.match(filled[0]) or any(map(names.SUMMARY.fullmatch, filled))):
            if has_figures or (has_clock and times.is_date(filled[0]) and len(filled) > 1):
                raise problem
            if not has_clock and (is_number(filled[0]) or len(self._timings) > 1):
                return  # A date by itself, or the end of a shorter column
            self._footer = self._footer or problem
        if len(self._outside) < MOST_PROSE or not has_figures:
            self._outside[number] = " ".join(filled)

    def _gather(self, chunk: Chunk) -> None:
        for subject, pick in self._groups(chunk):
            seconds = pick(chunk.seconds)
            for column in chunk.timing.block.values:
                if (column, subject) not in self.series:
                    number = pick(chunk.numbers)[0]
                    self.series[column, subject] = self._new_series(chunk, column, subject, number)
                if series := self.series[column, subject]:
                    series.add(seconds, self._readings(chunk, column, pick))
            if self.layout.having(Role.PLANT) and subject[0] and not self._is_ours(subject[0]):
                self.other_plants[subject[0]] += len(seconds)

    def _subjects(self, chunk: Chunk) -> list[Sequence[Any]]:
        parts: list[Sequence[Any]] = [chunk.columns[column.index] for column in self._keys]
        return [*parts, chunk.steps] if chunk.steps else parts

    def _subject(self, chunk: Chunk, index: int) -> Subject:
        """The same however a row spells it, and even if a row with no value leaves out its unit."""
        cells, rest = [], []
        for key, part in zip_longest(self._keys, self._subjects(chunk)):
            is_id = key and key.role in (Role.PLANT, Role.FLARE)
            cells.append((parse_id if is_id else narrow)(part[index]) if key else part[index])
            rest.append("" if key and key.role is Role.UNIT else cells[-1])
        if cells != rest:
            self._units[tuple(rest)] = tuple(cells)
        return self._units.get(tuple(rest), tuple(cells))

    def _groups(self, chunk: Chunk) -> Iterator[tuple[Subject, Callable[..., Any]]]:
        """Each subject, and what picks its cells out of a column."""
        varying = [part for part in self._subjects(chunk) if part.count(part[0]) < len(part)]
        if not varying:
            yield self._subject(chunk, 0), itemgetter(slice(None))
            return
        positions = defaultdict(list)
        for index, spelling in enumerate(zip(*varying, strict=True) if varying[1:] else varying[0]):
            positions[spelling].append(index)
        for found in positions.values():
            self._subject(chunk, found[0])  # So that every unit is known first
        joined: dict[Subject, list[int]] = defaultdict(list)
        for found in positions.values():
            joined[self._subject(chunk, found[0])] += found
        for subject, found in joined.items():
            found.sort()
            only: Any = slice(found[0], found[0] + 1)
            yield subject, itemgetter(*found) if found[1:] else itemgetter(only)

    def _is_left_out(self, tag: str) -> bool:
        """Such rows may hold anything, so they are not even read."""
        item = self.context.has_items and self.questions.answer("item")
        is_used = self._profile.is_used(tag)
        return bool(item and is_used is None and excerpt(tag) != item)

    def _new_series(
        self, chunk: Chunk, column: Column, subject: Subject, number: int
    ) -> Series | None:
        said: dict[Role, str] = {}
        for key, cell in zip(self._keys, subject, strict=False):
            if key in self.layout.keys_of(column):
                said[key.role] = narrow(f"{said.get(key.role, '')} {cell}")[:200]
        tag = said.get(Role.ITEM, said.get(Role.TAG))
        if any(names.SUMMARY.fullmatch(said.get(role, "")) for role in (Role.PLANT, Role.FLARE)):
            self._outside[number] = " ".join(said.values())
            return None
        if said.get(Role.PLANT) and not self._is_ours(said[Role.PLANT]):
            return None
        is_tagged = tag is not None and column.guess.quantity in ("", names.FLOW)
        naming = self.layout.having(Role.FLARE) or self.layout.having(Role.ITEM, Role.TAG)
        with_place = self.layout.place(self.header.number, column)
        if tag and self._is_left_out(tag):
            self.questions.note(Message("“%(tag)s” was not used.", tag=excerpt(tag)))
            return None
        self._count += 1
        with locating(self.header.sheet.place):
            check_count(self._count)
        return Series(
            Key(
                said.get(Role.PLANT),
                said.get(Role.FLARE),
                (tag or "-") if is_tagged else column.tag,
                column.suffix.strip() or said.get(Role.UNIT, ""),
                said.get(Role.LOCATION, ""),
                subject[-1] if chunk.steps else 0,
            ),
            self.context,
            self.layout.place(number, naming[0]) if naming else with_place,
            partial(self._spots, column, subject),
            column.heading if is_tagged else "",
        )

    def _readings(self, chunk: Chunk, column: Column, pick: Callable[..., Any]) -> str:
        cells = pick(chunk.columns[column.index])
        if suffix := column.suffix:
            cells = [cell.removesuffix(suffix) for cell in cells]
        statuses = {each: pick(chunk.columns[each.index]) for each in column.statuses}
        try:
            return self._statuses.apply(cells, statuses)
        except BadInput:
            for index, number in enumerate(pick(chunk.numbers)):
                row = slice(index, index + 1)
                with locating(self.layout.place(number, column)):
                    self._statuses.apply(cells[row], {c: s[row] for c, s in statuses.items()})
            raise

    def _rows_at(self, seconds: set[int]) -> Iterator[tuple[Chunk, int]]:
        for chunk in self._chunks():
            for index in compress(
                range(len(chunk.seconds)), map(seconds.__contains__, chunk.seconds)
            ):
                yield chunk, index

    def _spots(self, column: Column, subject: Subject, second: int) -> list[Spot]:
        return [
            Spot(self.layout.place(chunk.numbers[index], column), chunk.numbers[index])
            for chunk, index in self._rows_at({second})
            if column in chunk.timing.block.values and subject == self._subject(chunk, index)
        ]
