from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from plants import clock
from plants.models.audit import Audited, AuditEntry, record
from plants.models.sites import Plant


class Role(models.TextChoices):
    PREPARER = "preparer", _("Preparer")
    SUPERVISOR = "supervisor", _("Supervisor")
    MANAGER = "manager", _("Plant manager")
    EXECUTIVE = "executive", _("Executive")
    OPERATOR = "operator", _("Control room")
    READER = "reader", _("Read-only")
    ADMIN = "admin", _("Plant administrator")


APPROVERS = (Role.SUPERVISOR, Role.MANAGER, Role.EXECUTIVE)
LINES = (Role.PREPARER, *APPROVERS)
"""The cover's four lines, in the order in which they are signed."""


class User(Audited, AbstractUser):
    """A person. `is_superuser` marks the installation's administrator, and grants no role."""

    first_name = last_name = None  # type: ignore[assignment]
    name = models.CharField(
        _("full name"), max_length=40, help_text=_("As it should print on a signature line.")
    )
    phone = models.CharField(_("phone"), max_length=40, blank=True)

    _password: str | None

    REQUIRED_FIELDS = ["name"]
    unaudited_fields = ("password", "last_login", "date_joined", "is_staff")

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


class Membership(Audited):
    plant = models.ForeignKey(
        Plant, models.PROTECT, related_name="memberships", verbose_name=_("plant")
    )
    user = models.ForeignKey(
        User, models.PROTECT, related_name="memberships", verbose_name=_("person")
    )
    role = models.CharField(_("role"), max_length=20, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "user", "role"], name="role_once")]
        verbose_name = _("role")
        verbose_name_plural = _("roles")

    def __str__(self) -> str:
        return f"{self.user} · {self.get_role_display()}"


class Deputy(Audited):
    """Someone who signs an approver's line for a range of dates, under their own name."""

    plant = models.ForeignKey(
        Plant, models.PROTECT, related_name="deputies", verbose_name=_("plant")
    )
    signer = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("signer"))
    role = models.CharField(_("role"), max_length=20, choices=Role)
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("deputy"))
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))

    class Meta:
        ordering = ["first_day"]
        verbose_name = _("deputy")
        verbose_name_plural = _("deputies")

    def __str__(self) -> str:
        return f"{self.user} · {self.get_role_display()}"

    @classmethod
    def acting(cls, plant: Plant) -> "models.QuerySet[Deputy]":
        """Today's deputies. One lapses when either person leaves or the signer loses the role."""
        members = plant.memberships.filter(user__is_active=True)
        return plant.deputies.filter(
            models.Exists(
                members.filter(user=models.OuterRef("signer"), role=models.OuterRef("role"))
            ),
            models.Exists(members.filter(user=models.OuterRef("user"))),
            first_day__lte=clock.today(),
            last_day__gte=clock.today(),
        )
