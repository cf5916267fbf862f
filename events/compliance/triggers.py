"""A plant's year against the three triggers of an improvement plan (Art. 10)."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from django.utils import timezone

from events.figures.ledger import Ledger, Ledgers, unreported
from events.models import OtherFlaring, PastEvent
from events.monitoring.exemption import are_exempt
from events.monitoring.totals import DayTotal
from events.rules import regulation
from events.rules.deadlines import add_months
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
        return [Release(*row) for row in self._amounts(*Release._fields[1:])]

    def _amounts(self, *names: str) -> list[tuple[Any, ...]]:
        """Rows of a day and these amounts. Decimals are slow to read, so ask for few, once."""
        if "releases" in vars(self):
            return list(map(attrgetter("day", *names), self.releases))
        exempt = [n for n, b in self.ledger.reports.items() if self.is_exempt(b.flares, b.day)]
        counted = self.plant.reports.live().filter(day__year=self.number).exclude(serial__in=exempt)
        past = [
            each.release
            for each in self.past_days
            if each.counts and not self.is_exempt([each.flare.pk], each.release.day)
        ]
        return [
            *counted.values_list("day", *(f"counted__{name}" for name in names)),
            *map(attrgetter("day", *names), past),
        ]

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

    def _lacks(self, own: list[tuple[Any, ...]], other_field: str) -> bool:
        """Whether an event's figure, or that of a month which has ended, is missing."""
        entered = {m.month.month for m in self.months if getattr(m, other_field) is not None}
        today = clock.today()
        ended = range(1, 13 if today > self.last else max(today.month, 2))
        has_blank = any(amount is None for _, amount in own)
        return bool(self.unreported) or has_blank or not entered.issuperset(ended)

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
        """A month's flaring outside events counts on the month's last day."""
        rule = regulation.TRIGGER_VOC_KG
        limit = rule.of(self.plant.kind)
        own = self._amounts("voc_kg")
        amounts = [(day, kg) for day, kg in own if kg]
        amounts += [
            (min(add_months(each.month, 1) - timedelta(1), clock.today()), each.voc_kg)
            for each in self.months
            if each.voc_kg
        ]
        return self._amended(
            rule,
            "voc",
            Message("VOCs from all flaring (kg)"),
            sum((kg for _, kg in amounts), Decimal(0)),
            is_floor=self._lacks(own, "voc_kg"),
            reached_on=_reached(sorted(amounts), limit),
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
        own = self._amounts("sox_kg")
        barrels = sum(with_crude.values())
        is_over = clock.today() > self.last
        # Without every month's crude, a finished year's ratio could be too high as well as too low.
        ratio = None
        if barrels and (len(with_crude) == 12 or not is_over):
            kg = [amount for day, amount in own if day.month in with_crude]
            kg += [each.so2_kg for each in self.months if each.month.month in with_crude]
            ratio = sum(filter(None, kg), Decimal(0)) * 1_000_000 / barrels
        is_reached = is_over and ratio is not None and ratio >= rule.of(self.plant.kind)
        return self._amended(
            rule,
            "so2",
            Message("SO₂ per million barrels of crude in %(year)s (kg)", year=self.number),
            ratio,
            is_floor=self._lacks(own, "so2_kg"),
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
