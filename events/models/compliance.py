"""What people record at the compliance desk. Duties and triggers are derived, not stored."""

from decimal import Decimal
from typing import TYPE_CHECKING

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from events.models.fields import amount_field
from events.rules.printing import form_date
from plants.models import Audited, Plant

if TYPE_CHECKING:
    from events.monitoring.totals import DayTotal

MORE_FLOW = Decimal("0.05")  # A little more is the rest of the day's purge.


class DutyKind(models.TextChoices):
    NOTIFY = "notify", _("Notify the local authority")
    SAMPLE = "sample", _("Take a gas sample")
    HOTLINE = "hotline", _("Tell the public hotline")
    PUBLISH = "publish", _("Publish the cause and the prevention")
    FILE = "file", _("File the report")
    PLANNED_HOTLINE = "planned-hotline", _("Tell the public hotline of planned flaring")
    FILE_PLAN = "file-plan", _("File an improvement plan")
    FOLD_PLAN = "fold-plan", _("Apply to fold the improvement plan into the usage plan")
    QUARTERLY_RETURN = "quarterly-return", _("File the quarterly return")
    GAS_TEST = "gas-test", _("Test the gas every six days")
    CALIBRATE_PILOT = "calibrate-pilot", _("Calibrate the pilot gas meter")
    CALIBRATE_SEAL = "calibrate-seal", _("Calibrate the water seal gauge")
    CALIBRATE_STEAM = "calibrate-steam", _("Calibrate the steam meter")
    PUBLISH_PLAN = "publish-plan", _("Publish the usage plan")
    # These name their Act, because every other article that is cited is the regulation's.
    BREAKDOWN_NOTIFY = (
        "breakdown-notify",
        _("Tell the authority of the breakdown (Air Pollution Control Act)"),
    )
    BREAKDOWN_REPAIR = (
        "breakdown-repair",
        _("Repair the breakdown, or stop operating (Air Pollution Control Act)"),
    )
    BREAKDOWN_REPORT = (
        "breakdown-report",
        _("Report the breakdown in writing (Air Pollution Control Act)"),
    )


class DutyRecord(Audited):
    """When and how a duty of a day was done. Filings are recorded on what was filed."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="duty_records")
    day = models.DateField(_("date"))
    kind = models.CharField(_("duty"), max_length=20, choices=DutyKind)
    done_at = models.DateTimeField(_("done at"))
    how = models.CharField(_("how it was done"), max_length=500)
    # It was never done: `how` is then the reason, and `done_at` when that was admitted.
    was_missed = models.BooleanField(_("was not done"), default=False)
    # For a sample: the flares that had burned when it was recorded. None, for all of the day's.
    flares = models.JSONField(null=True, blank=True)
    published_text = models.TextField(_("text of the notice"), max_length=12_000, blank=True)

    unaudited_fields = ("plant", "flares")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "day", "kind"], name="duty_once")]
        verbose_name = _("duty")
        verbose_name_plural = _("duties")

    def __str__(self) -> str:
        return f"{form_date(self.day)} {self.get_kind_display()}"


class BreakdownRecord(Audited):
    """What became of one of a breakdown's duties. It belongs to the one under way at `began_at`."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="breakdown_records")
    began_at = models.DateTimeField(_("start of the breakdown"))
    kind = models.CharField(_("duty"), max_length=20, choices=DutyKind)
    done_at = models.DateTimeField(_("done at"), null=True)  # None, if it was not done
    how = models.CharField(_("how it was done"), max_length=500, blank=True)

    unaudited_fields = ("plant",)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("duty after a breakdown")
        verbose_name_plural = _("duties after a breakdown")

    def __str__(self) -> str:
        return f"{form_date(timezone.localdate(self.began_at))} {self.get_kind_display()}"


class NonEvent(Audited):
    """A day that turned out not to be an event. A later report, or more flow, overrides it."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="non_events")
    day = models.DateField(_("date"))
    reason = models.CharField(_("reason"), max_length=500)
    # The flow that the person set aside. None, if the meters showed no event then.
    seen_nm3 = models.DecimalField(_("flow (Nm³)"), max_digits=20, decimal_places=6, null=True)
    # The same by meter and hour, and how much has come since in addition to that. A total would
    # let new gas hide behind readings that were found faulty.
    seen_by_hour = models.JSONField(null=True)
    unseen_nm3 = models.FloatField(default=0)
    cancelled = models.JSONField(default=list)  # Ids of the versions that undoing it brings back

    unaudited_fields = ("plant", "seen_by_hour", "unseen_nm3", "cancelled")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "day"], name="non_event_once")]
        verbose_name = _("day that was no event")
        verbose_name_plural = _("days that were no event")

    def __str__(self) -> str:
        return form_date(self.day)

    def answers(self, total: "DayTotal | None") -> bool:
        if not (total and total.is_over):
            return True
        if self.seen_nm3 is None:
            return False
        more = max(total.tested_nm3 - self.seen_nm3, Decimal(self.unseen_nm3))
        return more <= min(self.seen_nm3 * MORE_FLOW, total.threshold_nm3)


class PlannedFlaring(Audited):
    """Entered ahead. One call to the hotline covers all of its days."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="planned_flaring")
    start = models.DateTimeField(_("start"))
    last_day = models.DateField(_("last day"))
    purpose = models.CharField(_("purpose"), max_length=200)

    unaudited_fields = ("plant",)

    class Meta:
        ordering = ["start"]
        verbose_name = _("planned flaring")
        verbose_name_plural = _("planned flaring")

    def __str__(self) -> str:
        return f"{form_date(timezone.localdate(self.start))} {self.purpose}"


class ImprovementPlan(Audited):
    """The progress of the plan that a year's flaring made due (Art. 10)."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="improvement_plans")
    year = models.PositiveSmallIntegerField(_("year"))
    triggered_on = models.DateField(_("triggered on"))
    # Triggered by flaring that the records here do not hold, so the figures cannot undo it.
    by_hand = models.BooleanField(_("entered by hand"), default=False)
    filed_on = models.DateField(_("date of filing"), null=True, blank=True)
    filing_number = models.CharField(_("document number"), max_length=100, blank=True)
    approved_on = models.DateField(_("approved on"), null=True, blank=True)
    approval_number = models.CharField(_("approval's document number"), max_length=100, blank=True)
    folded_on = models.DateField(_("applied to change the usage plan on"), null=True, blank=True)

    unaudited_fields = ("plant",)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "year"], name="one_plan_a_year")]
        ordering = ["year"]
        verbose_name = _("improvement plan")
        verbose_name_plural = _("improvement plans")

    def __str__(self) -> str:
        return str(self.year)


class OtherFlaring(Audited):
    """A month's flaring outside events, and its crude. Blank means not known, which is not 0."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="other_flaring")
    month = models.DateField(_("month"))  # Its first day
    voc_kg = amount_field(_("VOCs outside events (kg)"), places=3)
    so2_kg = amount_field(_("SO₂ outside events (kg)"), places=3)
    crude_barrels = amount_field(_("crude processed (barrels)"), places=3)

    unaudited_fields = ("plant",)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "month"], name="month_once")]
        ordering = ["month"]
        verbose_name = _("flaring outside events")
        verbose_name_plural = _("flaring outside events")

    def __str__(self) -> str:
        return f"{self.month.year}/{self.month.month}"
