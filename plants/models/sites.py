import unicodedata
from datetime import date
from typing import Any

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from plants.models.audit import Audited


def canonical_id(text: str) -> str:
    """A control number or flare id as it is stored: half-width capitals."""
    return unicodedata.normalize("NFKC", text).strip().upper()


class IdField(models.CharField):
    """Accepts an id in any case or width."""

    def to_python(self, value: Any) -> Any:
        return canonical_id(value) if isinstance(value, str) else value


class Plant(Audited):
    class Kind(models.TextChoices):
        REFINERY = "refinery", _("Refinery")
        CRACKER = "cracker", _("Naphtha cracker")
        OTHER = "other", _("Other petrochemical plant")

    class Stamp(models.TextChoices):
        START = "start", _("The start of its interval")
        END = "end", _("The end of its interval")

    company = models.CharField(_("company"), max_length=60)
    name = models.CharField(_("plant name"), max_length=60)
    site_name = models.CharField(
        _("1. Name of the premises"),
        max_length=120,
        blank=True,
        help_text=_("Leave blank to print the company followed by the plant name."),
    )
    control_no = IdField(
        _("2. Control number"),
        max_length=8,
        unique=True,
        validators=[
            RegexValidator(
                r"^[A-Z][0-9]{2}[A-Z0-9][0-9]{4}\Z",
                _("A control number is a letter, two digits, a letter or digit, and four digits."),
            )
        ],
    )
    responsible_name = models.CharField(_("3. Person in charge"), max_length=40, blank=True)
    responsible_phone = models.CharField(_("4. Their phone"), max_length=40, blank=True)
    authority_name = models.CharField(
        _("the local authority's full name"),
        max_length=60,
        blank=True,
        help_text=_("The addressee of the cover letters that go with filed reports."),
    )
    authority_phone = models.CharField(
        _("the local authority's phone"),
        max_length=40,
        blank=True,
        help_text=_(
            "Shown to the control room while it flares, to tap. Put # before an extension."
        ),
    )
    hotline_phone = models.CharField(_("the public hotline's phone"), max_length=40, blank=True)
    kind = models.CharField(_("kind of plant"), max_length=20, choices=Kind, default=Kind.OTHER)
    allows_two_lines = models.BooleanField(
        _("one person may sign two approver lines"),
        default=False,
        help_text=_("For a small plant where, say, the plant manager is also the executive."),
    )
    requires_totp = models.BooleanField(
        _("signers must use one-time codes"),
        default=False,
        help_text=_("Each sets them up with an authenticator app, and gives one at sign-in."),
    )
    amended_rules_from = models.DateField(
        _("the 2023 amendment applies from"),
        default=date(2023, 12, 4),
        help_text=_(
            "For the tonnage triggers, the hotline and sampling under Art. 10. Existing flares "
            "come under them in phases: ask your authority."
        ),
    )
    reading_stamp = models.CharField(
        _("a meter reading's time marks"), max_length=5, choices=Stamp, blank=True
    )

    class Meta:
        ordering = ["control_no"]
        verbose_name = _("plant")
        verbose_name_plural = _("plants")

    def __str__(self) -> str:
        return f"{self.name} ({self.control_no})"

    @property
    def audit_plant_id(self) -> int:
        return self.pk

    @property
    def premises(self) -> str:
        return self.site_name or f"{self.company}{self.name}"

    def lock(self) -> None:
        """Make other writers at this plant wait until the current transaction ends."""
        Plant.objects.select_for_update(no_key=True).values("pk").get(pk=self.pk)
