"""An event is a plant's day of flaring: what burned, at which flare, when, and how it is reported.

Nothing here is stored. A person's mark or record answers only the facts that they saw.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import Count, Min, Q

from events.compliance.outlook import Outlook
from events.figures.sampling import is_while_burning
from events.models import EDITABLE, DutyKind, NonEvent
from events.monitoring.days import PlantDay, plant_days
from events.monitoring.totals import DayTotal
from events.monitoring.verdicts import burns_at_midnight, is_over_with
from plants import clock
from plants.models import Flare, Use

# How far back a log reaches. Older flaring is a preparer's to enter: a slip in a date must not
# open weeks of drafts.
REACH = timedelta(days=7)


class Burning(NamedTuple):
    """What one live report says, by the version that counts."""

    serial: int
    flares: tuple[int, ...]
    periods: list[list[int]]
    flow_nm3: Decimal | None
    is_emergency: bool
    sampled_at: datetime | None  # If that was while it burned
    filed_on: date | None  # Of its first filing


@dataclass
class Event:
    day: date
    reports: list[Burning] = field(default_factory=list)
    # Flares that burned, by the meters or by last night's log, and have no report or past event.
    unreported: list[Flare] = field(default_factory=list)
    total: DayTotal | None = None
    metered: PlantDay | None = None
    is_carried_over: bool = False  # A flaring logged on an earlier day has not been stopped.
    has_past_event: bool = False  # The plant answered for the day before it used this system.
    mark: NonEvent | None = None  # Even one that newer facts have overtaken
    disproved: list[int] = field(default_factory=list)  # Logs that the flow shows to be no event

    @property
    def is_marked(self) -> bool:
        """Whether someone's "not an event" still stands."""
        return bool(self.mark and not self.reports and self.mark.answers(self.total))

    @property
    def is_over(self) -> bool:
        return bool(self.total and self.total.is_over)

    @property
    def is_over_with_reports(self) -> bool:
        """A typed flow can make an event of a day that the meters alone do not."""
        if self.is_over or not (self.metered and self.reports):
            return self.is_over
        flows = ((each.flares, each.flow_nm3) for each in self.reports if each.flow_nm3)
        return is_over_with(self.metered, flows)

    @property
    def is_event(self) -> bool:
        return bool(self.reports) or (not self.is_marked and (self.is_over or self.is_carried_over))

    @property
    def lacks_a_report(self) -> bool:
        """A plant's daily total names no flare, so any report answers it."""
        is_answered = self.reports or self.has_past_event
        return self.is_event and bool(self.unreported or not is_answered)

    @property
    def flare_ids(self) -> set[int]:
        reported = {flare for report in self.reports for flare in report.flares}
        return reported | {flare.pk for flare in self.unreported}

    @cached_property
    def start(self) -> int:
        """The minute of crossing the threshold if the meters say, else when the flaring began."""
        if self.is_over and self.metered and (minute := self.metered.crossed_at) is not None:
            return minute
        starts = (start for report in self.reports for start, _ in report.periods)
        return 0 if self.is_carried_over else min(starts, default=0)


def events_on(outlook: Outlook, days: Collection[date]) -> list[Event]:
    """One for each of the days, in order, whether or not it turns out to be an event."""
    plant, events = outlook.plant, {day: Event(day) for day in sorted(days)}
    for day, report in _reports(outlook, days):
        if report.serial in outlook.ledgers[day.year].disproved:
            events[day].disproved.append(report.serial)
        else:
            events[day].reports.append(report)
    for mark in plant.non_events.filter(day__in=days):
        events[mark.day].mark = mark
    past: dict[date, set[int]] = defaultdict(set)
    for year in {day.year for day in days}:
        for burn in outlook.ledgers[year].past:
            past[burn.day].update(burn.flares)
    carried, metered = _carried_over(outlook), plant_days(plant, days)
    for day, event in events.items():
        event.has_past_event, event.is_carried_over = day in past, day in carried
        event.total, event.metered = outlook.ledgers[day.year].metered.get(day), metered.get(day)
        burned = {outlook.flares[pk] for pk in carried.get(day, set()) - past.get(day, set())}
        if event.metered and event.is_over_with_reports:
            for outlet in event.metered.burning:
                if past.get(day, set()).isdisjoint(flare.pk for flare in outlet.served):
                    burned.update(outlet.flares)
        covered = {flare for report in event.reports for flare in report.flares}
        if event.is_event:
            event.unreported = sorted((f for f in burned if f.pk not in covered), key=str)
    return list(events.values())


