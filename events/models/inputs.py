"""What a preparer types. Everything may be blank in a draft; the checks say what is needed."""

from copy import deepcopy
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from events.models.fields import amount_field
from events.models.meters import Quantity
from events.rules.hours import Period
from events.rules.species import FORM_ROWS
from plants.models import Use

LONG_TEXT = 5000
# The input that a channel's flow-weighted mean fills.
MONITORED_INPUTS: dict[str, str] = {
    Quantity.HEATING_VALUE: "measured_heating_value",
    Quantity.MOLAR_MASS: "measured_molar_mass",
    Quantity.SULFUR: "total_sulfur_ppm",
}


class MeterKind(models.TextChoices):
    VOLUME = "volume", _("Volume meter (Nm³)")
    MASS = "mass", _("Mass meter (kg)")
    VOLUME_AS_MASS = "volume-as-mass", _("Volume meter that displays mass (kg)")


def form_rows() -> list[dict[str, str]]:
    return [{"species": key, "unit": unit, "text": ""} for key, unit in FORM_ROWS]


def complete_periods(periods: list[list[Any]]) -> list[Period]:
    """Leave out a period whose end is not known yet."""
    return [(start, end) for start, end in periods if end is not None]


class Inputs(models.Model):
    filler_name = models.CharField(_("5. Filled in by"), max_length=40, blank=True)
    filler_phone = models.CharField(_("6. Their phone"), max_length=40, blank=True)
    # [[start, end], ...] in minutes from midnight. An end of null is not known yet.
    periods = models.JSONField(_("9, 10. Periods of flaring"), default=list, blank=True)
    sampled_minute = models.PositiveSmallIntegerField(_("11. Sampling time"), null=True, blank=True)
    sampled_day = models.DateField(_("11. Sampling date"), null=True, blank=True)  # If another day
    continuous_monitor = models.BooleanField(_("Continuous monitor"), default=False)

    source_name = models.CharField(_("16. Source of the event"), max_length=200, blank=True)
    source_location = models.CharField(_("16. Location of the source"), max_length=200, blank=True)
    # Item numbers, so that a copy finds the same items in a later version of the plan.
    usage_items = models.JSONField(_("17. Items of the usage plan"), default=list, blank=True)
    outside_plan = models.BooleanField(_("Not in the plan"), default=False)
    use = models.CharField(_("18. Occasion"), max_length=20, choices=Use, blank=True)
    cause = models.TextField(_("18. Cause"), max_length=LONG_TEXT, blank=True)
    routine_controlled = models.BooleanField(
        _("Recovery equipment or an improvement measure is in place"), default=False
    )
    routine_source = models.CharField(
        _("18. Source of the routine discharge"), max_length=500, blank=True
    )

    # [{"species": key, "unit": "%" or "ppm", "text": as typed}, ...]
    composition = models.JSONField(_("Gas analysis"), default=form_rows, blank=True)
    analysis_note = models.CharField(
        _("Why the monitor's analysis stands despite its gaps"), max_length=500, blank=True
    )
    meter = models.CharField(
        _("Kind of flow meter"), max_length=20, choices=MeterKind, default=MeterKind.VOLUME
    )
    flow_reading = amount_field(_("21. The day's flow, as the meter reads it"), most=999_999_999)
    flow_note = models.CharField(
        _("21. Why the flow stands despite gaps in the readings"), max_length=500, blank=True
    )
    meter_molar_mass = amount_field(_("Molar mass set in the meter"), least=1, most=1000)
    steam_kg = amount_field(
        _("Steam used while flaring (kg)"),
        most=999_999_999,
        help_text=_("For the steam ratio of Art. 5. It does not print on the form."),
    )
    measured_heating_value = amount_field(_("20. Measured net heating value (MJ/Nm³)"), most=1000)
    measured_molar_mass = amount_field(_("22. Measured molar mass"), least=1, most=1000)
    other_voc_kg = amount_field(_("25. VOCs by another approved method (kg)"), most=999_999_999)
    other_voc_reason = models.CharField(
        _("25. The method, and why it is used"), max_length=500, blank=True
    )

    follows_measures = models.BooleanField(
        _("26. Were the plan's reduction measures followed?"), null=True, blank=True
    )
    reduction_items = models.JSONField(_("26. Reduction items"), default=list, blank=True)
    unplanned_measure = models.CharField(
        _("26. A measure taken that the plan lacks"), max_length=500, blank=True
    )
    improvement = models.TextField(_("27. Improvement"), max_length=LONG_TEXT, blank=True)
    remarks = models.TextField(_("28. Remarks"), max_length=LONG_TEXT, blank=True)
    prevention = models.TextField(
        _("28. How a recurrence will be prevented"), max_length=LONG_TEXT, blank=True
    )
    total_sulfur_ppm = amount_field(
        _("28. Total sulfur (ppm)"),
        most=1_000_000,
        help_text=_("Refineries must report it. Where given, field 23 uses it in place of H₂S."),
    )

    class Meta:
        abstract = True

    def typed_values(self) -> dict[str, Any]:
        return {field.name: deepcopy(getattr(self, field.name)) for field in Inputs._meta.fields}
