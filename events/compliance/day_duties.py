"""Which duties an event brings, when each is due, and whether it is done."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from events.compliance.duty import OF_A_DAY, Duty
from events.compliance.event_days import Event
from events.compliance.outlook import Outlook
from events.models import DutyKind, PlannedFlaring
from events.rules import deadlines, regulation
from events.rules.regulation import Deadline
from plants import clock


class _Record(NamedTuple):
    at: datetime
    how: str = ""
    flares: list[int] | None = None
    was_missed: bool = False


class DayDuties:
    """An event has each duty once. Sampling and filing stay open until every flare has its own."""

    def __init__(self, outlook: Outlook, events: Iterable[Event]) -> None:
        self.outlook, self.plant = outlook, outlook.plant
        self.events = [event for event in events if event.is_event]

    @cached_property
    def _records(self) -> dict[tuple[date, str], _Record]:
        records = self.plant.duty_records.filter(day__in=[event.day for event in self.events])
        rows = records.values_list("day", "kind", "done_at", "how", "flares", "was_missed")
        return {row[:2]: _Record(*row[2:]) for row in rows}

    @cached_property
    def _planned(self) -> list[PlannedFlaring]:
        return list(self.plant.planned_flaring.filter(last_day__gte=self.events[0].day))

    def all(self) -> list[Duty]:
        return [duty for event in self.events for duty in self.of(event)]

    def open(self) -> list[Duty]:
        return [duty for event in self.events for duty in self.of(event, only_open=True)]

    def of(self, event: Event, *, only_open: bool = False) -> Iterator[Duty]:
        """Nearly everything is done, so with `only_open` that is struck off before any deadline."""
        # The plant saw to an event that it filed on paper, but for any flare that it left out.
        is_on_paper = event.has_past_event and not event.reports
        if is_on_paper and not event.lacks_a_report:
            return
        for kind in [DutyKind.FILE] if is_on_paper else OF_A_DAY:
            done, lacking = self._done(event, kind)
            if (done and only_open) or not (deadline := self._deadline(event, kind)):
                continue
            start = self._start(event, kind) if deadline.span else clock.moment(event.day)
            is_partial = lacking and lacking != event.flare_ids
            yield Duty(
                self.plant.control_no,
                kind,
                event.day,
                deadline,
                deadlines.due(deadline, start),
                done_at=done.at if done else None,
                how=done.how if done else "",
                flares=self._names(lacking) if is_partial else "",
                was_missed=bool(done and done.was_missed),
            )

    def _names(self, flares: set[int]) -> str:
        return ", ".join(sorted(self.outlook.flares[pk].code for pk in flares))

    def _done(self, event: Event, kind: DutyKind) -> tuple[_Record | None, set[int]]:
        """When it was done, or else the flares that it waits for."""
        if kind == DutyKind.FILE:
            unfiled = {pk for each in event.reports if not each.filed_on for pk in each.flares}
            if unfiled or event.lacks_a_report:
                return None, unfiled | {flare.pk for flare in event.unreported}
            last = max(each.filed_on for each in event.reports if each.filed_on)
            return _Record(clock.moment(last)), set()
        record = self._records.get((event.day, kind))
        return self._sampled(event, record) if kind == DutyKind.SAMPLE else (record, set())

    def _sampled(self, event: Event, record: _Record | None) -> tuple[_Record | None, set[int]]:
        lacking, times = self._to_sample(event), []
        for report in event.reports:
            if report.sampled_at:
                lacking -= set(report.flares)
                times.append(report.sampled_at)
        if record and record.was_missed and times and not lacking:
            record = None  # The reports have since shown every sample.
        if record:
            lacking = set() if record.flares is None else lacking - set(record.flares)
        if lacking and (event.flare_ids or not record):
            return None, lacking
        return record or (_Record(min(times)) if times else None), set()

    def _to_sample(self, event: Event) -> set[int]:
        """A plant's daily total could be any of its flares'."""
        flares = event.flare_ids or {pk for pk, f in self.outlook.flares.items() if not f.retired}
        return (
            set(flares) if self._is_triggered(event.day) else self._unmonitored(flares, event.day)
        )

    def _unmonitored(self, flares: set[int], day: date) -> set[int]:
        return {pk for pk in flares if not self.outlook.flares[pk].settings_on(day).has_monitor}

    def _is_triggered(self, day: date) -> bool:
        binds = self._binds(regulation.SAMPLE_AFTER_TRIGGER, day)
        return binds and self.outlook.was_triggered_by(day)

    def _binds(self, deadline: Deadline, day: date) -> bool:
        return regulation.in_force(deadline, day, self.plant.amended_rules_from)

    def _deadline(self, event: Event, kind: DutyKind) -> Deadline | None:
        """None if the event does not bring this duty."""
        day = event.day
        match kind:
            case DutyKind.SAMPLE:
                if self._unmonitored(flares := self._to_sample(event), day):
                    return regulation.SAMPLE
                return regulation.SAMPLE_AFTER_TRIGGER if flares else None
            case DutyKind.HOTLINE:
                is_owed = (
                    self._binds(regulation.HOTLINE, day) and self._unplanned(event) is not None
                )
                return regulation.HOTLINE if is_owed else None
            case DutyKind.FILE:
                return self.outlook.filing_deadline(day)
        return regulation.NOTIFY if kind == DutyKind.NOTIFY else regulation.PUBLISH

    def _start(self, event: Event, kind: DutyKind) -> datetime:
        unplanned = self._unplanned(event) if kind == DutyKind.HOTLINE else None
        return clock.moment(event.day, max(event.start, unplanned or 0))

    def _unplanned(self, event: Event) -> int | None:
        """The minute at which use that nobody announced began: an emergency, or before the hour."""
        day = event.day
        plans = [p.start for p in self._planned if day <= p.last_day]
        if not (covering := [start for start in plans if start < clock.moment(day, 24 * 60)]):
            return 0
        starts = [(start, r.is_emergency) for r in event.reports for start, _ in r.periods]
        starts += [(0, True) for each in event.reports if each.is_emergency and not each.periods]
        if event.is_carried_over:
            starts.append((0, False))
        if event.metered and event.is_over and event.metered.crossed_at is not None:
            starts.append((event.start, False))
        return min(
            (at for at, is_sudden in starts if is_sudden or clock.moment(day, at) < min(covering)),
            default=None,
        )
