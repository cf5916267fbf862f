"""The duties that come round whether or not a plant flares (Art. 6 and 7)."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from events.models.compliance import DutyKind
from events.rules.printing import form_date
from plants.models import Audited, Flare, Plan, Plant


class Routine(Audited):
    """A recurring duty that the plant has turned on."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="routines")
    kind = models.CharField(_("duty"), max_length=20, choices=DutyKind)
    since = models.DateField(_("tracked from"))

    unaudited_fields = ("plant",)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "kind"], name="routine_once")]
        verbose_name = _("recurring duty")
        verbose_name_plural = _("recurring duties")

    def __str__(self) -> str:
        return self.get_kind_display()


class RoutineRecord(Audited):
    """That a recurring duty was done: for a flare, for a usage plan or for a quarter."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="routine_records")
    kind = models.CharField(_("duty"), max_length=20, choices=DutyKind)
    flare = models.ForeignKey(Flare, models.PROTECT, null=True, verbose_name=_("flare"))
    plan = models.ForeignKey(Plan, models.PROTECT, null=True, verbose_name=_("usage plan"))
    quarter_end = models.DateField(_("last day of the quarter"), null=True)
    done_on = models.DateField(_("done on"))
    reference = models.CharField(_("document number or note"), max_length=500, blank=True)

    unaudited_fields = ("plant",)

    class Meta:
        ordering = ["done_on", "pk"]
        verbose_name = _("record of a recurring duty")
        verbose_name_plural = _("records of recurring duties")

    def __str__(self) -> str:
        return f"{form_date(self.done_on)} {self.get_kind_display()} {self.flare or ''}".strip()
