"""What is waiting for one person at one plant."""

from dataclasses import dataclass, field
from functools import cached_property

from events.compliance.duties import outstanding
from events.compliance.duty import Duty
from events.compliance.outlook import Outlook
from events.figures import drift
from events.figures.workings import workings
from events.models import EDITABLE, State, Version, versions_at
from events.monitoring.changes import built_on_old_readings
from events.monitoring.totals import DayTotal
from events.signoff import moves
from plants.access import Standing
from plants.models import Plant

DUTIES_SHOWN = 6


@dataclass
class Inbox:
    standing: Standing
    outlook: Outlook
    to_sign: list[Version] = field(default_factory=list)
    to_resubmit: list[Version] = field(default_factory=list)
    to_finish: list[Version] = field(default_factory=list)
    to_file: list[Version] = field(default_factory=list)
    changed_totals: int = 0
    changed_readings: int = 0
    unreported: list[DayTotal] = field(default_factory=list)

    def __bool__(self) -> bool:
        reports = self.to_sign or self.to_resubmit or self.to_finish or self.to_file
        changes = self.changed_totals or self.changed_readings
        return bool(reports or changes or self.unreported or self.duties)

    @property
    def plant(self) -> Plant:
        return self.standing.plant

    @cached_property
    def duties(self) -> list[Duty]:
        """A preparer has every duty, and the control room those that are counted in hours."""
        if not self.standing.responds:
            return []
        return [d for d in outstanding(self.outlook) if self.standing.prepares or d.deadline.span]

    @property
    def overdue(self) -> list[Duty]:
        return [duty for duty in self.duties if duty.is_overdue]

    @property
    def duties_not_shown(self) -> int:
        return max(len(self.duties) - DUTIES_SHOWN, 0)

    @property
    def first_duties(self) -> list[Duty]:
        """The overdue and the next. A backlog leaves room for what can still be done in time."""
        overdue = self.overdue
        coming = self.duties[len(overdue) :]
        room = max(DUTIES_SHOWN // 2, DUTIES_SHOWN - len(coming))
        return (overdue[-room:] + coming)[:DUTIES_SHOWN]


def inbox(standing: Standing) -> Inbox:
    box = Inbox(standing, Outlook(standing.plant))
    if not (standing.prepares or standing.approves):
        return box
    states = [State.REVIEW, *([*EDITABLE, State.APPROVED] if standing.prepares else [])]
    versions = list(versions_at(standing.plant).filter(state__in=states))
    box.to_finish = [version for version in versions if version.state in EDITABLE]
    box.to_file = [version for version in versions if version.state == State.APPROVED]
    ledgers = box.outlook.ledgers
    for work in workings([v for v in versions if v.state == State.REVIEW], ledgers):
        stale = drift.is_stale(work)
        if not moves.refusal("withdraw" if stale else "sign", standing, work.version):
            (box.to_resubmit if stale else box.to_sign).append(work.version)
    if standing.prepares:
        # Older years are left to the page of changed totals, so that this one stays quick.
        changed = drift.changed_totals(ledgers, list(box.outlook.watched))
        box.changed_totals = sum(not each.is_being_corrected for each in changed)
        box.changed_readings = built_on_old_readings(standing.plant).count()
        for year in box.outlook.watched:
            box.unreported += box.outlook.year(year).unreported
    return box
