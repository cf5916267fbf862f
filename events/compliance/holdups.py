"""Whom a plant's unfinished reports are waiting for."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from events.models import EDITABLE, State, Version, versions_at
from events.signoff import moves
from plants.access import Standing
from plants.models import Plant, Role, User


@dataclass(frozen=True)
class Holdup:
    state: State
    role: Role
    people: tuple[str, ...]  # Empty if nobody can act
    count: int
    since: date


def holdups(plant: Plant) -> list[Holdup]:
    """Longest wait first. It runs from the last signature, or from the event if there is none."""
    members = User.objects.filter(memberships__plant=plant, is_active=True).distinct()
    standings = [Standing(user, plant) for user in members]
    versions = versions_at(plant).filter(state__in=[*EDITABLE, State.REVIEW, State.APPROVED])
    waits = defaultdict(list)
    for version in versions.defer("snapshot__content"):
        role = Role(version.waiting_for or Role.PREPARER)
        waits[State(version.state), role, _people(version, standings)].append(_since(version))
    found = [Holdup(*key, len(days), min(days)) for key, days in waits.items()]
    return sorted(found, key=lambda holdup: holdup.since)


def _people(version: Version, standings: Iterable[Standing]) -> tuple[str, ...]:
    if version.state == State.REVIEW:
        return tuple(s.user.name for s in standings if not moves.refusal("sign", s, version))
    preparers = [standing.user for standing in standings if standing.prepares]
    authors = [user for user in preparers if user in version.authors.all()]
    return tuple(user.name for user in authors or preparers)


def _since(version: Version) -> date:
    if not version.snapshot:
        return version.report.day
    return timezone.localdate(max(each.signed_at for each in version.snapshot.signatures.all()))
