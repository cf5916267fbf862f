"""How far the first run has come. It is read from the records, so it can be resumed anywhere."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from plants.models import Plant, User


class Step(NamedTuple):
    url_name: str
    title: str
    done: bool


def first_plant() -> Plant | None:
    return Plant.objects.order_by("pk").first()


def steps() -> list[Step]:
    plant = first_plant()
    return [
        Step("setup", _("Your account"), User.objects.exists()),
        Step("setup-plant", _("The plant"), plant is not None),
        Step("setup-flares", _("Its flares"), plant is not None and plant.flares.exists()),
        Step("setup-people", _("Its people"), plant is not None and plant.memberships.exists()),
        Step("setup-plan", _("Its usage plan"), plant is not None and plant.plans.exists()),
    ]


def unfinished_step() -> Step | None:
    return next((step for step in steps() if not step.done), None)
