"""One line of a plant's agenda: an event with all that it needs, or a duty that has no event."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import pgettext

from events.compliance.duty import SOON, Duty
from events.compliance.event_days import Event
from events.compliance.holdups import Hold, Holder, Staff
from events.models import DutyKind, Version
from plants import clock
from plants.models import Role


class Stage(NamedTuple):
    label: str
    state: str  # A Duty's, or "not-needed"


@dataclass
class Row:
    staff: Staff
    day: date
    duties: list[Duty]  # An event's include those that are done.
    event: Event | None = None
    flares: str = ""
    holds: list[Hold] = field(default_factory=list)
    burning: Version | None = None  # The log of a flaring that has not been stopped
    hours_only: bool = False  # As the control room sees it

    @property
    def url(self) -> str:
        if not self.event:
            return self.duties[0].url
        return reverse("day", args=[self.staff.plant.control_no, self.day])

    @cached_property
    def owed(self) -> list[Duty]:
        seen = (duty for duty in self.duties if duty.deadline.span or not self.hours_only)
        return sorted((duty for duty in seen if not duty.done_at), key=lambda duty: duty.due)

    @property
    def is_open(self) -> bool:
        return bool(self.owed or self.holds)

    @cached_property
    def pressing(self) -> list[Duty]:
        return [duty for duty in self.owed if duty.is_pressing]

    @cached_property
    def late(self) -> list[Duty]:
        return [duty for duty in self.owed if duty.is_late]

    @cached_property
    def unrecorded(self) -> list[Duty]:
        return [duty for duty in self.owed if duty.is_unrecorded]

    @property
    def is_urgent(self) -> bool:
        return bool(self.pressing or self.late)

    @cached_property
    def first(self) -> Duty | None:
        """The duty whose time matters most now."""
        coming = [duty for duty in self.owed if not duty.is_overdue]
        return next(iter(self.pressing or self.late or coming or self.unrecorded), None)

    @property
    def filing(self) -> Duty | None:
        return next((duty for duty in self.owed if duty.kind == DutyKind.FILE), None)

    @property
    def urgency(self) -> tuple[int, datetime, date]:
        """Hours that are running out, then what is late, then the rest as it falls due."""
        if not self.first:
            return 3, clock.moment(self.day), self.day
        if self.is_urgent:
            return 0 if self.pressing else 1, self.first.due, self.day
        dues = [duty.due for duty in self.owed if not duty.is_overdue]
        if self.unrecorded:  # It ranks with what is due soon.
            dues.append(clock.moment(clock.today() + SOON))
        return 2, min(dues, default=self.first.due), self.day

    def waiting_to(self, move: str) -> list[Version]:
        """Its versions that wait for this move. A disproved log waits only to be closed."""
        return [
            hold.version
            for hold in self.holds
            if hold.move == move and hold.version not in self.disproved
        ]

    @cached_property
    def disproved(self) -> list[Version]:
        serials = self.event.disproved if self.event else []
        return [hold.version for hold in self.holds if hold.version.report.serial in serials]

    @property
    def is_only_logged(self) -> bool:
        """Whether it counts as an event day on the control room's word alone."""
        drafts = self.waiting_to("submit")
        if not (self.event and drafts) or self.event.is_over:
            return False
        logs = [each for each in drafts if each.flow_reading is None and not each.authors.all()]
        return len(logs) == len(self.event.reports)

    @property
    def is_reopened(self) -> bool:
        return bool(self.event and self.event.mark and self.event.is_event)

    @property
    def holders(self) -> list[Holder]:
        """Whoever has its reports, and whoever must see to the rest."""
        found = [hold.holder for hold in self.holds]
        lacks_a_report = self.event and self.event.lacks_a_report
        has_duties = any(duty.kind != DutyKind.FILE for duty in self.owed)
        if (lacks_a_report or has_duties) and all(each.role != Role.PREPARER for each in found):
            found.append(self.staff.holding(Role.PREPARER))
        if self.pressing and (operators := self.staff.holding(Role.OPERATOR)).people:
            found.insert(0, operators)
        people: dict[Role, list[Holder]] = {}
        for holder in found:
            people.setdefault(holder.role, []).append(holder)
        return [_together(holders) for holders in people.values()]

    @property
    def stages(self) -> list[Stage]:
        if not (self.event and self.duties) and not self.waiting_to("file") + self._unsigned:
            return []
        is_drafted = not (
            (self.event and self.event.lacks_a_report)
            or self.waiting_to("submit")
            or self.waiting_to("resubmit")
        )
        is_signed = is_drafted and not self._unsigned
        filed = self._state(DutyKind.FILE)
        if filed != "late" and (self.waiting_to("file") or not is_signed):
            filed = "open"  # Even if filed once: a correction or a voiding is under way.
        return [
            Stage(pgettext("stage", "Called"), self._state(DutyKind.NOTIFY, DutyKind.HOTLINE)),
            Stage(pgettext("stage", "Sampled"), self._state(DutyKind.SAMPLE)),
            Stage(pgettext("stage", "Published"), self._state(DutyKind.PUBLISH)),
            Stage(pgettext("stage", "Drafted"), "done" if is_drafted else "open"),
            Stage(pgettext("stage", "Signed"), "done" if is_signed else "open"),
            Stage(pgettext("stage", "Filed"), filed),
        ]

    @property
    def _unsigned(self) -> list[Version]:
        return [each for move in ("submit", "resubmit", "sign") for each in self.waiting_to(move)]

    def _state(self, *kinds: DutyKind) -> str:
        """The worst among these duties."""
        states = {duty.state for duty in self.duties if duty.kind in kinds}
        order = ("late", "unrecorded", "open", "missed", "done-late", "done")
        return next((state for state in order if state in states), "not-needed")


def ranked(rows: Iterable[Row]) -> list[Row]:
    """The most urgent first. They are copies, because a row remembers what was late when asked."""
    return sorted((replace(row) for row in rows), key=lambda row: row.urgency)


def overdue(rows: Iterable[Row]) -> int:
    return sum(duty.is_late for row in rows for duty in row.owed)


def _together(holders: list[Holder]) -> Holder:
    """One report that nobody can act on must not hide behind another's names."""
    if not all(holder.people for holder in holders):
        return Holder(holders[0].role, ())
    people = (user for holder in holders for user in holder.people)
    return Holder(holders[0].role, tuple(dict.fromkeys(people)))
