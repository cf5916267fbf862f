"""What a person may do at a plant."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from plants import clock
from plants.models.audit import Audited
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


class Membership(Audited):
    plant = models.ForeignKey(
        Plant, models.PROTECT, related_name="memberships", verbose_name=_("plant")
    )
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="memberships",
        verbose_name=_("person"),
    )
    role = models.CharField(_("role"), max_length=20, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "user", "role"], name="role_once")]
        verbose_name = _("role")
        verbose_name_plural = _("roles")

    def __str__(self) -> str:
        return f"{self.user} · {self.get_role_display()}"

    def news_for(self) -> int | None:
        return self.user_id


class Deputy(Audited):
    """Someone who signs an approver's line for a range of dates, under their own name."""

    plant = models.ForeignKey(
        Plant, models.PROTECT, related_name="deputies", verbose_name=_("plant")
    )
    signer = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("signer")
    )
    role = models.CharField(_("role"), max_length=20, choices=Role)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("deputy")
    )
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


class RoleRequest(Audited):
    """A role or a deputyship that waits for someone's yes. Until then it gives nothing."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+", verbose_name=_("plant"))
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    role = models.CharField(_("role"), max_length=20, choices=Role)
    asked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    # An offer waits for the person themselves, and anything else for a second person.
    is_offer = models.BooleanField(default=False)
    # For a deputyship
    signer = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name=_("signer"),
    )
    first_day = models.DateField(_("first day"), null=True)
    last_day = models.DateField(_("last day"), null=True)

    # The plant's log must not give away the name of someone who has not accepted.
    unaudited_fields = ("user", "asked_by", "is_offer")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("request for a role")

    def __str__(self) -> str:
        return f"{self.user.username} · {self.get_role_display()}"

    def get_absolute_url(self) -> str:
        return reverse("role-request", args=[self.pk])

    def news_for(self) -> int | None:
        return self.user_id
