"""Which duties an event day brings, and when each is due. A day has each at most once."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from django.db.models import Min, QuerySet
from django.utils import timezone

from events.compliance.duty import OF_A_DAY, Duty
from events.compliance.outlook import Outlook
from events.figures.sampling import is_while_burning
from events.models import DutyKind, DutyRecord, PlannedFlaring
from events.monitoring.days import plant_days
from events.rules import deadlines, regulation
from events.rules.regulation import Deadline
from plants import clock
from plants.models import Flare


class _Report(NamedTuple):
    serial: int
    periods: list[list[int]]
    sampled_minute: int | None
    sampled_day: date | None
    filed_on: date | None  # Of its first filing

    def sampled_while_burning(self, plant_id: int, day: date) -> tuple[date, int] | None:
        """A time outside the flaring may be that of another event's sample."""
        minute = self.sampled_minute
        if minute is None or not is_while_burning(
            plant_id, day, self.periods, self.sampled_day, minute
        ):
            return None
        return self.sampled_day or day, minute


class _Done(NamedTuple):
    at: datetime
    how: str = ""


class DayDuties:
    """Of days with a report, drafts too, or over the threshold. Past events have no duties."""

    def __init__(self, outlook: Outlook, days: Iterable[date]) -> None:
        self.outlook, self.plant, self.days = outlook, outlook.plant, sorted(days)

    @cached_property
    def _reports(self) -> dict[date, list[_Report]]:
        rows = self.plant.reports.live().filter(day__in=self.days)
        by_day = defaultdict(list)
        columns = "serial", "counted__periods", "counted__sampled_minute", "counted__sampled_day"
        for day, *row in rows.values_list("day", *columns, Min("versions__filed_on")):
            by_day[day].append(_Report(*row))
        return dict(by_day)

    @cached_property
    def _done_by_reports(self) -> dict[tuple[date, str], tuple[date, int]]:
        """The day and minute of each sampling and filing that the reports show."""
        done: dict[tuple[date, str], tuple[date, int]] = {}
        for day, reports in self._reports.items():
            sampled = (each.sampled_while_burning(self.plant.pk, day) for each in reports)
            if times := list(filter(None, sampled)):
                done[day, DutyKind.SAMPLE] = min(times)
            filed = [each.filed_on for each in reports if each.filed_on]
            if len(filed) == len(reports):
                done[day, DutyKind.FILE] = max(filed), 0
        return done

    @property
    def _records(self) -> QuerySet[DutyRecord]:
        return self.plant.duty_records.filter(day__in=self.days)

    @cached_property
    def _burning(self) -> dict[date, list[int]]:
        """The flares that the meters show burning, on the event days that have no report."""
        days = plant_days(self.plant, [day for day in self.days if day not in self._reports])
        return {
            day: [flare.pk for outlet in metered.burning for flare in outlet.flares]
            for day, metered in days.items()
        }

    @cached_property
    def _planned(self) -> list[PlannedFlaring]:
        return list(self.plant.planned_flaring.filter(last_day__gte=self.days[0]))

    @cached_property
    def _flares(self) -> dict[int, Flare]:
        return {each.pk: each for each in self.plant.flares.prefetch_related("earlier_settings")}

    def all(self) -> list[Duty]:
        done = {key: _Done(clock.moment(*at)) for key, at in self._done_by_reports.items()}
        for day, kind, at, how in self._records.values_list("day", "kind", "done_at", "how"):
            done[day, kind] = _Done(at, how)
        return self._of_days([(day, kind) for day in self.days for kind in OF_A_DAY], done)

    def open(self) -> list[Duty]:
        """Nearly everything is done, so that is struck off before any deadline is worked out."""
        done = {*self._done_by_reports, *self._records.values_list("day", "kind")}
        wanted = [(day, kind) for day in self.days for kind in OF_A_DAY if (day, kind) not in done]
        return self._of_days(wanted, {})

    def _of_days(
        self, wanted: list[tuple[date, DutyKind]], done: dict[tuple[date, str], _Done]
    ) -> list[Duty]:
        owed = [(day, kind, rule) for day, kind in wanted if (rule := self._deadline(day, kind))]
        # Finding the crossing means reading the day's meters, so only where it matters.
        starts = self._starts({day for day, _, rule in owed if rule.span})
        return [
            self._duty(
                kind, day, rule, clock.moment(day, starts.get(day, 0)), done.get((day, kind))
            )
            for day, kind, rule in owed
        ]

    def _duty(
        self, kind: DutyKind, day: date, deadline: Deadline, start: datetime, done: _Done | None
    ) -> Duty:
        due = deadlines.due(deadline, start)
        return Duty(self.plant.control_no, kind, day, deadline, due, *done or ())

    def _binds(self, deadline: Deadline, day: date) -> bool:
        return regulation.in_force(deadline, day, self.plant.amended_rules_from)

    def _deadline(self, day: date, kind: DutyKind) -> Deadline | None:
        """None if the day does not bring this duty."""
        match kind:
            case DutyKind.SAMPLE:
                return self._sampling(day)
            case DutyKind.HOTLINE:
                is_owed = self._binds(regulation.HOTLINE, day) and not self._is_planned(day)
                return regulation.HOTLINE if is_owed else None
            case DutyKind.FILE:
                pending = self.outlook.is_plan_pending(day)
                return regulation.FILE_WHILE_PLAN_PENDING if pending else regulation.FILE
        return regulation.NOTIFY if kind == DutyKind.NOTIFY else regulation.PUBLISH

    def _is_planned(self, day: date) -> bool:
        return any(day <= p.last_day and timezone.localdate(p.start) <= day for p in self._planned)

    def _sampling(self, day: date) -> Deadline | None:
        burns = self.outlook.ledgers[day.year].reports
        serials = [each.serial for each in self._reports.get(day, []) if each.serial in burns]
        flares = [flare for serial in serials for flare in burns[serial].flares]
        flares = flares or self._burning.get(day) or list(self._flares)
        if not all(self._flares[flare].settings_on(day).has_monitor for flare in flares):
            return regulation.SAMPLE
        rule = regulation.SAMPLE_AFTER_TRIGGER
        return rule if self._binds(rule, day) and self.outlook.was_triggered_by(day) else None

    def _starts(self, days: Collection[date]) -> dict[date, int]:
        """The minute of crossing the threshold if the meters say, else when the flaring began."""
        starts = {}
        for day in days:
            begun = (start for each in self._reports.get(day, []) for start, _ in each.periods)
            starts[day] = min(begun, default=0)
        for day, metered in plant_days(self.plant, days).items():
            if (minute := metered.crossed_at) is not None:
                starts[day] = minute
        return starts
