from typing import Any

from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from plants.models.audit import Audited, AuditEntry, record
from plants.models.credentials import Account
from plants.models.names import check_renaming
from plants.models.roles import APPROVERS, LINES, Deputy, Membership, Role
from plants.models.sites import Plant

__all__ = ["APPROVERS", "LINES", "Deputy", "Membership", "Role", "User"]  # As in 0.1.0


class PasswordOrigin(models.TextChoices):
    OWN = "own", _("Chosen by them")
    AWAITED = "awaited", _("Not chosen yet")
    GIVEN = "given", _("Set by an administrator: to be changed at sign-in")
    INHERITED = "inherited", _("Others may know it: to be changed before signing")


class User(Audited, Account):
    """A person. `is_superuser` marks the installation's administrator, and grants no role."""

    first_name = last_name = None  # type: ignore[assignment]
    name = models.CharField(
        _("full name"), max_length=40, help_text=_("As it should print on a signature line.")
    )
    phone = models.CharField(_("phone"), max_length=40, blank=True)
    password_origin = models.CharField(
        _("password"),
        max_length=10,
        choices=PasswordOrigin,
        default=PasswordOrigin.OWN,
        editable=False,
    )

    _chosen: str | None = None

    REQUIRED_FIELDS = ["name"]
    unaudited_fields = (
        "password",
        "password_origin",
        "last_login",
        "date_joined",
        "is_staff",
        "upgraded_session",
    )

    class Meta:
        ordering = ["username"]
        verbose_name = _("person")
        verbose_name_plural = _("people")

    def __str__(self) -> str:
        return f"{self.name} ({self.username})"

    def save(self, **kwargs: Any) -> None:
        # set_password() leaves `_password`; a hash that is upgraded at sign-in does not.
        new_password = self._password is not None and not self._state.adding
        if self.in_directory:  # For the day when the account is a local one again
            self.password_origin = PasswordOrigin.AWAITED
        elif self._password is not None:
            is_own = self.password == self._chosen
            self.password_origin = PasswordOrigin.OWN if is_own else PasswordOrigin.GIVEN
            if kwargs.get("update_fields"):
                kwargs["update_fields"] = {*kwargs["update_fields"], "password_origin"}
        with transaction.atomic():
            super().save(**kwargs)
            # A link ends with what it was made for, and does not come back.
            if new_password or self.in_directory or not self.is_active:
                self.invitations.all().delete()
            elif not kwargs.get("update_fields"):
                self.invitations.exclude(sent_to__in=["", self.email]).delete()
            if new_password:
                record(self, AuditEntry.Action.CHANGE, changes={"password": ["••••", "••••"]})

    def clean(self) -> None:
        super().clean()
        check_renaming(User.objects.filter(pk=self.pk).first(), self.name)

    def news_for(self) -> int | None:
        return self.pk

    def choose_password(self, password: str) -> None:
        """For what the person typed themselves. Whatever else is set counts as given to them."""
        self.set_password(password)
        self._chosen = self.password

    @property
    def has_own_password(self) -> bool:
        return self.in_directory or self.password_origin == PasswordOrigin.OWN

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
