"""The recurring duties that a plant has turned on: what each is about, and when it is next due."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.db.models import Max, Q
from django.db.models.functions import Coalesce
from django.urls import reverse

from events.compliance.duty import Duty
from events.compliance.outlook import Outlook
from events.models import DutyKind, RoutineRecord
from events.rules import deadlines, regulation
from plants import clock
from plants.models import Flare, FlareSettings, Plan

RULES = {
    DutyKind.QUARTERLY_RETURN: regulation.QUARTERLY_RETURN,
    DutyKind.GAS_TEST: regulation.GAS_TEST,
    DutyKind.CALIBRATE_PILOT: regulation.CALIBRATION,
    DutyKind.CALIBRATE_SEAL: regulation.CALIBRATION,
    DutyKind.CALIBRATE_STEAM: regulation.CALIBRATION,
    DutyKind.PUBLISH_PLAN: regulation.PUBLISH_USAGE_PLAN,
}
# A calibration is always coming. It joins the other duties only this long before it is due.
IN_SIGHT = timedelta(days=60)


@dataclass(frozen=True)
class Round:
    """A recurring duty as it stands for one flare, usage plan or quarter."""

    duty: Duty
    number: int  # Tells it from the others of its kind, in an address
    subject: str
    about: dict[str, Any]  # What its records have in common
    records: list[RoutineRecord]
    earliest: date = date.min  # It cannot have been done before this.
    sampled_on: date | None = None  # By a report, since the last record

    @property
    def repeats(self) -> bool:
        return "flare" in self.about

    @property
    def quarter(self) -> int:
        return self.duty.day.month // 3


class Routines:
    def __init__(self, outlook: Outlook) -> None:
        self.outlook, self.plant, self.today = outlook, outlook.plant, clock.today()
        self.since: dict[str, date] = dict(self.plant.routines.values_list("kind", "since"))

    def rounds(self) -> Iterator[Round]:
        for kind in RULES:
            if (since := self.since.get(kind)) is None or since > self.today:
                continue
            if kind == DutyKind.QUARTERLY_RETURN:
                yield from self._quarters(kind, since)
            elif kind == DutyKind.PUBLISH_PLAN:
                yield from self._plans(kind, since)
            else:
                yield from self._flares(kind, since)

    def undated_plans(self) -> list[Plan]:
        """Versions that may have to be published, but have no approval to count from."""
        if (since := self.since.get(DutyKind.PUBLISH_PLAN)) is None:
            return []
        return list(self.plant.plans.filter(approved_on=None, effective_from__gte=since))

    @cached_property
    def _records(self) -> dict[tuple[str, object], list[RoutineRecord]]:
        found: dict[tuple[str, object], list[RoutineRecord]] = defaultdict(list)
        for each in self.plant.routine_records.all():
            found[each.kind, each.flare_id or each.plan_id or each.quarter_end].append(each)
        return found

    @cached_property
    def _sampled(self) -> dict[int, date]:
        """The day of each flare's last analysed sample, as its reports have it."""
        has_sample = Q(counted__sampled_minute__isnull=False) | Q(
            counted__sampled_day__isnull=False
        )
        reports = self.plant.reports.live().filter(has_sample, counted__voc_kg__isnull=False)
        taken = reports.annotate(on=Coalesce("counted__sampled_day", "day"))
        rows = taken.filter(on__lte=self.today).values_list("flare_days__flare").order_by()
        return dict(rows.annotate(last=Max("on")))

    def _duty(self, kind: DutyKind, number: int, day: date, start: date, **more: Any) -> Duty:
        no, rule = self.plant.control_no, RULES[kind]
        due = deadlines.due(rule, clock.moment(start))
        return Duty(
            no, kind, day, rule, due, path=reverse("routine", args=[no, kind, number]), **more
        )

    def _quarters(self, kind: DutyKind, since: date) -> Iterator[Round]:
        """Those that have ended, and whose return was not due before `since`."""
        following = date(since.year, 1, 1)
        while following <= self.today:
            last = following - timedelta(1)
            number, records = last.year * 10 + last.month // 3, self._records[kind, last]
            duty = self._duty(kind, number, last, following, **_done(records))
            if duty.due.date() >= since:
                subject = f"{last.year} Q{last.month // 3}"
                yield Round(duty, number, subject, {"quarter_end": last}, records, following)
            following = deadlines.add_months(following, 3)

    def _plans(self, kind: DutyKind, since: date) -> Iterator[Round]:
        for plan in self.plant.plans.order_by("effective_from"):
            if day := plan.approved_on:
                records = self._records[kind, plan.pk]
                duty = self._duty(kind, plan.pk, day, day, **_done(records))
                if duty.due.date() >= since:
                    yield Round(duty, plan.pk, str(plan), {"plan": plan}, records, day)

    def _flares(self, kind: DutyKind, since: date) -> Iterator[Round]:
        """One duty for a flare, counted from the last time, however many periods were missed."""
        for flare in self.outlook.flares.values():
            if flare.retired or not _needs(kind, flare.settings_on(self.today)):
                continue
            records, start = self._records[kind, flare.pk], self._needed_from(kind, flare, since)
            last, sampled = records[-1].done_on if records else None, None
            if kind == DutyKind.GAS_TEST:
                last = max(last or start, start)
                if self._sampled.get(flare.pk, last) > last:
                    last = sampled = self._sampled[flare.pk]
            day = last or start
            duty = self._duty(kind, flare.pk, day, day, flares=flare.code)
            yield Round(duty, flare.pk, flare.code, {"flare": flare}, records, sampled_on=sampled)

    def _needed_from(self, kind: DutyKind, flare: Flare, since: date) -> date:
        """`since`, or the later day on which the flare's settings brought the duty."""
        free = (each for each in flare.earlier_settings.all() if not _needs(kind, each))
        starts = (each.last_day + timedelta(1) for each in free if each.last_day < self.today)
        return max([since, *starts])


def _needs(kind: DutyKind, settings: FlareSettings) -> bool:
    if settings.is_exempt:
        return False
    if kind == DutyKind.GAS_TEST:
        return not settings.has_monitor
    return kind != DutyKind.CALIBRATE_STEAM or settings.assist == FlareSettings.Assist.STEAM


def _done(records: list[RoutineRecord]) -> dict[str, Any]:
    return {"done_at": clock.moment(records[0].done_on)} if records else {}


def recurring(outlook: Outlook) -> list[Duty]:
    horizon = clock.moment(clock.today()) + IN_SIGHT
    return [each.duty for each in Routines(outlook).rounds() if each.duty.due <= horizon]
