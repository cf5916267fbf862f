"""How far the first run has come. It is read from the records, so it can be resumed anywhere."""

from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from plants.models import PasswordOrigin, Plant, User


class Step(NamedTuple):
    url_name: str
    title: str
    done: bool


def first_plant() -> Plant | None:
    return Plant.objects.order_by("pk").first()


def newcomers(plant: Plant) -> QuerySet[User]:
    people = User.objects.filter(pk__in=plant.memberships.values("user"), is_active=True)
    return people.filter(password_origin=PasswordOrigin.AWAITED, in_directory=False).order_by("pk")


def steps() -> list[Step]:
    plant = first_plant()
    is_staffed = plant is not None and plant.memberships.exists()
    uninvited = plant is not None and newcomers(plant).filter(invitations=None).exists()
    return [
        Step("setup", _("Your account"), User.objects.exists()),
        Step("setup-plant", _("The plant"), plant is not None),
        Step("setup-flares", _("Its flares"), plant is not None and plant.flares.exists()),
        Step("setup-people", _("Its people"), is_staffed),
        Step("setup-plan", _("Its usage plan"), plant is not None and plant.plans.exists()),
        Step("setup-invitations", _("Invitations"), is_staffed and not uninvited),
    ]


def unfinished_step() -> Step | None:
    return next((step for step in steps() if not step.done), None)
