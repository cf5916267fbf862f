"""Names that a reader of the cover would take for one another."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from plants.models.audit import AuditEntry, current_actor, second_person_from
from plants.models.roles import LINES, Deputy, Membership
from plants.models.sites import Plant

# The Hangul fillers are letters that print nothing.
_UNSEEN = re.compile(r"[\W_\u115f\u1160]")
_SIGNINGS = (AuditEntry.Action.SUBMIT, AuditEntry.Action.SIGN, AuditEntry.Action.APPROVE)


def as_read(name: str) -> str:
    """Without spaces, width, case, accents, punctuation or invisible characters."""
    return _UNSEEN.sub("", unicodedata.normalize("NFKD", name).casefold())


def is_a_signers(name: str, plants: Iterable[Plant], *, besides: str) -> bool:
    """Whether it reads as the name of a signer whose username is not `besides`.

    Past signers count, or one could be removed or renamed for as long as it takes.
    """
    log = AuditEntry.objects.filter(plant__in=plants)
    grants = log.filter(model="plants.membership", changes__role__1__in=LINES)
    holders = Membership.objects.filter(plant__in=plants, role__in=LINES).select_related("user")
    deputies = Deputy.objects.filter(plant__in=plants).select_related("user")
    signers = {
        *(str(each.user) for rows in (holders, deputies) for each in rows),
        *(entry.changes["user"][1] for entry in grants),
        *log.filter(action__in=_SIGNINGS).values_list("actor_name", flat=True).distinct(),
    }
    return any(
        as_read(theirs) == as_read(name) and username != f"{besides})"
        for theirs, _, username in (signer.rpartition(" (") for signer in signers)
    )


def check_renaming(stored: Any, name: str) -> None:
    """A namesake gets their name from someone else. `stored` is the person before the change."""
    actor = current_actor()
    if not (stored and actor) or as_read(name) == as_read(stored.name):
        return
    is_their_own_doing = actor.pk == stored.pk or second_person_from(actor.pk, stored.pk)
    if is_their_own_doing and is_a_signers(name, stored.visible_plants(), besides=stored.username):
        message = gettext(
            "This prints like another signer's name. If it is right, "
            "ask another administrator to enter it."
        )
        raise ValidationError({"name": message})
