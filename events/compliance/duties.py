"""A plant's duties, derived from its reports, meters and plans. Each event day has each once."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from django.db.models import Min
from django.urls import reverse
from django.utils import timezone

from events import metering
from events.compliance.outlook import Outlook
from events.models import DutyKind, DutyRecord, ImprovementPlan, PlannedFlaring
from events.rules import deadlines, regulation
from events.rules.regulation import Deadline
from plants import clock

RECORDED = (
    DutyKind.NOTIFY,
    DutyKind.SAMPLE,
    DutyKind.HOTLINE,
    DutyKind.PUBLISH,
    DutyKind.PLANNED_HOTLINE,
)
"""The duties that a DutyRecord closes. The others close when their filing is recorded."""


@dataclass(frozen=True)
class Duty:
    control_no: str
    kind: DutyKind
    day: date  # The event's, the planned flaring's first, or the improvement plan's trigger
    deadline: Deadline
    due: datetime
    done_at: datetime | None = None
    how: str = ""

    @property
    def is_overdue(self) -> bool:
        return not self.done_at and clock.now() > self.due

    @property
    def was_late(self) -> bool:
        return bool(self.done_at and self.done_at > self.due)

    @property
    def is_due_on_holiday(self) -> bool:
        return not self.deadline.span and deadlines.is_holiday(self.due.date())

    @property
    def url(self) -> str:
        """The page that shows this duty."""
        if self.kind in (DutyKind.FILE_PLAN, DutyKind.FOLD_PLAN):
            return reverse("improvement", args=[self.control_no])
        return reverse("day", args=[self.control_no, self.day])

    @property
    def is_recorded(self) -> bool:
        return self.kind in RECORDED

    @property
    def action_url(self) -> str:
        """The page on which it is done, or recorded as done."""
        if self.is_recorded:
            return reverse("duty", args=[self.control_no, self.day, self.kind])
        if self.kind == DutyKind.FILE:
            return reverse("file-day", args=[self.control_no, self.day])
        return self.url


class _Report(NamedTuple):
    serial: int
    day: date
    periods: list[list[int]]
    sampled_minute: int | None
    filed_on: date | None  # Of its first filing


class _Done(NamedTuple):
    at: datetime
    how: str = ""


class Duties:
    """The duties of the days from `first` to `last`."""

    def __init__(self, outlook: Outlook, first: date, last: date = date.max) -> None:
        self.outlook, self.plant, self.first, self.last = outlook, outlook.plant, first, last

    @cached_property
    def _reports(self) -> dict[date, list[_Report]]:
        live = self.plant.reports.filter(day__range=(self.first, self.last), counted__isnull=False)
        rows = live.annotate(first_filed_on=Min("versions__filed_on"))
        by_day = defaultdict(list)
        for row in rows.values_list(
            "serial", "day", "counted__periods", "counted__sampled_minute", "first_filed_on"
        ):
            by_day[row[1]].append(_Report(*row))
        return dict(by_day)

    @cached_property
    def _records(self) -> dict[tuple[date, str], _Done]:
        records = DutyRecord.objects.filter(plant=self.plant, day__range=(self.first, self.last))
        rows = records.values_list("day", "kind", "done_at", "how")
        return {(day, kind): _Done(at, how) for day, kind, at, how in rows}

    @cached_property
    def _planned(self) -> list[PlannedFlaring]:
        return list(self.plant.planned_flaring.filter(last_day__gte=self.first))

    @cached_property
    def _monitored(self) -> dict[int, bool]:
        return dict(self.plant.flares.values_list("pk", "has_monitor"))

    @cached_property
    def event_days(self) -> list[date]:
        """Days with a report, drafts too, or over the threshold. Past events have no duties."""
        years = range(self.first.year, min(self.last, clock.today()).year + 1)
        metered = [each.day for year in years for each in self.outlook.year(year).unreported]
        return sorted({*self._reports, *(d for d in metered if self.first <= d <= self.last)})

    def all(self) -> list[Duty]:
        return self._collect(with_done=True)

    def open(self) -> list[Duty]:
        return self._collect(with_done=False)

    def _collect(self, *, with_done: bool) -> list[Duty]:
        duties = [duty for duty in self._of_planned() if with_done or not duty.done_at]
        for day in self.event_days:
            owed = [each for each in self._owed(day) if with_done or not each[2]]
            # Finding the crossing means reading the day's meters, so only when it matters.
            timed = any(deadline.span for _, deadline, _ in owed)
            start = self._start(day) if timed else clock.moment(day)
            duties += [self._duty(kind, day, rule, start, done) for kind, rule, done in owed]
        return sorted(duties, key=lambda duty: duty.due)

    def _duty(
        self, kind: DutyKind, day: date, deadline: Deadline, start: datetime, done: _Done | None
    ) -> Duty:
        due = deadlines.due(deadline, start)
        return Duty(self.plant.control_no, kind, day, deadline, due, *done or ())

    def _binds(self, deadline: Deadline, day: date) -> bool:
        return regulation.in_force(deadline, day, self.plant.amended_rules_from)

    def _owed(self, day: date) -> Iterator[tuple[DutyKind, Deadline, _Done | None]]:
        reports, records = self._reports.get(day, []), self._records
        yield DutyKind.NOTIFY, regulation.NOTIFY, records.get((day, DutyKind.NOTIFY))

        if sampling := self._sampling(day):
            times = [each.sampled_minute for each in reports if each.sampled_minute is not None]
            done = records.get((day, DutyKind.SAMPLE))
            if times and not done:
                done = _Done(clock.moment(day, min(times)))
            yield DutyKind.SAMPLE, sampling, done

        is_planned = any(timezone.localdate(p.start) <= day <= p.last_day for p in self._planned)
        if self._binds(regulation.HOTLINE, day) and not is_planned:
            yield DutyKind.HOTLINE, regulation.HOTLINE, records.get((day, DutyKind.HOTLINE))

        yield DutyKind.PUBLISH, regulation.PUBLISH, records.get((day, DutyKind.PUBLISH))

        pending = self.outlook.is_plan_pending(day)
        filed = [each.filed_on for each in reports if each.filed_on]
        yield (
            DutyKind.FILE,
            regulation.FILE_WHILE_PLAN_PENDING if pending else regulation.FILE,
            _on(max(filed)) if reports and len(filed) == len(reports) else None,
        )

    def _sampling(self, day: date) -> Deadline | None:
        burns = self.outlook.ledgers[day.year].reports
        serials = [each.serial for each in self._reports.get(day, []) if each.serial in burns]
        flares = [flare for serial in serials for flare in burns[serial].flares]
        if not flares:
            burning = self.plant.meter_days.filter(day=day, flow_nm3__gt=0, flare__isnull=False)
            flares = list(burning.values_list("flare", flat=True)) or list(self._monitored)
        if not all(self._monitored[flare] for flare in flares):
            return regulation.SAMPLE
        rule = regulation.SAMPLE_AFTER_TRIGGER
        return rule if self._binds(rule, day) and self.outlook.was_triggered_by(day) else None

    def _start(self, day: date) -> datetime:
        """When the threshold was crossed if the meters say, else when the flaring began."""
        threshold = regulation.event_threshold_nm3(self.plant.kind, day)
        minute = metering.crossed_at(metering.readings_on(self.plant, day), threshold)
        if minute is None:
            periods = [period for each in self._reports.get(day, []) for period in each.periods]
            minute = min((start for start, _ in periods), default=0)
        return clock.moment(day, minute)

    def _of_planned(self) -> Iterator[Duty]:
        rule, kind = regulation.HOTLINE_PLANNED, DutyKind.PLANNED_HOTLINE
        for planned in self._planned:
            start = timezone.localtime(planned.start)
            day = start.date()
            if day <= self.last and self._binds(rule, day):
                record = self.plant.duty_records.filter(day=day, kind=kind).first()
                done = _Done(record.done_at, record.how) if record else None
                yield self._duty(kind, day, rule, start, done)


def _on(day: date) -> _Done:
    return _Done(clock.moment(day))


def of_plan(plan: ImprovementPlan) -> list[Duty]:
    """Filing an improvement plan and, once it is approved, folding it into the usage plan."""
    steps = [
        (DutyKind.FILE_PLAN, regulation.FILE_IMPROVEMENT_PLAN, plan.triggered_on, plan.filed_on)
    ]
    rule = regulation.FOLD_IMPROVEMENT_PLAN
    if plan.approved_on and regulation.in_force(
        rule, plan.approved_on, plan.plant.amended_rules_from
    ):
        steps.append((DutyKind.FOLD_PLAN, rule, plan.approved_on, plan.folded_on))
    return [
        Duty(
            plan.plant.control_no,
            kind,
            plan.triggered_on,
            deadline,
            deadlines.due(deadline, clock.moment(since)),
            clock.moment(done_on) if done_on else None,
        )
        for kind, deadline, since, done_on in steps
    ]


def on_day(outlook: Outlook, day: date) -> list[Duty]:
    return Duties(outlook, day, day).all()


def done(outlook: Outlook) -> list[Duty]:
    """What was done in the watched years, and for any improvement plan."""
    duties = Duties(outlook, date(outlook.watched[0], 1, 1)).all()
    duties += [duty for plan in outlook.plans for duty in of_plan(plan)]
    return [duty for duty in duties if duty.done_at]


def outstanding(outlook: Outlook) -> list[Duty]:
    """Everything not yet done, earliest due first: the watched years, and older unfiled days."""
    first = date(outlook.watched[0], 1, 1)
    duties = Duties(outlook, first).open()
    unfiled = outlook.plant.reports.filter(
        day__range=(date.min, first - timedelta(1)), counted__filed_on=None, counted__isnull=False
    )
    for day in sorted(set(unfiled.values_list("day", flat=True))):
        duties += Duties(outlook, day, day).open()
    duties += [duty for plan in outlook.plans for duty in of_plan(plan) if not duty.done_at]
    return sorted(dict.fromkeys(duties), key=lambda duty: duty.due)
