"""Nobody raises themselves, and no plant takes another's people unasked."""

from datetime import datetime

from django.db.models import Q, QuerySet

from plants import clock
from plants.models import APPROVERS, LINES, AuditEntry, Membership, Plant, Role, RoleRequest, User
from plants.models.audit import current_actor, second_person_from
from plants.models.names import is_a_signers


def is_second_person(other: User, person: User) -> bool:
    return other != person and not second_person_from(other.pk, person.pk)


def grant(user: User, plant: Plant, roles: list[str]) -> None:
    """Give the roles in the name of whoever is acting, or ask for those that they cannot give."""
    for role in roles:
        is_held = user.memberships.filter(plant=plant, role=role).exists()
        if not (is_held or ask_if_their_own(user, plant, role)):
            Membership.objects.create(user=user, plant=plant, role=role)


def ask_if_their_own(user: User, plant: Plant, role: str) -> RoleRequest | None:
    actor = current_actor()
    if not isinstance(actor, User) or role not in LINES or is_second_person(actor, user):
        return None
    if role not in APPROVERS and not is_a_signers(user.name, [plant], besides=user.username):
        return None
    return _ask(actor, user, plant, role, is_offer=False)


def offer_if_a_stranger(actor: User, user: User, plant: Plant, role: str) -> RoleRequest | None:
    """A role shows the person's contacts to the plant, and gives it a say in their account."""
    if actor.is_superuser or _last_plants(user) & {p.pk for p in actor.administered_plants()}:
        return None
    return _ask(actor, user, plant, role, is_offer=True)


def _last_plants(user: User) -> set[int | None]:
    """Where they work or, between one role's removal and the next one's grant, last worked."""
    if plants := set(user.memberships.values_list("plant", flat=True)):
        return {*plants}
    removals = AuditEntry.objects.filter(model="plants.membership", changes__user__0=str(user))
    return set(removals.order_by("-pk").values_list("plant", flat=True)[:1])


def _ask(actor: User, user: User, plant: Plant, role: str, *, is_offer: bool) -> RoleRequest:
    return RoleRequest.objects.get_or_create(
        user=user, plant=plant, role=role, signer=None, is_offer=is_offer, asked_by=actor
    )[0]


def deciders(asked: RoleRequest) -> dict[User, datetime | None]:
    """Who may confirm it, each with the time that they must wait for, if any.

    A plant that can approve a report has two approvers, so one is always someone else.
    """
    if asked.is_offer:
        return {asked.user: None}
    seniors = asked.plant.memberships.filter(role__in=[*APPROVERS, Role.ADMIN]).values("user")
    people = User.objects.filter(Q(pk__in=seniors) | Q(is_superuser=True), is_active=True)
    return {
        other: second_person_from(other.pk, asked.user_id)
        for other in people.exclude(pk=asked.user_id)
    }


def open_requests() -> QuerySet[RoleRequest]:
    """One lapses with its dates, or when either of its people is deactivated."""
    return (
        RoleRequest.objects.filter(user__is_active=True, asked_by__is_active=True)
        .exclude(last_day__lt=clock.today())
        .select_related("plant", "user", "signer", "asked_by")
    )


def requests_before(user: User) -> list[RoleRequest]:
    """Those that this person may see, and so turn down."""
    near = Q(user=user) | Q(plant__in=user.visible_plants())
    return [
        asked
        for asked in open_requests().filter(near)
        if user == asked.user
        or user in deciders(asked)
        or asked.plant in user.administered_plants()
    ]
