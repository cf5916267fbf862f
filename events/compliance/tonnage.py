"""A year's VOCs or SO₂ from all flaring, with no gas counted twice.

A flare's day takes its report's figure, else its readings'. A month typed as "flaring outside
events" stands in for the readings outside events, unless those are whole or show more.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from events.compliance.metered_year import Amount, Metered
from events.monitoring.exemption import are_exempt
from events.monitoring.totals import DayTotal
from events.rules.deadlines import add_months
from events.rules.emissions import MEASURED_TOLERANCE_PERCENT
from events.rules.messages import Message
from plants import clock
from plants.models import Flare

NO_FIGURE = Message("an event's figure")
NO_ANALYSIS = Message("an analysis of some of the flow")
NO_READINGS = Message("readings, or a typed figure, for flaring outside events")
_TOLERANCE = 1 + float(MEASURED_TOLERANCE_PERCENT) / 100


class Stated(NamedTuple):
    """A report's figure, or that of a day of a past event."""

    flares: tuple[int, ...]
    day: date
    kg: Decimal | None


class Records(NamedTuple):
    """What a year holds, whichever pollutant is asked about."""

    year: int
    flares: Collection[Flare]
    metered: list[Metered]
    totals: Mapping[date, DayTotal]
    event_days: Collection[date]


@dataclass
class Month:
    first: date
    stated_kg: Decimal = Decimal(0)
    read_kg: Decimal = Decimal(0)
    typed_kg: Decimal | None = None  # What the typed figure adds. None if it is not used.
    is_typed_unused: bool = False
    filled_nm3: Decimal = Decimal(0)
    is_by_factor: bool = False
    lacks: list[Message] = field(default_factory=list)
    by_day: dict[date, Decimal] = field(default_factory=lambda: defaultdict(Decimal))

    @property
    def kg(self) -> Decimal:
        return self.stated_kg + self.read_kg + (self.typed_kg or 0)

    def lack(self, what: Message) -> None:
        if what not in self.lacks:
            self.lacks.append(what)


def as_decimal(value: float) -> Decimal:
    """To the six places that a report's figures have."""
    return Decimal(f"{value:.6f}")


class Tonnage:
    def __init__(
        self,
        records: Records,
        stated: list[Stated],
        typed: Mapping[int, Decimal | None],
        amount_of: Callable[[Metered], Amount],
    ) -> None:
        self.records, self.amount_of, self.today = records, amount_of, clock.today()
        self._stated: dict[date, list[Stated]] = defaultdict(list)
        self._metered: dict[date, list[Metered]] = defaultdict(list)
        for each in stated:
            self._stated[each.day].append(each)
        for read in records.metered:
            if not read.setup.is_exempt:
                self._metered[read.day].append(read)
        self._event_days = set(records.event_days)
        self._needed = [flare for flare in records.flares if not flare.retired]
        self.months = [self._month(date(records.year, n, 1), typed.get(n)) for n in range(1, 13)]

    @property
    def kg(self) -> Decimal:
        return sum((month.kg for month in self.months), Decimal(0))

    @property
    def is_floor(self) -> bool:
        return any(month.lacks for month in self.months)

    @property
    def by_day(self) -> list[tuple[date, Decimal]]:
        return sorted(item for month in self.months for item in month.by_day.items())

    def _month(self, first: date, typed: Decimal | None) -> Month:
        month, last = Month(first), add_months(first, 1) - timedelta(1)
        days = [first + timedelta(n) for n in range(last.day)]
        outside: dict[date, list[Amount]] = {}
        has_holes = False
        for day in days:
            if day in self._stated or day in self._metered or day in self.records.totals:
                outside[day], has_hole = self._day(month, day)
                has_holes |= has_hole
        amounts = [each for found in outside.values() for each in found]
        last_read = max((day for day in days if day in self._metered), default=None)
        uncovered = next((day for day in days if not self._is_covered(day)), date.max)
        is_whole = last_read is not None and uncovered >= self.today and not has_holes
        is_whole &= not any(each.is_floor or each.is_by_factor for each in amounts)
        measured = as_decimal(sum(each.kg for each in amounts if not each.is_by_factor))
        if typed is not None and not is_whole and typed >= measured:
            # What the readings show keeps its days, so that a trigger is never dated too late.
            month.typed_kg = typed - measured
            month.by_day[min(last, self.today)] += month.typed_kg
            for day, found in outside.items():
                _add(month, day, [Amount(each.kg) for each in found if not each.is_by_factor])
            return month
        month.is_typed_unused = typed is not None
        for day, found in outside.items():
            _add(month, day, found)
        if last < self.today:
            has_holes |= uncovered <= last
        else:  # Its later files are still to come. But a year with nothing at all is no 0.
            has_holes |= uncovered < last_read if last_read else first.month == 1
        if has_holes:
            month.lack(NO_READINGS)
        return month

    def _day(self, month: Month, day: date) -> tuple[list[Amount], bool]:
        """Add the day's events. Gives the rest of its gas, and whether any of that went unread."""
        stated, metered = self._stated.get(day, []), self._metered.get(day, [])
        known = {pk for each in stated if each.kg is not None for pk in each.flares}
        blank = {pk for each in stated if each.kg is None for pk in each.flares}
        if kg := sum(each.kg for each in stated if each.kg):
            month.stated_kg += kg
            month.by_day[day] += kg
        total = self.records.totals.get(day)
        is_event = bool(total and day in self._event_days and total.is_over)
        events, outside, has_hole, lacks_figure = [], [], False, False
        for read in metered:
            setup = read.setup
            if not known.isdisjoint(setup.served):
                # A shared meter's gas cannot be divided between a report and the readings.
                lacks_figure |= not setup.answerable <= known
            elif not blank.isdisjoint(setup.served) or (
                is_event and read.peak_nm3_per_hour > setup.idle_nm3_per_hour
            ):
                events.append(self.amount_of(read))
                lacks_figure |= bool(read.missing) and day < self.today
            else:
                outside.append(self.amount_of(read))
                has_hole |= bool(read.missing) and day < self.today
        _add(month, day, events)
        # The plant's own daily total may show gas that no flare's meter does.
        if total and float(total.flow_nm3) > sum(e.flow_nm3 for e in metered) * _TOLERANCE:
            lacks_figure |= is_event and not stated
            has_hole |= not stated
        if blank:
            read_for = {
                pk for e in metered if known.isdisjoint(e.setup.served) for pk in e.setup.served
            }
            lacks_figure |= not blank <= read_for
        if lacks_figure:
            month.lack(NO_FIGURE)
        return outside, has_hole

    def _is_covered(self, day: date) -> bool:
        """Whether each flare in service has readings or a report."""
        seen = {pk for each in self._stated.get(day, ()) for pk in each.flares}
        seen = seen.union(*(each.setup.served for each in self._metered.get(day, ())))
        return all(flare.pk in seen or are_exempt([flare], day) for flare in self._needed)


def _add(month: Month, day: date, amounts: list[Amount]) -> None:
    if not amounts:
        return
    kgs, floors, filled, by_factor = zip(*amounts, strict=True)
    month.read_kg += (kg := as_decimal(sum(kgs)))
    month.by_day[day] += kg
    month.filled_nm3 += round(as_decimal(sum(filled)), 3)
    month.is_by_factor |= any(by_factor)
    if any(floors):
        month.lack(NO_ANALYSIS)
