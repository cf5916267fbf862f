"""Who may see a plant, and in what capacity."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, Concatenate

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from plants.models import APPROVERS, Deputy, Plant, Role, User
from plants.models.sites import canonical_id


@dataclass(frozen=True)
class Standing:
    """A person at a plant."""

    user: User
    plant: Plant

    @classmethod
    def of_everyone(cls, plant: Plant) -> list["Standing"]:
        """The plant's active members, with all that is cached below read in two queries."""
        roles: dict[User, set[str]] = defaultdict(set)
        members = plant.memberships.filter(user__is_active=True).select_related("user")
        for member in members.order_by("user_id"):
            roles[member.user].add(member.role)
        acting = list(Deputy.acting(plant).select_related("signer")) if roles else []
        preparer_ids = {user.pk for user in roles if Role.PREPARER in roles[user]}
        everyone = [cls(user, plant) for user in roles]
        for each in everyone:
            lines = {d.role: d.signer for d in acting if d.user_id == each.user.pk}
            vars(each).update(roles=roles[each.user], deputising=lines, preparer_ids=preparer_ids)
        return everyone

    @cached_property
    def roles(self) -> set[str]:
        return self.user.roles_at(self.plant)

    @cached_property
    def deputising(self) -> dict[str, User]:
        """The lines this person signs today as a deputy, and for whom."""
        acting = Deputy.acting(self.plant).filter(user=self.user).select_related("signer")
        return {deputy.role: deputy.signer for deputy in acting}

    @cached_property
    def preparer_ids(self) -> set[int]:
        """Everyone who prepares at this plant today."""
        roles = self.plant.memberships.filter(role=Role.PREPARER, user__is_active=True)
        return set(roles.values_list("user", flat=True))

    @property
    def lines(self) -> set[str]:
        """The approver lines this person can sign today."""
        return self.roles.intersection(APPROVERS).union(self.deputising)

    @property
    def prepares(self) -> bool:
        return Role.PREPARER in self.roles

    @property
    def responds(self) -> bool:
        """May log flaring, and record that a duty was done."""
        return self.prepares or Role.OPERATOR in self.roles

    @property
    def approves(self) -> bool:
        return bool(self.lines)

    @property
    def administers(self) -> bool:
        return self.user.is_superuser or Role.ADMIN in self.roles


class UserRequest(HttpRequest):
    """The request that a view behind login_required gets."""

    user: User


class PlantRequest(UserRequest):
    """The request that a @plant_view gets."""

    plant: Plant
    standing: Standing


PlantView = Callable[Concatenate[PlantRequest, ...], HttpResponseBase]


def plant_view(*capacities: str) -> Callable[[PlantView], Callable[..., HttpResponseBase]]:
    """Guard a view under /plants/<control_no>/: 404 for an outsider, 403 for the wrong role.

    `capacities` names properties of Standing, of which one must hold. None means any member.
    """

    def decorate(view: PlantView) -> Callable[..., HttpResponseBase]:
        @login_required
        @wraps(view)
        def guarded(request: Any, control_no: str, **kwargs: object) -> HttpResponseBase:
            plants = request.user.visible_plants()
            request.plant = get_object_or_404(plants, control_no=canonical_id(control_no))
            request.standing = Standing(request.user, request.plant)
            if capacities and not any(getattr(request.standing, name) for name in capacities):
                raise PermissionDenied
            return view(request, **kwargs)

        return guarded

    return decorate
