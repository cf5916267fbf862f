"""Meters own readings. Flares come and go, and are tied to a meter only between dates."""

from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from events.rules.species import Catalogue, Species
from plants.models import Audited, Flare, Plant

LIGHTEST, HEAVIEST = 2, 300  # kg/kmol: hydrogen, and well beyond any flare gas


class Quantity(models.TextChoices):
    """What a channel can measure, besides a species."""

    FLOW = "flow", _("Gas flow")
    HEATING_VALUE = "heating-value", _("Net heating value")
    MOLAR_MASS = "molar-mass", _("Molar mass")
    SULFUR = "sulfur", _("Total sulfur")
    STEAM = "steam", _("Steam")
    PILOT_GAS = "pilot-gas", _("Pilot gas")
    PILOT_TEMPERATURE = "pilot-temperature", _("Pilot temperature")
    SEAL_PRESSURE = "seal-pressure", _("Water seal pressure")


QUANTITIES = frozenset(Quantity.values)
# These describe the flare. Any other quantity but the flow comes from an analysis of the gas.
OF_THE_FLARE = frozenset(
    {Quantity.STEAM, Quantity.PILOT_GAS, Quantity.PILOT_TEMPERATURE, Quantity.SEAL_PRESSURE}
)


def is_species(quantity: str) -> bool:
    return quantity not in QUANTITIES


def is_analysis(quantity: str) -> bool:
    return quantity != Quantity.FLOW and quantity not in OF_THE_FLARE


def shown_name(known: Catalogue, species: Species) -> str:
    """On a Chinese page, its Chinese name and then the form's. It always reads back as itself."""
    is_chinese = species.name_zh and (get_language() or "").startswith("zh")
    names = [f"{species.name_zh} {species.label}", species.name_zh] if is_chinese else []
    return next((name for name in names if known.find(name) == species), species.label)


def quantity_label(quantity: str, known: Catalogue) -> str:
    if not is_species(quantity):
        return str(Quantity(quantity).label)
    species = known.get(quantity)
    return species.label if species else quantity


class Meter(Audited):
    """A point of measurement: a flow meter, and the instruments on the same pipe."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="meters", verbose_name=_("plant"))
    name = models.CharField(
        _("name"),
        max_length=60,
        blank=True,
        help_text=_("Leave blank to name it after its flares."),
    )
    pipe = models.CharField(
        _("pipe"),
        max_length=20,
        blank=True,
        help_text=_("Only for a second pipe to the same flare, whose flow is added to the first."),
    )
    molar_mass = models.DecimalField(
        _("molar mass for readings in kilograms"),
        max_digits=10,
        decimal_places=6,
        null=True,
        blank=True,
        validators=[MinValueValidator(LIGHTEST), MaxValueValidator(HEAVIEST)],
        help_text=_("Used where neither an analysis nor the import gives one."),
    )
    # It serves no flare, and its daily totals are never added to the other meters'.
    whole_plant = models.BooleanField(_("gives the whole plant's daily totals"), default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["plant"], condition=models.Q(whole_plant=True), name="plant_total_once"
            )
        ]
        ordering = ["pk"]
        verbose_name = _("meter")
        verbose_name_plural = _("meters")

    def __str__(self) -> str:
        if self.name or self.whole_plant:
            return self.name or gettext("Whole plant")
        codes = sorted({service.flare.code for service in self.services.all()}) if self.pk else []
        return f"{','.join(codes) or f'#{self.pk}'} {self.pipe}".strip()


class Service(Audited):
    """The days on which a meter's gas went to a flare."""

    meter = models.ForeignKey(
        Meter, models.CASCADE, related_name="services", verbose_name=_("meter")
    )
    flare = models.ForeignKey(
        Flare, models.PROTECT, related_name="services", verbose_name=_("flare")
    )
    first_day = models.DateField(_("first day"), null=True, blank=True)
    last_day = models.DateField(_("last day"), null=True, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("flare served")
        verbose_name_plural = _("flares served")

    def __str__(self) -> str:
        return f"{self.flare} {self.first_day or ''}–{self.last_day or ''}"

    @property
    def audit_plant_id(self) -> int:
        return self.meter.plant_id

    @property
    def audit_subject(self) -> str:
        return self.meter.audit_subject

    def covers(self, day: date) -> bool:
        return (self.first_day or date.min) <= day <= (self.last_day or date.max)


class Channel(models.Model):
    """One quantity at one meter. It comes with its first readings."""

    meter = models.ForeignKey(
        Meter, models.PROTECT, related_name="channels", verbose_name=_("meter")
    )
    quantity = models.CharField(_("quantity"), max_length=60)  # A Quantity, or a species' key
    sensor = models.CharField(_("sensor"), max_length=20, blank=True)  # A pilot has several

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["meter", "quantity", "sensor"], name="channel_once")
        ]
        ordering = ["pk"]
        verbose_name = _("channel")
        verbose_name_plural = _("channels")

    def __str__(self) -> str:
        return f"{self.meter} {self.quantity} {self.sensor}".strip()
