"""Ask for, confirm and turn down the roles that plants.granting holds back."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.urls import reverse

from events.models import Notice
from events.rules.messages import Message
from events.rules.printing import form_date
from events.signoff import deputies, notices
from events.signoff.moves import Refused
from plants import granting
from plants.models import Membership, Role, RoleRequest, User, acting_as

SETTLED = Message("This request has been settled already, or is not yours to settle.")


def summary(asked: RoleRequest) -> Message:
    values = {"plant": asked.plant.name, "role": Role(asked.role).label}
    if asked.is_offer:
        return Message(
            "%(who)s offers %(username)s the role of %(role)s at %(plant)s.",
            who=str(asked.asked_by),
            username=asked.user.username,
            **values,
        )
    if asked.signer and asked.first_day and asked.last_day:
        return Message(
            "%(who)s asks to be the deputy of %(signer)s (%(role)s) at %(plant)s, "
            "from %(first)s to %(last)s.",
            who=str(asked.user),
            signer=asked.signer.name,
            first=form_date(asked.first_day),
            last=form_date(asked.last_day),
            **values,
        )
    return Message("%(who)s asks to sign as %(role)s at %(plant)s.", who=str(asked.user), **values)


def ask_deciders() -> list[Notice]:
    """Safe to repeat, which is how someone is asked once their wait is over."""
    return [
        notice
        for asked in granting.open_requests()
        for notice in notices.tell(
            [user for user, wait in granting.deciders(asked).items() if not wait],
            None,
            _key(asked),
            Message("Please confirm or turn down: %(request)s", request=summary(asked)),
            asked.get_absolute_url(),
        )
    ]


def may_confirm(user: User, asked: RoleRequest) -> bool:
    return any(each == user and not wait for each, wait in granting.deciders(asked).items())


def confirm(user: User, asked: RoleRequest) -> None:
    with _settling(user, asked):
        if not may_confirm(user, asked):
            raise Refused.because(SETTLED)
        if not (asked.is_offer or user.has_own_password):
            raise Refused("Someone else may know your password. Change it before you confirm.")
        if asked.asked_by not in (asked.signer, user) and (
            asked.plant not in asked.asked_by.administered_plants()
        ):
            raise Refused("Whoever asked no longer administers this plant. Turn it down.")
        if asked.signer:
            deputies.appoint_as_asked(user, asked)
        else:
            Membership.objects.get_or_create(plant=asked.plant, user=asked.user, role=asked.role)


def turn_down(user: User, asked: RoleRequest) -> None:
    with _settling(user, asked):
        message = Message("%(who)s turned down: %(request)s", who=str(user), request=summary(asked))
        key = f"{_key(asked)}:refused"
        notices.tell({asked.asked_by} - {user}, None, key, message, reverse("notices"))


@contextmanager
def _settling(user: User, asked: RoleRequest) -> Iterator[None]:
    with notices.gathered(), transaction.atomic(), acting_as(user):
        asked.plant.lock()
        if asked not in granting.requests_before(user):
            raise Refused.because(SETTLED)
        yield
        Notice.objects.filter(key=_key(asked)).settle()
        asked.delete()


def _key(asked: RoleRequest) -> str:
    return f"{'deputy' if asked.signer_id else 'role'}-request:{asked.pk}"
