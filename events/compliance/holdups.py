"""Who has each of a plant's unfinished reports."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.utils import timezone

from events.compliance.outlook import Outlook
from events.figures import drift
from events.figures.workings import workings
from events.models import EDITABLE, State, Version
from events.signoff import moves
from plants.access import Standing
from plants.models import Plant, Role, User


class Holder(NamedTuple):
    role: Role
    people: tuple[User, ...]  # Empty if nobody can act


@dataclass(frozen=True)
class Hold:
    """A version in hand, and the move that it waits for."""

    version: Version
    move: str  # "submit", "resubmit", "sign" or "file"
    holder: Holder

    @property
    def since(self) -> date:
        """The last signature, or the event if there is none."""
        if not (snapshot := self.version.snapshot):
            return self.version.report.day
        return timezone.localdate(max(each.signed_at for each in snapshot.signatures.all()))


class Staff:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant

    @cached_property
    def standings(self) -> list[Standing]:
        return Standing.of_everyone(self.plant)

    def holding(self, role: Role) -> Holder:
        return Holder(role, tuple(each.user for each in self.standings if role in each.roles))

    def able_to(self, move: str, version: Version) -> tuple[User, ...]:
        return tuple(s.user for s in self.standings if not moves.refusal(move, s, version))


def holds(outlook: Outlook, staff: Staff, versions: Iterable[Version]) -> list[Hold]:
    versions = list(versions)
    signing = workings([each for each in versions if each.state == State.REVIEW], outlook.ledgers)
    stale = {work.version.pk for work in signing if drift.is_stale(work)}
    return [_hold(staff, version, is_stale=version.pk in stale) for version in versions]


def _hold(staff: Staff, version: Version, *, is_stale: bool) -> Hold:
    if is_stale:
        return Hold(version, "resubmit", Holder(Role.PREPARER, staff.able_to("withdraw", version)))
    if version.state == State.REVIEW:
        signers = staff.able_to("sign", version)
        return Hold(version, "sign", Holder(Role(version.waiting_for), signers))
    preparers = staff.holding(Role.PREPARER).people
    authors = tuple(user for user in preparers if user in version.authors.all())
    move = "submit" if version.state in EDITABLE else "file"
    return Hold(version, move, Holder(Role.PREPARER, authors or preparers))


class Holdup(NamedTuple):
    move: str
    holder: Holder
    reports: int
    since: date


def holdups(held: Iterable[Hold]) -> list[Holdup]:
    """What each person is holding up, longest wait first."""
    waits = defaultdict(list)
    for hold in held:
        waits[hold.move, hold.holder].append(hold.since)
    found = [Holdup(*key, len(days), min(days)) for key, days in waits.items()]
    return sorted(found, key=lambda holdup: holdup.since)
