from django.db import models
from django.utils.translation import gettext_lazy as _

from events.models.fields import amount_field
from events.models.meters import Channel, Meter
from events.rules.printing import clock, form_date
from plants.models import Audited, Plant


class ChannelDay(models.Model):
    """One channel's readings on one day, in one row: a year of them is 365 rows, not 525,600."""

    channel = models.ForeignKey(Channel, models.PROTECT, related_name="days", db_index=False)
    day = models.DateField()
    runs = models.TextField()  # As events.monitoring.runs packs them

    class Meta:
        constraints = [models.UniqueConstraint(fields=["channel", "day"], name="channel_day_once")]

    def __str__(self) -> str:
        return f"{self.channel} {self.day}"


class CountedSpan(models.Model):
    """A stretch over which a counter has been imported, with what it read at each end."""

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="counted")
    unit = models.CharField(max_length=3)
    first_second = models.BigIntegerField()
    first_figure = models.TextField()
    last_second = models.BigIntegerField()
    last_figure = models.TextField()

    def __str__(self) -> str:
        return f"{self.channel} {self.first_figure}–{self.last_figure}"


class MeterDay(models.Model):
    """A meter's flow on one day, summed up, so that a year's days need none of their readings."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="meter_days")
    meter = models.ForeignKey(Meter, models.PROTECT, related_name="days")
    day = models.DateField()
    flow_nm3 = models.DecimalField(max_digits=20, decimal_places=6)
    excused_nm3 = models.DecimalField(max_digits=20, decimal_places=6)
    peak_nm3_per_hour = models.DecimalField(max_digits=20, decimal_places=6)
    missing = models.PositiveSmallIntegerField()  # Intervals
    # What the gas held, as events.monitoring.contents gives it. All 0 with no analysis.
    voc_inlet_kg = models.FloatField(default=0)
    voc_species = models.PositiveSmallIntegerField(default=0)
    voc_analysed_nm3 = models.FloatField(default=0)
    sulfur_nm3 = models.FloatField(default=0)
    sulfur_analysed_nm3 = models.FloatField(default=0)

    SUMMARY = ("flow_nm3", "excused_nm3", "peak_nm3_per_hour", "missing")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["meter", "day"], name="one_day_a_meter")]
        indexes = [models.Index(fields=["plant", "day"])]

    def __str__(self) -> str:
        return f"{self.meter} {self.day}"


class Crossing(models.Model):
    """When a day passed a threshold, kept so that a list of duties loads no readings."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="crossings", db_index=False)
    day = models.DateField()
    threshold_nm3 = models.PositiveIntegerField()
    minute = models.PositiveSmallIntegerField(null=True)  # Daily totals cannot tell.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "day"], name="crossing_once")]

    def __str__(self) -> str:
        return f"{self.plant} {self.day}"


class ReadingMark(Audited):
    """A person's word on some readings. The readings themselves stay as they were imported."""

    class Kind(models.TextChoices):
        FAULTY = "faulty", _("Faulty readings")
        BREAKDOWN = "breakdown", _("Flow from a qualifying breakdown")

    class Exclusion(models.TextChoices):
        HOLDS = "holds", _("The exclusion holds")
        PENDING = "pending", _("The exclusion is not confirmed yet")
        FALLEN = "fallen", _("The exclusion does not hold")

    meter_day = models.ForeignKey(
        MeterDay, models.PROTECT, related_name="marks", verbose_name=_("meter")
    )
    kind = models.CharField(_("kind of mark"), max_length=10, choices=Kind)
    start_minute = models.PositiveSmallIntegerField(_("start"))
    end_minute = models.PositiveSmallIntegerField(_("end"))
    flow_nm3 = amount_field(
        _("only this much of it (Nm³)"),
        help_text=_("For a breakdown that caused part of the flow. Blank means all of it."),
    )
    reason = models.CharField(_("reason"), max_length=500)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)
    # None for faulty readings, and for a breakdown marked in release 0.1.0, which owes nothing.
    began_at = models.DateTimeField(_("start of the breakdown"), null=True)
    # Kept in step with the breakdown's records by events.compliance.breakdowns.
    exclusion = models.CharField(
        _("exclusion"), max_length=10, choices=Exclusion, default=Exclusion.HOLDS
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("mark on readings")
        verbose_name_plural = _("marks on readings")

    def __str__(self) -> str:
        meter = self.meter_day
        when = f"{form_date(meter.day)} {clock(self.start_minute)}–{clock(self.end_minute)}"
        return f"{meter.meter} {when}"

    @property
    def audit_plant_id(self) -> int:
        return self.meter_day.plant_id
