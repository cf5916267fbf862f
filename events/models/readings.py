import json
from collections.abc import Iterable
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from events.models.fields import amount_field
from events.models.signing import sha256
from events.rules import emissions
from events.rules.metering import Series, indexes
from events.rules.printing import clock, form_date
from plants.models import Audited, Flare, Plant


class MeterDay(models.Model):
    """One meter's readings on one day, in one row: a year of them is 365 rows, not 35,040.

    A shared meter's readings are kept under its first flare. A plant's daily total has no flare.
    """

    class Unit(models.TextChoices):
        NM3_PER_HOUR = "nm3/h", "Nm³/hr"
        NM3 = "nm3", "Nm³"
        KG_PER_HOUR = "kg/h", "kg/hr"
        KG = "kg", "kg"

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="meter_days")
    flare = models.ForeignKey(Flare, models.PROTECT, null=True, related_name="+")
    day = models.DateField()
    unit = models.CharField(max_length=6, choices=Unit)
    # For readings in kilograms: what turns them into a volume for the threshold test.
    molar_mass = models.DecimalField(max_digits=10, decimal_places=6, null=True)
    # 96, 24 or 1 numbers as text, from midnight on. "" is a gap.
    values = models.JSONField()
    # The file's status for each reading that it marks as invalid, by index as text.
    invalid = models.JSONField(default=dict)

    # Derived by summarise(), so that a year's days can be summed in the database.
    flow_nm3 = models.DecimalField(max_digits=20, decimal_places=6)
    excused_nm3 = models.DecimalField(max_digits=20, decimal_places=6)
    missing = models.PositiveSmallIntegerField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["flare", "day"], name="meter_day_once"),
            models.UniqueConstraint(
                fields=["plant", "day"], condition=models.Q(flare=None), name="daily_total_once"
            ),
        ]
        indexes = [models.Index(fields=["plant", "day"])]

    def __str__(self) -> str:
        return f"{self.flare or self.plant} {self.day}"

    @property
    def is_mass(self) -> bool:
        return self.unit in (self.Unit.KG, self.Unit.KG_PER_HOUR)

    def amounts(self, marks: Iterable["ReadingMark"]) -> list[Decimal | None]:
        """Nm³ or kg in each interval, and None where there is no reading to trust."""
        per_hour = self.unit in (self.Unit.NM3_PER_HOUR, self.Unit.KG_PER_HOUR)
        hours = Decimal(24) / len(self.values) if per_hour else 1
        amounts = [Decimal(value) * hours if value else None for value in self.values]
        for index in self.invalid:
            amounts[int(index)] = None
        for mark in marks:
            if mark.kind == ReadingMark.Kind.FAULTY:
                for index in mark.indexes(self):
                    amounts[index] = None
        return amounts

    def series(self, marks: list["ReadingMark"]) -> Series:
        """`marks` are the standing ones of this meter and day."""
        volumes = self.amounts(marks)
        if self.is_mass:
            assert self.molar_mass
            volumes = [kg and emissions.volume_nm3(kg, self.molar_mass) for kg in volumes]
        excused: dict[int, Decimal] = {}
        for mark in marks:
            if mark.kind == ReadingMark.Kind.BREAKDOWN:
                touched = {i: volume for i in mark.indexes(self) if (volume := volumes[i])}
                whole = sum(touched.values(), Decimal(0))
                for index, volume in touched.items():
                    part = volume if mark.flow_nm3 is None else volume * mark.flow_nm3 / whole
                    excused[index] = min(volume, excused.get(index, 0) + part)
        return Series(volumes, excused)

    def summarise(self, marks: list["ReadingMark"]) -> None:
        series = self.series(marks)
        self.flow_nm3, self.excused_nm3 = series.flow_nm3, series.excused_nm3
        self.missing = series.missing
        faulty = sorted({i for m in marks if m.kind == m.Kind.FAULTY for i in m.indexes(self)})
        self.sha256 = sha256(json.dumps([self.unit, self.values, sorted(self.invalid), faulty]))


class ReadingMark(Audited):
    """A person's word on some readings. The readings themselves stay as they were imported."""

    class Kind(models.TextChoices):
        FAULTY = "faulty", _("Faulty readings")
        BREAKDOWN = "breakdown", _("Flow from a qualifying breakdown")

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

    class Meta:
        ordering = ["pk"]
        verbose_name = _("mark on readings")
        verbose_name_plural = _("marks on readings")

    def __str__(self) -> str:
        meter = self.meter_day
        when = f"{form_date(meter.day)} {clock(self.start_minute)}–{clock(self.end_minute)}"
        return f"{meter.flare or meter.plant} {when}"

    @property
    def audit_plant_id(self) -> int:
        return self.meter_day.plant_id

    def indexes(self, meter_day: MeterDay) -> range:
        return indexes(1440 // len(meter_day.values), (self.start_minute, self.end_minute))
