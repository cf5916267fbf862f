from datetime import timedelta
from decimal import Decimal

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from events.models.fields import amount_field
from events.rules import printing
from plants.models import Audited, Flare


class PastEvent(Audited):
    """An event filed before the plant used this system. It counts in the totals, unsigned."""

    flare = models.ForeignKey(
        Flare, models.PROTECT, related_name="past_events", verbose_name=_("flare")
    )
    start = models.DateTimeField(_("start"))
    end = models.DateTimeField(_("end"))
    flow_nm3 = amount_field(_("flow (Nm³)"))
    sox_kg = amount_field(_("SOx (kg)"))
    nox_kg = amount_field(_("NOx (kg)"))
    voc_kg = amount_field(_("VOCs (kg)"))

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["flare", "start", "end"], name="past_event_once")
        ]
        ordering = ["-start"]
        verbose_name = _("past event")
        verbose_name_plural = _("past events")

    def __str__(self) -> str:
        return f"{self.flare} {timezone.localtime(self.start):%Y-%m-%d %H:%M}"

    @property
    def audit_plant_id(self) -> int:
        return self.flare.plant_id

    @property
    def start_text(self) -> str:
        start = timezone.localtime(self.start)
        return f"{printing.form_date(start)} {printing.clock(start.hour * 60 + start.minute)}"

    @property
    def end_text(self) -> str:
        """Midnight is 23:59 of the day before, as on the form."""
        last = timezone.localtime(self.end) - timedelta(minutes=1)
        return f"{printing.form_date(last)} {printing.clock(last.hour * 60 + last.minute + 1)}"

    @property
    def amounts(self) -> list[Decimal | None]:
        return [self.flow_nm3, self.sox_kg, self.nox_kg, self.voc_kg]