def _reports(outlook: Outlook, days: Collection[date]) -> Iterable[tuple[date, Burning]]:
    reports = outlook.plant.reports.live().filter(day__in=days).order_by("serial")
    flares = defaultdict(list)
    for serial, flare in reports.values_list("serial", "flare_days__flare"):
        flares[serial].append(flare)
    names = "periods", "flow_nm3", "use", "sampled_day", "sampled_minute"
    counted = (f"counted__{name}" for name in names)
    rows = reports.values_list("day", "serial", *counted, Min("versions__filed_on"))
    for day, serial, periods, flow, use, sampled_day, minute, filed_on in rows:
        sampled_at = None
        if minute is not None and is_while_burning(
            outlook.plant.pk, day, periods, sampled_day, minute
        ):
            sampled_at = clock.moment(sampled_day or day, minute)
        own = tuple(flares[serial])
        yield day, Burning(serial, own, periods, flow, use == Use.EMERGENCY, sampled_at, filed_on)


def _carried_over(outlook: Outlook) -> dict[date, set[int]]:
    """The flares on each day within the reach of a flaring that has no end.

    Time alone does not close them: an old log's days stay until a preparer takes it up.
    """
    today, carried = clock.today(), defaultdict(set)
    is_untouched = Q(latest__authors=None, day__year__gte=outlook.watched[0])
    drafts = outlook.plant.reports.live().filter(
        Q(day__gte=today - REACH) | is_untouched, day__lt=today, latest__state__in=EDITABLE
    )
    for first, periods, flare in drafts.values_list("day", "latest__periods", "flare_days__flare"):
        if all(end is not None for _, end in periods):
            continue
        for day in (first + timedelta(n) for n in range(min(today - first, REACH).days + 1)):
            quiet = outlook.ledgers[day.year].quiet_outlets(day, [flare])
            if quiet and not burns_at_midnight(quiet[0]):
                break
            if day > first and not quiet:
                carried[day].add(flare)
    return dict(carried)


def watched_days(outlook: Outlook) -> set[date]:
    """Every day that may be an event in the watched years, and older days with work in hand."""
    recent = outlook.plant.reports.live().filter(day__year__in=outlook.watched)
    return unsettled_days(outlook).union(recent.values_list("day", flat=True))


def unsettled_days(outlook: Outlook) -> set[date]:
    """The same, less the typed days that are filed and have every record. Most days are."""
    days, first = set(_carried_over(outlook)), date(outlook.watched[0], 1, 1)
    records = outlook.plant.duty_records.filter(day__gte=first)
    sampled = dict(records.filter(kind=DutyKind.SAMPLE).values_list("day", "flares"))
    for ledger in map(outlook.ledgers.__getitem__, outlook.watched):
        days.update(day for day, total in ledger.metered.items() if total.is_over)
        for burn in ledger.reports.values():
            flares = sampled.get(burn.day, [])
            is_sampled = flares is None or set(burn.flares) <= set(flares)
            if burn.day in ledger.metered or not is_sampled:  # Another flare may have been read.
                days.add(burn.day)
    told = [DutyKind.NOTIFY, DutyKind.HOTLINE, DutyKind.PUBLISH]
    counts = records.filter(kind__in=told).values("day").annotate(n=Count("pk"))
    lacking = Q(counted__filed_on=None) | ~Q(day__in=counts.filter(n=len(told)).values("day"))
    unsettled = outlook.plant.reports.live().filter(lacking, day__gte=first)
    days.update(version.report.day for version in outlook.in_hand)
    return days.union(unsettled.values_list("day", flat=True))
