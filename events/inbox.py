"""What is waiting for one person at one plant."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import QuerySet

from events import drift, metering, moves
from events.ledger import Ledgers
from events.models import EDITABLE, State, Version
from events.workings import Workings
from plants import clock
from plants.access import Standing
from plants.models import Plant


@dataclass
class Inbox:
    plant: Plant
    to_sign: list[Version] = field(default_factory=list)
    to_resubmit: list[Version] = field(default_factory=list)
    to_finish: list[Version] = field(default_factory=list)
    to_file: list[Version] = field(default_factory=list)
    changed_totals: int = 0
    changed_readings: int = 0
    unreported: list[metering.DayTotal] = field(default_factory=list)

    def __bool__(self) -> bool:
        return any(value for name, value in vars(self).items() if name != "plant")


def versions_at(plant: Plant) -> QuerySet[Version]:
    """Oldest first, with all that listing them or checking a move reads."""
    return (
        Version.objects.filter(report__plant=plant)
        .select_related("report__plant", "report__meter_group", "snapshot")
        .prefetch_related("report__flares", "authors", "snapshot__signatures")
        .order_by("report__day", "report__serial")
    )


def workings(versions: Iterable[Version], ledgers: Ledgers) -> list[Workings]:
    return [Workings(version, ledger=ledgers[version.report.day.year]) for version in versions]


def inbox(standing: Standing) -> Inbox:
    box = Inbox(standing.plant)
    if not (standing.prepares or standing.approves):
        return box
    states = [State.REVIEW, *([*EDITABLE, State.APPROVED] if standing.prepares else [])]
    versions = list(versions_at(standing.plant).filter(state__in=states))
    box.to_finish = [version for version in versions if version.state in EDITABLE]
    box.to_file = [version for version in versions if version.state == State.APPROVED]
    ledgers = Ledgers(standing.plant)
    for work in workings([v for v in versions if v.state == State.REVIEW], ledgers):
        stale = drift.is_stale(work)
        if not moves.refusal("withdraw" if stale else "sign", standing, work.version):
            (box.to_resubmit if stale else box.to_sign).append(work.version)
    if standing.prepares:
        # Older years are left to the page of changed totals, so that this one stays quick.
        year = clock.today().year
        changed = drift.changed_totals(ledgers, [year - 1, year])
        box.changed_totals = sum(not each.is_being_corrected for each in changed)
        box.changed_readings = metering.built_on_old_readings(standing.plant).count()
        for each_year in (year - 1, year):
            box.unreported += metering.unreported(standing.plant, ledgers[each_year])
    return box
