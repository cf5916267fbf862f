import unicodedata
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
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


class MeterGroup(Audited):
    """Staged or cascade flares on one flow meter, which may share a report."""

    plant = models.ForeignKey(
        Plant, models.PROTECT, related_name="meter_groups", verbose_name=_("plant")
    )
    consent = models.CharField(
        _("authority's consent"),
        max_length=100,
        help_text=_("The document number of the letter that allows one report for these flares."),
    )
    consented_on = models.DateField(_("date of consent"))
    tip_area_m2 = models.DecimalField(
        _("tip area of the group (m²)"),
        max_digits=8,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.0001"))],
        help_text=_("Needed to check the exit velocity."),
    )

    class Meta:
        verbose_name = _("shared meter")
        verbose_name_plural = _("shared meters")

    def __str__(self) -> str:
        return self.consent


def _steam_percent(label: Any) -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(
        label,
        max_digits=6,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("Only if the authority has approved a range other than that of Art. 5."),
    )


class Flare(Audited):
    class Assist(models.TextChoices):
        STEAM = "steam", _("Steam-assisted")
        AIR = "air", _("Air-assisted")
        NONE = "none", _("Unassisted")

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="flares", verbose_name=_("plant"))
    code = IdField(
        _("flare id"),
        max_length=10,
        validators=[
            RegexValidator(
                r"^[A-Z0-9][A-Z0-9-]*\Z", _("A flare id is letters and digits, such as A001.")
            )
        ],
    )
    name = models.CharField(_("description"), max_length=60, blank=True)
    assist = models.CharField(_("assist type"), max_length=10, choices=Assist, blank=True)
    tip_diameter_m = models.DecimalField(
        _("tip diameter (m)"),
        max_digits=6,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.01")), MaxValueValidator(20)],
    )
    efficiency_percent = models.DecimalField(
        _("control efficiency (percent)"),
        max_digits=6,
        decimal_places=3,
        default=Decimal(98),
        validators=[MinValueValidator(1), MaxValueValidator(100)],
        help_text=_(
            "Used for field 25. 98 is the customary US figure; use the one that your air "
            "pollution fee return uses."
        ),
    )
    has_monitor = models.BooleanField(
        _("has a composition monitor"),
        default=False,
        help_text=_("Without one, each event needs a sample within 30 minutes."),
    )
    least_steam_percent = _steam_percent(_("least steam approved (percent)"))
    most_steam_percent = _steam_percent(_("most steam approved (percent)"))
    meter_group = models.ForeignKey(
        MeterGroup,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="flares",
        verbose_name=_("shared meter"),
    )
    retired = models.BooleanField(
        _("retired"), default=False, help_text=_("Not offered for new reports.")
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "code"], name="flare_id_once")]
        ordering = ["code"]
        verbose_name = _("flare")
        verbose_name_plural = _("flares")

    def __str__(self) -> str:
        return self.code

    def clean(self) -> None:
        least, most = self.least_steam_percent, self.most_steam_percent
        if least is not None and most is not None and least > most:
            raise ValidationError({"most_steam_percent": _("This is less than the least.")})
