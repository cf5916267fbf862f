"""Breakdowns, whose flow is left out of the threshold test only if three deadlines are met.

Marks that meet or overlap in time are one breakdown, whatever their days and meters.
"""

from dataclasses import dataclass, field
from datetime import date, datetime

from django.db import transaction
from django.db.models import F
from django.urls import reverse
from django.utils import timezone

from events.compliance import watching
from events.compliance.duty import Duty
from events.models import BreakdownRecord, DutyKind, ReadingMark
from events.monitoring import changes
from events.rules import deadlines, regulation
from plants import clock
from plants.models import Plant

DEADLINES = {
    DutyKind.BREAKDOWN_NOTIFY: regulation.BREAKDOWN_NOTIFY,
    DutyKind.BREAKDOWN_REPAIR: regulation.BREAKDOWN_REPAIR,
    DutyKind.BREAKDOWN_REPORT: regulation.BREAKDOWN_REPORT,
}


@dataclass
class Breakdown:
    plant: Plant
    start: datetime
    end: datetime
    marks: list[ReadingMark] = field(default_factory=list)
    records: dict[str, BreakdownRecord] = field(default_factory=dict)

    @property
    def url(self) -> str:
        return reverse("breakdowns", args=[self.plant.control_no, self.start.date()])

    @property
    def duties(self) -> list[Duty]:
        return [self._duty(kind) for kind in DEADLINES]

    def _duty(self, kind: DutyKind) -> Duty:
        due, record = deadlines.due(DEADLINES[kind], self.start), self.records.get(kind)
        return Duty(
            self.plant.control_no,
            kind,
            self.start.date(),
            DEADLINES[kind],
            due,
            done_at=(record.done_at or due) if record else None,
            how=record.how if record else "",
            path=self.url,
            was_missed=bool(record and not record.done_at),
        )

    @property
    def exclusion(self) -> ReadingMark.Exclusion:
        """Time alone does not end it: what nobody has recorded may well have been done."""
        if any(duty.was_late or duty.was_missed for duty in self.duties):
            return ReadingMark.Exclusion.FALLEN
        if all(duty.done_at for duty in self.duties):
            return ReadingMark.Exclusion.HOLDS
        return ReadingMark.Exclusion.PENDING


def at_plant(plant: Plant) -> list[Breakdown]:
    marks = ReadingMark.objects.filter(meter_day__plant=plant, withdrawn=False)
    found: list[Breakdown] = []
    for mark in marks.exclude(began_at=None).select_related("meter_day").order_by("began_at"):
        start = timezone.localtime(mark.began_at)
        end = clock.moment(mark.meter_day.day, mark.end_minute)
        if not found or start > found[-1].end:
            found.append(Breakdown(plant, start, end))
        found[-1].end = max(found[-1].end, end)
        found[-1].marks.append(mark)
    # Where two breakdowns have become one, what was done first stands.
    records = plant.breakdown_records.order_by(F("done_at").desc(nulls_first=True))
    for record in records if found else ():
        for each in found:
            if each.start <= record.began_at < each.end:
                each.records[record.kind] = record
    return found


def on_day(plant: Plant, day: date) -> list[Breakdown]:
    first, last = clock.moment(day), clock.moment(day, 24 * 60)
    return [each for each in at_plant(plant) if each.start < last and first < each.end]


@transaction.atomic
def save_mark(mark: ReadingMark) -> None:
    """A mark that is made or withdrawn may join two breakdowns, part them, or move a start."""
    changes.save_mark(mark)
    _follow(mark.meter_day.plant)


@transaction.atomic
def record(breakdown: Breakdown, kind: str, done_at: datetime | None, how: str) -> None:
    """With no `done_at`, it was not done."""
    plant = breakdown.plant
    plant.lock()
    entry, *others = _records(breakdown, kind) or [BreakdownRecord(plant=plant, kind=kind)]
    for other in others:
        other.delete()
    entry.began_at, entry.done_at, entry.how = breakdown.start, done_at, how
    entry.save()
    watching.settle(plant, breakdown.start.date(), [kind], breakdown.url)
    _follow(plant)


@transaction.atomic
def forget(breakdown: Breakdown, kind: str) -> None:
    breakdown.plant.lock()
    for entry in _records(breakdown, kind):
        entry.delete()
    _follow(breakdown.plant)


def _records(breakdown: Breakdown, kind: str) -> list[BreakdownRecord]:
    records = breakdown.plant.breakdown_records.filter(kind=kind)
    return list(records.filter(began_at__gte=breakdown.start, began_at__lt=breakdown.end))


def _follow(plant: Plant) -> None:
    """Bring the marks, and so the days' sums, into line with the records."""
    for each in at_plant(plant):
        for mark in each.marks:
            if mark.exclusion != each.exclusion:
                mark.exclusion = each.exclusion
                changes.save_mark(mark)
