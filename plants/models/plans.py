"""The plan book (廢氣燃燒塔使用計畫書), in dated versions."""

from datetime import date

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models.functions import Length
from django.utils.translation import gettext_lazy as _

from plants.models.audit import Audited
from plants.models.sites import Plant


class Use(models.TextChoices):
    """The uses that Art. 4 allows, and the form's routine discharge."""

    EMERGENCY = "emergency", _("Emergency")
    STARTUP = "startup", _("Start-up")
    SHUTDOWN = "shutdown", _("Shutdown")
    TURNAROUND = "turnaround", _("Turnaround")
    FUEL_GAS_PRESSURE = "fuel-gas", _("Necessary operation: fuel gas pressure out of range")
    RELIEF_VALVE_LEAK = "valve-leak", _("Necessary operation: leaking relief valve")
    SUPPLEMENTARY_GAS = "supplement", _("Necessary operation: gas added for heating value")
    INTERMITTENT = "intermittent", _("Necessary operation: small intermittent releases")
    OVERPRESSURE = "overpressure", _("Necessary operation: excess pressure or temperature")
    REGENERATION = "regeneration", _("Necessary operation: catalyst or adsorbent regeneration")
    SAFETY = "safety", _("Necessary operation: other safety reasons")
    ROUTINE = "routine", _("Routine discharge")


class Plan(Audited):
    plant = models.ForeignKey(Plant, models.PROTECT, related_name="plans", verbose_name=_("plant"))
    effective_from = models.DateField(
        _("in force from"), help_text=_("It stays in force until the next version's date.")
    )
    reference = models.CharField(_("approval's document number"), max_length=100, blank=True)
    approved_on = models.DateField(
        _("approved on"),
        null=True,
        blank=True,
        help_text=_("The time for publishing the plan runs from this day (Art. 7)."),
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["plant", "effective_from"], name="one_plan_a_day")
        ]
        ordering = ["plant_id", "-effective_from"]
        verbose_name = _("usage plan")
        verbose_name_plural = _("usage plans")

    def __str__(self) -> str:
        return f"{self.effective_from} {self.reference}".strip()

    @classmethod
    def in_force(cls, plant: Plant, day: date) -> "Plan | None":
        return plant.plans.filter(effective_from__lte=day).order_by("-effective_from").first()


class PlanItem(Audited):
    plan = models.ForeignKey(
        Plan, models.CASCADE, related_name="%(class)ss", verbose_name=_("usage plan")
    )
    number = models.CharField(_("item number"), max_length=10)

    class Meta:
        abstract = True
        constraints = [models.UniqueConstraint(fields=["plan", "number"], name="%(class)s_once")]
        ordering = [Length("number"), "number"]

    @property
    def audit_plant_id(self) -> int:
        return self.plan.plant_id

    @property
    def audit_subject(self) -> str:
        return self.plan.audit_subject


class UsageItem(PlanItem):
    class Mode(models.TextChoices):
        CONTINUOUS = "continuous", _("Continuous")
        BATCH = "batch", _("Batch")

    use = models.CharField(_("occasion"), max_length=20, choices=Use)
    flow_nm3_per_hour = models.DecimalField(
        _("gas flow (Nm³/hr)"),
        max_digits=12,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )
    mode = models.CharField(_("continuous or batch"), max_length=12, choices=Mode, blank=True)
    batch_hours = models.DecimalField(
        _("hours per batch"),
        max_digits=7,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )
    composition = models.CharField(_("gas composition"), max_length=200, blank=True)
    heating_value = models.CharField(_("heating value"), max_length=40, blank=True)
    description = models.CharField(_("description"), max_length=500, blank=True)

    class Meta(PlanItem.Meta):
        verbose_name = _("usage item")
        verbose_name_plural = _("usage items")

    def __str__(self) -> str:
        return f"{self.number} {self.text}"

    @property
    def text(self) -> str:
        return " · ".join(filter(None, [self.get_use_display(), self.description]))


class ReductionItem(PlanItem):
    text = models.CharField(_("measure"), max_length=500)
    due_on = models.DateField(_("to be completed by"), null=True, blank=True)
    completed_on = models.DateField(_("completed on"), null=True, blank=True)

    class Meta(PlanItem.Meta):
        verbose_name = _("reduction item")
        verbose_name_plural = _("reduction items")

    def __str__(self) -> str:
        return f"{self.number} {self.text}"
