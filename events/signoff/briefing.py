"""What someone is shown before they sign, on a report's page and in a batch alike."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from events.documents.snapshot import Sheet
from events.figures import sheets
from events.figures.differences import Difference, differences
from events.figures.setbacks import Setbacks
from events.figures.workings import Workings
from events.models import EDITABLE, Sighting, Signature, State, Version
from events.rules import regulation
from events.rules.hours import covered_minutes
from plants.models import AuditEntry, User

Action = AuditEntry.Action


class Since(NamedTuple):
    at: datetime
    differences: list[Difference]


@dataclass
class Briefing:
    user: User
    work: Workings
    sheet: Sheet
    setbacks: Setbacks

    @property
    def minutes(self) -> int:
        """Of flaring. Field 12 also counts the gaps between periods."""
        return covered_minutes(self.sheet.periods)

    @property
    def threshold_nm3(self) -> Decimal:
        """Snapshots of 0.1.0 do not hold it."""
        return self.sheet.threshold_nm3 or self.work.threshold_nm3

    @property
    def trigger_days(self) -> int:
        return int(regulation.TRIGGER_DAYS.of(self.work.plant.kind))

    @cached_property
    def corrected(self) -> list[Difference]:
        issued = sheets.issued_before(self.work.version)
        return differences(issued, self.sheet) if issued else []

    @cached_property
    def since(self) -> Since | None:
        """Against the last earlier submission of this version that they opened or signed."""
        version = self.work.version
        if version.state not in (*EDITABLE, State.REVIEW):
            return None
        earlier = version.snapshots.exclude(pk=version.snapshot_id or 0)
        theirs = {"user": self.user, "snapshot__in": earlier}
        seen = [
            *Sighting.objects.filter(**theirs).values_list("snapshot", "at"),
            *Signature.objects.filter(**theirs).values_list("snapshot", "signed_at"),
        ]
        if not seen:
            return None
        pk, at = max(seen)
        return Since(at, differences(earlier.get(pk=pk).sheet, self.sheet))

    @cached_property
    def remarks(self) -> list[AuditEntry]:
        """Those given with signatures that are now void stay too."""
        version = self.work.version
        signings = AuditEntry.objects.filter(
            subject=version.audit_subject,
            label__endswith=f" v{version.number}",
            action__in=[Action.SIGN, Action.APPROVE],
        )
        return list(signings.exclude(note="").order_by("pk"))

    @cached_property
    def sent_back(self) -> list[Version]:
        return self.setbacks.of_counting(self.work)


def note_seen(user: User, version: Version) -> None:
    if version.state == State.REVIEW:
        Sighting.objects.get_or_create(snapshot=version.snapshot, user=user)
