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
from plants.granting import is_second_person
from plants.models import APPROVERS, Deputy, Membership, Role, RoleRequest, User, acting_as

TERMS = ("plant", "signer", "role", "user", "first_day", "last_day")


def lines_to_hand_over(standing: Standing) -> QuerySet[Membership]:
    """A signer's own lines, or everyone's for an administrator. Never one held as a deputy."""
    lines = standing.plant.memberships.filter(role__in=APPROVERS, user__is_active=True)
    return lines if standing.administers else lines.filter(user=standing.user)


def may_end(standing: Standing, deputy: Deputy) -> bool:
    in_charge = deputy.signer_id == standing.user.pk or standing.administers
    return in_charge and deputy.last_day >= clock.today()


def appoint(
    standing: Standing, line: Membership, user: User, first_day: date, last_day: date
) -> Deputy | RoleRequest:
    """Someone who names themselves gets only a request."""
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
        if not is_second_person(standing.user, user):
            terms = {name: getattr(deputy, name) for name in TERMS}
            return RoleRequest.objects.get_or_create(asked_by=standing.user, **terms)[0]
        _begin(standing.user, deputy)
    return deputy


def appoint_as_asked(by: User, asked: RoleRequest) -> None:
    """The caller holds the lock, and has the right. Days that passed meanwhile are left out."""
    deputy = Deputy(**{name: getattr(asked, name) for name in TERMS})
    deputy.first_day = max(deputy.first_day, clock.today())
    if deputy.role not in deputy.signer.roles_at(deputy.plant):
        raise Refused("%(name)s no longer signs this line.", name=deputy.signer.name)
    _check(deputy)
    _begin(by, deputy)


def _begin(by: User, deputy: Deputy) -> None:
    deputy.save()
    key = f"deputy:{deputy.pk}"
    values = _particulars(by, deputy) | {"last": form_date(deputy.last_day)}
    message = Message(
        "%(who)s made you the deputy of %(signer)s (%(role)s) from %(first)s to %(last)s.", **values
    )
    _tell({deputy.user}, deputy, key, message)
    message = Message(
        "%(who)s made %(name)s the deputy of %(signer)s (%(role)s) from %(first)s to %(last)s.",
        **values,
    )
    _tell(notices.holders(deputy.plant, deputy.role) - {by}, deputy, key, message)
    notices.catch_up(deputy.plant)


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
            "The appointment of %(name)s from %(first)s as the deputy of %(signer)s (%(role)s) "
            "was ended by %(who)s.",
            **_particulars(standing.user, current),
        )
        _tell({current.user, current.signer} - {standing.user}, current, f"{key}:ended", message)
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


def _particulars(by: User, deputy: Deputy) -> dict[str, object]:
    return {
        "who": str(by),
        "name": str(deputy.user),
        "signer": deputy.signer.name,
        "role": Role(deputy.role).label,
        "first": form_date(deputy.first_day),
    }


def _tell(users: set[User], deputy: Deputy, key: str, message: Message) -> None:
    path = reverse("deputies", args=[deputy.plant.control_no])
    notices.tell(users, deputy.plant, key, message, path)
