"""Tell people what the log says was done to their account and their roles.

The log queues an `Untold` with each such entry, so no route can leave the telling out.
"""

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils.functional import lazy

from events.audit.narration import ROLE, narrate
from events.models import Notice
from events.rules.messages import Message
from events.signoff import letters, mail, notices, role_requests
from plants.models import APPROVERS, AuditEntry, Invitation, Role, User
from plants.models.audit import Untold

Action = AuditEntry.Action
PERSON, LINK = User._meta.label_lower, Invitation._meta.label_lower


def tell_all() -> list[Notice]:
    with notices.gathered(), transaction.atomic():
        queue = list(Untold.objects.select_for_update().order_by("pk"))
        # How an account was first set up is no news to its owner.
        new = {each.user for each in queue if _is_a_new_account(each.entry)}
        told = []
        for each in queue:
            entry, user = each.entry, each.user
            if entry.model == ROLE:
                told += _of_a_role(entry, user, is_new=user in new)
            elif (
                entry.model in (PERSON, LINK)
                and user not in new
                and set(entry.changes) != {"phone"}
            ):
                told += _of_an_account(entry, user)
            each.delete()
        return told + role_requests.ask_deciders()


def _is_a_new_account(entry: AuditEntry) -> bool:
    return entry.model == PERSON and entry.action == Action.CREATE


def _of_an_account(entry: AuditEntry, user: User) -> list[Notice]:
    message = Message(
        "%(change)s If you did not expect this, tell your administrator.",
        change=lazy(_in_words, str)(entry),
    )
    told = _tell([user], entry, message)
    if settings.EMAIL_URL and (old_address := entry.changes.get("email", [""])[0]):
        copy = letters.to_address(old_address, told)
        transaction.on_commit(lambda: mail.send_unstored(copy), robust=True)
    return told


def _in_words(entry: AuditEntry) -> str:
    account = narrate(entry)
    rows = [f"[{row.label}: {row.old} → {row.new}]" for row in account.changes]
    return " ".join(filter(None, [account.sentence, *rows, account.note]))


def _of_a_role(entry: AuditEntry, user: User, *, is_new: bool) -> list[Notice]:
    if not entry.plant or "role" not in entry.changes:
        return []
    old, role = entry.changes["role"]
    values = {"who": entry.actor_name, "plant": entry.plant.name, "role": Role(role or old).label}
    if role:
        message = Message("%(who)s gave you the role of %(role)s at %(plant)s.", **values)
    else:
        message = Message("%(who)s removed your role of %(role)s at %(plant)s.", **values)
    told = [] if is_new or user == entry.actor else _tell([user], entry, message)
    if role in APPROVERS:
        message = Message(
            "%(who)s let %(name)s sign your line, %(role)s, at %(plant)s.", name=str(user), **values
        )
        holders = notices.holders(entry.plant, role) - {user, entry.actor}
        told += _tell(list(holders), entry, message)
    return told


def _tell(users: list[User], entry: AuditEntry, message: Message) -> list[Notice]:
    return notices.tell(users, None, f"account:{entry.pk}", message, reverse("notices"))
