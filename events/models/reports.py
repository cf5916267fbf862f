from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from events.documents.extract import Extract
from events.models.inputs import Inputs
from plants.models import Audited, Flare, MeterGroup, Plant, Role, User


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    RETURNED = "returned", _("Returned")
    REVIEW = "review", _("Under review")
    APPROVED = "approved", _("Approved")
    FILED = "filed", _("Filed")
    SUPERSEDED = "superseded", _("Superseded")
    VOID = "void", _("Void")
    CANCELLED = "cancelled", _("Cancelled")


EDITABLE = (State.DRAFT, State.RETURNED)
ISSUED = (State.APPROVED, State.FILED)


class ReportQuerySet(models.QuerySet["Report"]):
    def live(self) -> "ReportQuerySet":
        """Those that count in the totals: neither void nor cancelled."""
        return self.filter(counted__isnull=False)


class Report(models.Model):
    """One flare, or one shared meter, on one day. Its content is in its versions."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="reports")
    serial = models.PositiveIntegerField()
    day = models.DateField(_("8. Date"))
    flares: "models.ManyToManyField[Flare, FlareDay]" = models.ManyToManyField(
        Flare, through="FlareDay", related_name="reports"
    )
    meter_group = models.ForeignKey(MeterGroup, models.PROTECT, null=True, related_name="+")
    # The version that people work on or look at: a cancelled correction gives way to its original.
    latest = models.OneToOneField("Version", models.PROTECT, null=True, related_name="+")
    # The version that totals count: the newest approved one, else the first. None once it is gone.
    counted = models.OneToOneField("Version", models.PROTECT, null=True, related_name="+")

    objects = ReportQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "serial"], name="serial_once")]
        indexes = [models.Index(fields=["plant", "-day", "-serial"])]
        verbose_name = _("report")

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.plant.control_no, self.serial])

    @property
    def number(self) -> str:
        return f"{self.plant.control_no}-{self.serial:04}"

    @property
    def flare_ids(self) -> str:
        return ",".join(flare.code for flare in self.flares.all())


class FlareDay(models.Model):
    """A report's claim on a flare's day. A void or cancelled report gives the claim up."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="flare_days")
    flare = models.ForeignKey(Flare, models.PROTECT, related_name="+")
    day = models.DateField()
    claimed = models.BooleanField(default=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["flare", "day"], condition=models.Q(claimed=True), name="one_report_a_day"
            )
        ]

    def __str__(self) -> str:
        return f"{self.flare} {self.day}"


def _derived_figure() -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(max_digits=20, decimal_places=6, null=True)


class Version(Audited, Inputs):
    """A report's first content, a correction of it, or a request to void it."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="versions")
    number = models.PositiveSmallIntegerField(default=1)
    voids = models.BooleanField(_("voids the report"), default=False)
    reason = models.TextField(_("reason"), blank=True)
    copied_from = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    # Whoever wrote or submitted it. None of them may approve it.
    authors = models.ManyToManyField(User, related_name="+")
    # The Extract that it was drafted from, as JSON, and whether the readings still give that.
    extract_json = models.TextField(blank=True)
    readings_have_changed = models.BooleanField(default=False)
    # Opened by a crossing, and kept up with the readings until a person takes it over.
    follows_readings = models.BooleanField(_("follows the instruments"), default=False)
    # The ended periods that the control room logged, which taking readings must not drop.
    logged_periods = models.JSONField(default=list)
    revision = models.PositiveIntegerField(default=0)

    state = models.CharField(_("state"), max_length=12, choices=State, default=State.DRAFT)
    waiting_for = models.CharField(_("waiting for"), max_length=20, choices=Role, blank=True)
    snapshot = models.OneToOneField("Snapshot", models.PROTECT, null=True, related_name="+")
    submitter = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    filed_on = models.DateField(_("date of filing"), null=True)
    filing_number = models.CharField(_("document number"), max_length=100, blank=True)

    # Copies of the sheet's figures, for lists and sums. The totals are those that were signed.
    flow_nm3 = _derived_figure()
    sox_kg = _derived_figure()
    nox_kg = _derived_figure()
    voc_kg = _derived_figure()
    signed_minutes = models.PositiveIntegerField(default=0)
    signed_days = models.PositiveSmallIntegerField(default=0)
    signed_plant_days = models.PositiveSmallIntegerField(default=0)

    FIGURES = ("flow_nm3", "sox_kg", "nox_kg", "voc_kg")
    READINGS = ("extract_json", "readings_have_changed", "logged_periods")
    # Moves write their own audit entries, and the rest is derived.
    unaudited_fields = (
        *FIGURES,
        *("signed_minutes", "signed_days", "signed_plant_days"),
        *("report", "number", "copied_from", "revision"),
        *READINGS,
        *("state", "waiting_for", "snapshot", "submitter"),
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "number"], name="version_once")]
        indexes = [
            models.Index(fields=["state"]),
            models.Index(
                fields=["report"],
                condition=models.Q(readings_have_changed=True),
                name="on_old_readings",
            ),
        ]
        ordering = ["number"]
        verbose_name = _("report")
        verbose_name_plural = _("reports")

    def __str__(self) -> str:
        return f"{self.report} v{self.number}"

    def get_absolute_url(self) -> str:
        return self.url("version")

    def url(self, name: str, *args: object) -> str:
        report = self.report
        return reverse(name, args=[report.plant.control_no, report.serial, self.number, *args])

    @property
    def extract(self) -> Extract | None:
        return Extract.from_json(self.extract_json) if self.extract_json else None

    @property
    def audit_plant_id(self) -> int:
        return self.report.plant_id

    @property
    def audit_subject(self) -> str:
        return f"events.report:{self.report_id}"


def versions_at(plant: Plant) -> models.QuerySet[Version]:
    """Oldest first, with all that listing them or checking a move reads."""
    return (
        Version.objects.filter(report__plant=plant)
        .select_related("report__plant", "report__meter_group", "snapshot")
        .prefetch_related("report__flares__earlier_settings", "authors", "snapshot__signatures")
        .order_by("report__day", "report__serial")
    )
