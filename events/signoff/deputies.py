"""Name a deputy, and end one. Deputy.acting says who may sign as one today."""

from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from events.models import Notice
from events.rules.messages import Message
from events.rules.printing import form_date
from events.signoff import notices
from events.signoff.moves import Refused
from plants import clock
from plants.access import Standing
from plants.models import APPROVERS, Deputy, Membership, Role, User, acting_as


def lines_to_hand_over(standing: Standing) -> QuerySet[Membership]:
    """A signer's own lines, or everyone's for an administrator. Never one held as a deputy."""
    lines = standing.plant.memberships.filter(role__in=APPROVERS, user__is_active=True)
    return lines if standing.administers else lines.filter(user=standing.user)


def may_end(standing: Standing, deputy: Deputy) -> bool:
    in_charge = deputy.signer_id == standing.user.pk or standing.administers
    return in_charge and deputy.last_day >= clock.today()


def appoint(
    standing: Standing, line: Membership, user: User, first_day: date, last_day: date
) -> Deputy:
    plant = standing.plant
    with notices.gathered(), transaction.atomic(), acting_as(standing.user):
        plant.lock()
        if not lines_to_hand_over(standing).filter(pk=line.pk).exists():
            raise Refused("Your role at this plant does not allow this.")
        deputy = Deputy(
            plant=plant,
            signer=line.user,
            role=line.role,
            user=user,
            first_day=first_day,
            last_day=last_day,
        )
        _check(deputy)
        deputy.save()
        message = Message(
            "You are the deputy of %(signer)s (%(role)s) from %(first)s to %(last)s.",
            signer=line.user.name,
            role=Role(line.role).label,
            first=form_date(first_day),
            last=form_date(last_day),
        )
        _tell(deputy, f"deputy:{deputy.pk}", message)
        notices.catch_up(plant)
    return deputy


def end(standing: Standing, deputy: Deputy) -> None:
    """Takes effect at once. The days already served stay on the list."""
    with notices.gathered(), transaction.atomic(), acting_as(standing.user):
        standing.plant.lock()
        current = standing.plant.deputies.filter(pk=deputy.pk).first()
        if not current or not may_end(standing, current):
            raise Refused("This appointment has ended already, or is not yours to end.")
        key = f"deputy:{current.pk}"
        Notice.objects.filter(user=current.user, key=key).settle()
        message = Message(
            "Your appointment from %(first)s as the deputy of %(signer)s (%(role)s) was ended.",
            signer=current.signer.name,
            role=Role(current.role).label,
            first=form_date(current.first_day),
        )
        _tell(current, f"{key}:ended", message)
        if current.first_day < clock.today():
            current.last_day = clock.today() - timedelta(days=1)
            current.save()
        else:
            current.delete()
        notices.catch_up(standing.plant)


def _check(deputy: Deputy) -> None:
    roles = deputy.user.roles_at(deputy.plant)
    if deputy.user == deputy.signer:
        raise Refused("Nobody can be their own deputy.")
    if not roles:
        raise Refused("The deputy must have a role at this plant.")
    if deputy.role in roles:
        raise Refused("%(name)s can sign this line already.", name=deputy.user.name)
    if deputy.first_day < clock.today():
        raise Refused("The first day cannot be in the past.")
    if deputy.last_day < deputy.first_day:
        raise Refused("The last day cannot be before the first.")
    overlapping = deputy.plant.deputies.filter(
        signer=deputy.signer,
        role=deputy.role,
        user=deputy.user,
        first_day__lte=deputy.last_day,
        last_day__gte=deputy.first_day,
    )
    if overlapping.exists():
        raise Refused(
            "%(name)s is already the deputy on some of these days.", name=deputy.user.name
        )


def _tell(deputy: Deputy, key: str, message: Message) -> None:
    path = reverse("deputies", args=[deputy.plant.control_no])
    notices.tell([deputy.user], deputy.plant, key, message, path)
