"""Who changed what, and when. An entry is written in the transaction that makes the change."""

import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from plants import clock

_actor: ContextVar[AbstractBaseUser | None] = ContextVar("actor", default=None)

SECOND_PERSON_WAIT = timedelta(hours=24)


def current_actor() -> AbstractBaseUser | None:
    return _actor.get()


@contextmanager
def acting_as(user: AbstractBaseUser | None) -> Iterator[None]:
    token = _actor.set(user)
    try:
        yield
    finally:
        _actor.reset(token)


class AuditEntry(models.Model):
    class Action(models.TextChoices):
        CREATE = "create", _("Created")
        CHANGE = "change", _("Changed")
        DELETE = "delete", _("Deleted")
        SUBMIT = "submit", _("Submitted")
        SIGN = "sign", _("Signed")
        APPROVE = "approve", _("Gave final approval")
        RETURN = "return", _("Returned it")
        WITHDRAW = "withdraw", _("Withdrew it")
        CANCEL = "cancel", _("Cancelled it")
        FILE = "file", _("Recorded the filing")
        IMPORT = "import", _("Imported")

    at = models.DateTimeField(_("time"), default=clock.now)
    # Nobody, for a command run on the server.
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(_("person"), max_length=200, blank=True)
    # No plant, for what belongs to the whole installation.
    plant = models.ForeignKey("plants.Plant", models.PROTECT, null=True, related_name="+")
    action = models.CharField(_("action"), max_length=20, choices=Action)
    model = models.CharField(max_length=100)
    label = models.TextField(_("record"))
    # The record whose history this is part of, such as "events.report:12" for its evidence.
    subject = models.CharField(max_length=120, db_index=True)
    changes = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    note = models.TextField(_("note"), blank=True)

    class Meta:
        indexes = [models.Index(fields=["plant", "-id"])]
        verbose_name = _("audit entry")
        verbose_name_plural = _("audit entries")

    def __str__(self) -> str:
        return f"{self.get_action_display()} {self.label}"


class Untold(models.Model):
    """An entry that a person is still to hear of. `events` tells them, and deletes this."""

    entry = models.ForeignKey(AuditEntry, models.CASCADE, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return str(self.entry)


class Audited(models.Model):
    """A model whose save() and delete() log old and new values. Bulk queries bypass both."""

    unaudited_fields: ClassVar[tuple[str, ...]] = ()

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        with transaction.atomic():
            before = self._stored_values()
            super().save(**kwargs)
            if changes := _differences(before, self._stored_values()):
                action = AuditEntry.Action.CHANGE if before else AuditEntry.Action.CREATE
                record(self, action, changes=changes)

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        """Pasted names bring invisible characters, which would make one name look like two."""
        for field in self._meta.concrete_fields:
            value = getattr(self, field.attname)
            if isinstance(value, str) and field.name not in (exclude or ()):
                seen = "".join(char for char in value if unicodedata.category(char) != "Cf")
                if seen != value:
                    setattr(self, field.attname, seen.strip())
        super().clean_fields(exclude)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            record(self, AuditEntry.Action.DELETE, changes=_differences(self._stored_values(), {}))
            return super().delete(*args, **kwargs)

    @property
    def audit_plant_id(self) -> int | None:
        return getattr(self, "plant_id", None)

    def also_logged_at(self) -> list[int]:
        """Further plants whose logs get a copy of each entry."""
        return []

    def news_for(self) -> int | None:
        """The person who is told of each entry."""
        return None

    @property
    def audit_subject(self) -> str:
        return f"{self._meta.label_lower}:{self.pk}"

    def _stored_values(self) -> dict[str, object]:
        # Locked, so that the old values are the ones that this save overwrites.
        rows = type(self)._default_manager.select_for_update(no_key=True)
        row = rows.filter(pk=self.pk).order_by("pk").first() if self.pk else None
        if row is None:
            return {}
        return {
            field.name: _plain(getattr(row, field.name))
            for field in self._meta.concrete_fields
            if not field.primary_key and field.name not in self.unaudited_fields
        }


def _plain(value: object) -> object:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return str(value) if isinstance(value, models.Model) else value


def _differences(old: dict[str, object], new: dict[str, object]) -> dict[str, list[object]]:
    pairs = {name: [old.get(name), new.get(name)] for name in old or new}
    return {
        name: pair
        for name, pair in pairs.items()
        if pair[0] != pair[1] and any(value not in (None, "", []) for value in pair)
    }


def record(
    target: Audited,
    action: AuditEntry.Action,
    *,
    changes: dict[str, list[object]] | None = None,
    note: str = "",
) -> AuditEntry:
    """Log an action on `target`. `changes` maps a field's name to its old and new value."""
    actor = _actor.get()
    entries = [
        AuditEntry.objects.create(
            actor_id=actor.pk if actor else None,
            actor_name=str(actor or ""),
            plant_id=plant_id,
            action=action,
            model=target._meta.label_lower,
            label=str(target),
            subject=target.audit_subject,
            changes=changes or {},
            note=note,
        )
        for plant_id in (target.audit_plant_id, *target.also_logged_at())
    ]
    # Of what the server does by itself only changes are news, such as a command's new password.
    if (user_id := target.news_for()) and (actor or action == AuditEntry.Action.CHANGE):
        Untold.objects.create(entry=entries[0], user_id=user_id)
    return entries[0]


def second_person_from(account_id: int, person_id: int) -> datetime | None:
    """If the person has just had a hand on the account, when it starts to count as someone else.

    Whoever makes an account, or changes how it signs in, may be the one who is using it.
    """
    entries = AuditEntry.objects.filter(
        subject=f"{settings.AUTH_USER_MODEL.lower()}:{account_id}",
        actor=person_id,
        at__gt=clock.now() - SECOND_PERSON_WAIT,
    )
    times = [each.at for each in entries if not each.changes or {*each.changes} - {"name", "phone"}]
    return max(times) + SECOND_PERSON_WAIT if times else None
