"""A plant's year against the three triggers of an improvement plan (Art. 10)."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from django.utils import timezone

from events.compliance.metered_year import Metered, metered_year
from events.compliance.tonnage import Records, Stated, Tonnage
from events.figures.ledger import Ledger, Ledgers, unreported
from events.models import OtherFlaring, PastEvent
from events.monitoring.exemption import are_exempt
from events.monitoring.totals import DayTotal
from events.rules import regulation
from events.rules.hours import Period, split_by_day
from events.rules.messages import Message
from plants import clock
from plants.models import Flare, Plant

WARN_FROM = (2, 3)  # Two thirds: 20 days of 30


class Release(NamedTuple):
    """What one report, or one day of a past event, put out. None is not known."""

    day: date
    flow_nm3: Decimal | None
    sox_kg: Decimal | None
    nox_kg: Decimal | None
    voc_kg: Decimal | None


class PastDay(NamedTuple):
    """One day of a past event."""

    flare: Flare
    period: Period
    release: Release
    counts: bool


@dataclass(frozen=True)
class Trigger:
    name: str
    title: Message
    value: Decimal | None  # None where it cannot be worked out
    limit: Decimal
    article: int
    is_floor: bool = False  # Something is not entered, so the true value is "at least" this.
    reached_on: date | None = None
    applies: bool = True

    @property
    def is_near(self) -> bool:
        part, whole = WARN_FROM
        return self.applies and self.value is not None and self.value * whole >= self.limit * part


class Year:
    def __init__(self, ledgers: Ledgers, number: int) -> None:
        self.plant, self._ledgers, self.number = ledgers.plant, ledgers, number
        self.first, self.last = date(number, 1, 1), date(number, 12, 31)

    @property
    def ledger(self) -> Ledger:
        return self._ledgers[self.number]

    @cached_property
    def flares(self) -> dict[int, Flare]:
        return {each.pk: each for each in self.plant.flares.prefetch_related("earlier_settings")}

    def is_exempt(self, flares: Iterable[int], day: date) -> bool:
        return are_exempt([self.flares[pk] for pk in flares], day)

    @cached_property
    def unreported(self) -> list[DayTotal]:
        return unreported(self.plant, self.ledger)

    @cached_property
    def event_days(self) -> list[date]:
        """The days of field 15, and metered days over the threshold that still lack a report."""
        over = {day for day, total in self.ledger.metered.items() if total.is_over}
        burns = self.ledger.burns
        days = {b.day for b in burns if b.day in over or not self.is_exempt(b.flares, b.day)}
        return sorted(days | {each.day for each in self.unreported})

    @cached_property
    def releases(self) -> list[Release]:
        return [Release(*row[1:]) for row in self._all_amounts]

    @cached_property
    def _all_amounts(self) -> list[tuple[Any, ...]]:
        return self._amounts(*Release._fields[1:])

    def _amounts(self, *names: str) -> list[tuple[Any, ...]]:
        """Rows of flares, a day and these amounts. Decimals are slow to read, so ask for few."""
        burns, counted = (
            self.ledger.reports,
            self.plant.reports.live().filter(day__year=self.number),
        )
        reports = counted.values_list("serial", "day", *(f"counted__{name}" for name in names))
        rows = [(burns[serial].flares, *rest) for serial, *rest in reports if serial in burns]
        of_past = attrgetter("day", *names)
        rows += [
            ((each.flare.pk,), *of_past(each.release)) for each in self.past_days if each.counts
        ]
        return [row for row in rows if not self.is_exempt(*row[:2])]

    def _stated(self, name: str) -> list[Stated]:
        if "_all_amounts" not in vars(self):
            return [Stated(*row) for row in self._amounts(name)]
        column = Release._fields.index(name) + 1
        return [Stated(row[0], row[1], row[column]) for row in self._all_amounts]

    @cached_property
    def past_days(self) -> list[PastDay]:
        """A past event's amounts are spread over its days by time. A report on the day wins."""
        reported = {(flare, b.day) for b in self.ledger.reports.values() for flare in b.flares}
        events = PastEvent.objects.filter(
            flare__plant=self.plant, start__year__lte=self.number, end__year__gte=self.number
        )
        days = []
        for event in events.prefetch_related("flare"):
            minutes = (event.end - event.start) // timedelta(minutes=1)
            start, end = timezone.localtime(event.start), timezone.localtime(event.end)
            # An event of no length has all of its amounts on its day.
            instant = start.date(), (start.hour * 60 + start.minute,) * 2
            for day, (first, last) in list(split_by_day(start, end)) or [instant]:
                if day.year == self.number:
                    shares = (
                        a * (last - first) / minutes if a and minutes else a for a in event.amounts
                    )
                    counts = (event.flare_id, day) not in reported
                    days.append(PastDay(event.flare, (first, last), Release(day, *shares), counts))
        return days

    @cached_property
    def months(self) -> list[OtherFlaring]:
        return list(self.plant.other_flaring.filter(month__year=self.number))

    @cached_property
    def records(self) -> Records:
        totals = self.ledger.metered
        metered = metered_year(self.plant, self.number, self.flares) if totals else []
        return Records(self.number, self.flares.values(), metered, totals, self.event_days)

    @cached_property
    def voc_tonnage(self) -> Tonnage:
        typed = {each.month.month: each.voc_kg for each in self.months}
        return Tonnage(self.records, self._stated("voc_kg"), typed, Metered.voc)

    @cached_property
    def so2_tonnage(self) -> Tonnage:
        typed = {each.month.month: each.so2_kg for each in self.months}
        return Tonnage(self.records, self._stated("sox_kg"), typed, Metered.sox)

    @cached_property
    def days(self) -> Trigger:
        rule = regulation.TRIGGER_DAYS
        limit = rule.of(self.plant.kind)
        return Trigger(
            "days",
            Message("Event days"),
            Decimal(len(self.event_days)),
            limit,
            rule.article,
            reached_on=_reached(((day, Decimal(1)) for day in self.event_days), limit),
        )

    @cached_property
    def voc(self) -> Trigger:
        rule, tonnage = regulation.TRIGGER_VOC_KG, self.voc_tonnage
        return self._amended(
            rule,
            "voc",
            Message("VOCs from all flaring (kg)"),
            tonnage.kg,
            is_floor=tonnage.is_floor,
            reached_on=_reached(tonnage.by_day, rule.of(self.plant.kind)),
        )

    @cached_property
    def so2(self) -> Trigger | None:
        """A refinery's SO₂ for the crude it ran. It triggers on 1 January of the next year."""
        if self.plant.kind != Plant.Kind.REFINERY:
            return None
        rule = regulation.TRIGGER_SO2_KG_PER_MILLION_BARRELS
        with_crude = {
            m.month.month: m.crude_barrels for m in self.months if m.crude_barrels is not None
        }
        barrels = sum(with_crude.values())
        is_over = clock.today() > self.last
        # Without every month's crude, a finished year's ratio could be too high as well as too low.
        ratio = None
        if barrels and (len(with_crude) == 12 or not is_over):
            kg = (each.kg for each in self.so2_tonnage.months if each.first.month in with_crude)
            ratio = sum(kg, Decimal(0)) * 1_000_000 / barrels
        is_reached = is_over and ratio is not None and ratio >= rule.of(self.plant.kind)
        return self._amended(
            rule,
            "so2",
            Message("SO₂ per million barrels of crude in %(year)s (kg)", year=self.number),
            ratio,
            is_floor=self.so2_tonnage.is_floor,
            reached_on=self.last + timedelta(1) if is_reached else None,
        )

    def _amended(
        self,
        rule: regulation.Limit,
        name: str,
        title: Message,
        value: Decimal | None,
        *,
        is_floor: bool,
        reached_on: date | None,
    ) -> Trigger:
        """A trigger of the 2023 text cannot fall before that text binds the plant."""
        since = self.plant.amended_rules_from
        applies = since.year <= (reached_on or self.last).year
        day = max(reached_on, since) if reached_on and applies else None
        return Trigger(
            name,
            title,
            value,
            rule.of(self.plant.kind),
            rule.article,
            is_floor,
            day if day and day <= clock.today() else None,
            applies,
        )


def _reached(amounts: Iterable[tuple[date, Decimal]], limit: Decimal) -> date | None:
    total = Decimal(0)
    for day, amount in amounts:
        total += amount
        if total >= limit:
            return day
    return None
