"""A lab's sample, kept once, so that it can serve several flares and both days of a night."""

from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from events.models.fields import amount_field
from events.models.files import StoredFile
from events.rules import printing
from plants.models import Audited, Plant

# The inputs that a lab may have measured, and that a sample therefore has too.
PROPERTY_INPUTS = ("total_sulfur_ppm", "measured_heating_value", "measured_molar_mass")


class LabSample(Audited, StoredFile):
    """Its file is no report's evidence. A report copies its figures, and does not refer to it."""

    plant = models.ForeignKey(
        Plant, models.PROTECT, related_name="lab_samples", verbose_name=_("plant")
    )
    # Which of the file's samples it is. `name` is the file's, and blank for pasted cells.
    label = models.CharField(_("Sample"), max_length=200, blank=True)
    day = models.DateField(_("11. Sampling date"))
    sampled_minute = models.PositiveSmallIntegerField(_("11. Sampling time"), null=True, blank=True)
    composition = models.JSONField(_("Gas analysis"), default=list)  # As Inputs has it
    total_sulfur_ppm = amount_field(_("28. Total sulfur (ppm)"), most=1_000_000)
    measured_heating_value = amount_field(_("20. Measured net heating value (MJ/Nm³)"), most=1000)
    measured_molar_mass = amount_field(_("22. Measured molar mass"), least=1, most=1000)

    unaudited_fields = ("composition",)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["plant", "day", "blob", "label"], name="sample_once")
        ]
        ordering = ["day", "sampled_minute", "pk"]
        verbose_name = _("lab sample")
        verbose_name_plural = _("lab samples")

    def __str__(self) -> str:
        return " ".join(filter(None, (self.when, self.label, self.name)))

    @property
    def when(self) -> str:
        return printing.sampling(self.day, self.sampled_minute)

    @property
    def properties(self) -> dict[str, Decimal]:
        return {name: v for name in PROPERTY_INPUTS if (v := getattr(self, name)) is not None}
