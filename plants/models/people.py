from typing import Any

from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from plants.models.audit import Audited, AuditEntry, record
from plants.models.credentials import Account
from plants.models.names import check_renaming
from plants.models.roles import APPROVERS, LINES, Deputy, Membership, Role
from plants.models.sites import Plant

__all__ = ["APPROVERS", "LINES", "Deputy", "Membership", "Role", "User"]  # As in 0.1.0


class User(Audited, Account):
    """A person. `is_superuser` marks the installation's administrator, and grants no role."""

    first_name = last_name = None  # type: ignore[assignment]
    name = models.CharField(
        _("full name"), max_length=40, help_text=_("As it should print on a signature line.")
    )
    phone = models.CharField(_("phone"), max_length=40, blank=True)

    REQUIRED_FIELDS = ["name"]
    unaudited_fields = ("password", "last_login", "date_joined", "is_staff", "upgraded_session")

    class Meta:
        ordering = ["username"]
        verbose_name = _("person")
        verbose_name_plural = _("people")

    def __str__(self) -> str:
        return f"{self.name} ({self.username})"

    def save(self, **kwargs: Any) -> None:
        # set_password() leaves `_password`; a hash that is upgraded at sign-in does not.
        new_password = self._password is not None and not self._state.adding
        with transaction.atomic():
            super().save(**kwargs)
            if new_password:
                record(self, AuditEntry.Action.CHANGE, changes={"password": ["••••", "••••"]})

    def clean(self) -> None:
        super().clean()
        check_renaming(User.objects.filter(pk=self.pk).first(), self.name)

    def news_for(self) -> int | None:
        return self.pk

    def also_logged_at(self) -> list[int]:
        return sorted(set(self.memberships.values_list("plant", flat=True)))

    def get_full_name(self) -> str:
        return self.name

    def get_short_name(self) -> str:
        return self.name

    def roles_at(self, plant: Plant) -> set[str]:
        """Read afresh each time, so that a removed role is gone at once."""
        roles = self.memberships.filter(plant=plant, user__is_active=True)
        return set(roles.values_list("role", flat=True))

    def visible_plants(self) -> models.QuerySet[Plant]:
        if self.is_superuser:
            return Plant.objects.all()
        return Plant.objects.filter(pk__in=self.memberships.values("plant"))

    def administered_plants(self) -> models.QuerySet[Plant]:
        if self.is_superuser:
            return Plant.objects.all()
        return Plant.objects.filter(pk__in=self.memberships.filter(role=Role.ADMIN).values("plant"))
