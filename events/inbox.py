"""What is waiting for one person at one plant."""

from dataclasses import dataclass, field

from django.db.models import QuerySet

from events import moves, workflow
from events.ledger import Ledger
from events.models import EDITABLE, State, Version
from events.workings import Workings
from plants.access import Standing
from plants.models import Plant


@dataclass
class Inbox:
    plant: Plant
    to_sign: list[Version] = field(default_factory=list)
    to_resubmit: list[Version] = field(default_factory=list)
    to_finish: list[Version] = field(default_factory=list)
    to_file: list[Version] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.to_sign or self.to_resubmit or self.to_finish or self.to_file)


def versions_at(plant: Plant) -> QuerySet[Version]:
    """Oldest first, with all that listing them or checking a move reads."""
    return (
        Version.objects.filter(report__plant=plant)
        .select_related("report__plant", "report__meter_group", "snapshot")
        .prefetch_related("report__flares", "authors", "snapshot__signatures")
        .order_by("report__day", "report__serial")
    )


def workings(plant: Plant, versions: list[Version]) -> list[Workings]:
    """Workings that share one ledger a year."""
    ledgers = {year: Ledger(plant, year) for year in {v.report.day.year for v in versions}}
    return [Workings(version, ledger=ledgers[version.report.day.year]) for version in versions]


def inbox(standing: Standing) -> Inbox:
    box = Inbox(standing.plant)
    if not (standing.prepares or standing.approves):
        return box
    states = [State.REVIEW, *([*EDITABLE, State.APPROVED] if standing.prepares else [])]
    versions = list(versions_at(standing.plant).filter(state__in=states))
    box.to_finish = [version for version in versions if version.state in EDITABLE]
    box.to_file = [version for version in versions if version.state == State.APPROVED]
    for work in workings(standing.plant, [v for v in versions if v.state == State.REVIEW]):
        stale = workflow.is_stale(work)
        if not moves.refusal("withdraw" if stale else "sign", standing, work.version):
            (box.to_resubmit if stale else box.to_sign).append(work.version)
    return box
