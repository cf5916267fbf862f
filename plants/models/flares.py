"""Flares, the consent under which several share a report, and their settings on any day."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from plants.models.audit import Audited
from plants.models.sites import IdField, Plant


class MeterGroup(Audited):
    """The authority's consent to one report for staged or cascade flares on one flow meter."""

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


class FlareSettings(models.Model):
    """What can change about a flare from a date. A report uses those of its own day."""

    class Assist(models.TextChoices):
        STEAM = "steam", _("Steam-assisted")
        AIR = "air", _("Air-assisted")
        NONE = "none", _("Unassisted")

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
    idle_nm3_per_hour = models.DecimalField(
        _("idle level (Nm³/hr)"),
        max_digits=10,
        decimal_places=3,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_(
            "Such as the purge rate in the approved plan. Flow at or under it counts in every "
            "volume, but not as time spent flaring."
        ),
    )
    is_exempt = models.BooleanField(
        _("exempt under Art. 3"),
        default=False,
        help_text=_(
            "It serves only natural gas or LPG tanks and pressure tanks. Its flow is outside the "
            "threshold and the triggers, and it needs no report."
        ),
    )

    class Meta:
        abstract = True

    def clean(self) -> None:
        least, most = self.least_steam_percent, self.most_steam_percent
        if least is not None and most is not None and least > most:
            raise ValidationError({"most_steam_percent": _("This is less than the least.")})

    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTINGS}


SETTINGS = [field.name for field in FlareSettings._meta.fields]


class Flare(Audited, FlareSettings):
    """It holds its latest settings itself, and the ones before them as `earlier_settings`."""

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
    meter_group = models.ForeignKey(
        MeterGroup,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="flares",
        verbose_name=_("shared meter"),
    )
    cold_pilot_celsius = models.PositiveSmallIntegerField(
        _("cold pilot below (°C)"),
        default=200,
        blank=True,
        null=True,
        validators=[MaxValueValidator(1500)],
        help_text=_(
            "Only for automatic data: an alarm is raised when every pilot sensor reads less. "
            "200 is our choice, not the regulation's. Blank means no alarm."
        ),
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

    def settings_on(self, day: date) -> FlareSettings:
        return next((each for each in self.earlier_settings.all() if day <= each.last_day), self)

    def history_of(self, name: str) -> list[tuple[date | None, date | None, Any]]:
        """Each value that a setting has had, after its first and last day. None is no limit."""
        history: list[tuple[date | None, date | None, Any]] = []
        spans = [(each.last_day, getattr(each, name)) for each in self.earlier_settings.all()]
        first = None
        for last, value in [*spans, (None, getattr(self, name))]:
            if history and history[-1][2] == value:
                first = history.pop()[0]
            history.append((first, last, value))
            first = last + timedelta(1) if last else None
        return history

    @transaction.atomic
    def change_settings(
        self, values: Mapping[str, Any], since: date | None, *, for_good: bool = False
    ) -> None:
        """Each value holds from `since`, or the beginning, until its next change on record.

        `for_good` replaces the later changes too.
        """
        stored = Flare.objects.select_for_update(no_key=True).get(pk=self.pk)
        spans: list[Flare | EarlierSettings] = [
            *stored.earlier_settings.filter(last_day__gte=since or date.min),
            stored,
        ]
        before = spans[0].settings()
        if since and any(value != before[name] for name, value in values.items()):
            stored.earlier_settings.get_or_create(last_day=since - timedelta(1), defaults=before)
        for span in spans:
            if not for_good:
                values = {n: value for n, value in values.items() if getattr(span, n) == before[n]}
            for name, value in values.items():
                setattr(span, name, value)
            span.save()
        # A change that was taken back leaves settings that are no different from the next.
        spans = [*stored.earlier_settings.all(), stored]
        for row, following in pairwise(spans):
            if row.settings() == following.settings():
                row.delete()
        self.refresh_from_db(fields=SETTINGS)
        getattr(self, "_prefetched_objects_cache", {}).pop("earlier_settings", None)


class EarlierSettings(Audited, FlareSettings):
    flare = models.ForeignKey(
        Flare, models.CASCADE, related_name="earlier_settings", verbose_name=_("flare")
    )
    last_day = models.DateField(_("in force through"))

    class Meta:
        constraints = [models.UniqueConstraint(fields=["flare", "last_day"], name="settings_once")]
        ordering = ["last_day"]
        verbose_name = _("earlier settings")
        verbose_name_plural = _("earlier settings")

    def __str__(self) -> str:
        return f"{self.flare} –{self.last_day}"

    @property
    def audit_plant_id(self) -> int:
        return self.flare.plant_id

    @property
    def audit_subject(self) -> str:
        return self.flare.audit_subject
