"""The table of moves: who may do what to a version, and in which state.

`refusal` serves both the button and the guard. events.signoff.workflow carries the moves out.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import transaction

from events.models import EDITABLE, ISSUED, State, Version
from events.rules.messages import BadInput, Message
from plants.access import Standing
from plants.models import APPROVERS, User, acting_as


class Refused(BadInput):
    """The move cannot be made. The message says why."""

    @classmethod
    def because(cls, message: Message) -> "Refused":
        return cls(message.template, **message.values)


def _nothing(standing: Standing, version: Version) -> None:
    return None


@dataclass(frozen=True)
class Move:
    capacity: str  # A property of Standing
    states: tuple[State, ...]
    obstacle: Callable[[Standing, Version], Message | None] = _nothing
    signs: bool = False


def _voiding(standing: Standing, version: Version) -> Message | None:
    return Message("A request to void a report has nothing to edit.") if version.voids else None


def _voided(standing: Standing, version: Version) -> Message | None:
    if version.state == State.VOID and not version.voids:
        return Message("This report is void. File the voiding notice instead.")
    return None


def _someone_elses(standing: Standing, version: Version) -> Message | None:
    """Once its submitter has left, or no longer prepares, it is any preparer's."""
    if version.submitter_id != standing.user.pk and version.submitter_id in standing.preparer_ids:
        return Message("Only the person who submitted it can do this. A signer can return it.")
    return None


def _not_latest(standing: Standing, version: Version) -> Message | None:
    if version.report.latest_id != version.pk:
        return Message("A later version of this report is already under way.")
    return None


def _has_written(user: User, version: Version) -> bool:
    """A later version starts as a copy, so it carries the work of those that were approved."""
    if user in version.authors.all():
        return True
    earlier = version.report.versions.filter(number__lt=version.number, authors=user)
    return version.number > 1 and earlier.exclude(state=State.CANCELLED).exists()


def _not_their_line(standing: Standing, version: Version) -> Message | None:
    assert version.snapshot
    user = standing.user
    has_signed = any(
        signature.user_id == user.pk and signature.role in APPROVERS
        for signature in version.snapshot.signatures.all()
    )
    if version.waiting_for not in standing.lines:
        if has_signed:
            return Message("You have signed this report.")
        return Message("It is waiting for: %(role)s.", role=version.get_waiting_for_display())
    if _has_written(user, version):
        return Message("You wrote or submitted this report, so someone else must approve it.")
    if has_signed and not standing.plant.allows_two_lines:
        return Message("You have signed one line, and this plant wants a different person on each.")
    if sum(s.user_id == user.pk for s in version.snapshot.signatures.all()) >= 2:
        return Message("You have signed two lines, so someone else must sign the third.")
    return None


def _replaced(standing: Standing, version: Version) -> Message | None:
    report = version.report
    if version.number > 1:
        return Message("A cancelled correction cannot be brought back. Start another.")
    if report.plant.reports.live().filter(day=report.day, flares__in=report.flares.all()).exists():
        return Message(
            "Report %(no)s stays cancelled: its flare has another report for that day.", no=report
        )
    return None


MOVES = {
    "edit": Move("prepares", EDITABLE, _voiding),
    "submit": Move("prepares", EDITABLE, signs=True),
    "withdraw": Move("prepares", (State.REVIEW,), _someone_elses),
    "cancel": Move("prepares", (*EDITABLE, State.REVIEW)),
    "restore": Move("prepares", (State.CANCELLED,), _replaced),
    "sign": Move("approves", (State.REVIEW,), _not_their_line, signs=True),
    "return": Move("approves", (State.REVIEW,)),
    "file": Move("prepares", (*ISSUED, State.VOID), _voided),
    "correct": Move("prepares", ISSUED, _not_latest),
    "void": Move("prepares", ISSUED, _not_latest),
}


def refusal(name: str, standing: Standing, version: Version) -> Message | None:
    move = MOVES[name]
    if not getattr(standing, move.capacity):
        return Message("Your role at this plant does not allow this.")
    if version.state not in move.states:
        return Message(
            "This cannot be done now: the report's state is “%(state)s”.",
            state=version.get_state_display(),
        )
    return move.obstacle(standing, version)


def allowed(standing: Standing, version: Version) -> set[str]:
    return {name for name in MOVES if not refusal(name, standing, version)}


def guarded(name: str, user: User, version: Version) -> tuple[Version, Standing]:
    """The version as it is stored now, if the move is allowed."""
    fresh = Version.objects.select_related("report__plant", "snapshot").get(pk=version.pk)
    standing = Standing(user, fresh.report.plant)
    if reason := refusal(name, standing, fresh):
        raise Refused.because(reason)
    # Not in `refusal`: the report still waits for this person, who must go on hearing of it.
    if MOVES[name].signs and not User.objects.get(pk=user.pk).has_own_password:
        raise Refused("Someone else may know your password. Change it before you sign.")
    return fresh, standing


@contextmanager
def making(name: str, user: User, version: Version) -> Iterator[Version]:
    """Lock the plant, then check the move, then hand over the version as it is stored now."""
    with transaction.atomic(), acting_as(user):
        version.report.plant.lock()
        yield guarded(name, user, version)[0]
