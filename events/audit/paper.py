"""What someone is told who holds only the paper, and so its code."""

from dataclasses import dataclass

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.audit.verification import Verdict, verdict_of
from events.models import Sealing, Snapshot, Version
from events.rules import printing
from events.rules.hours import span_minutes
from events.signoff import check_codes


class Status(models.TextChoices):
    """A file's verdicts, and one more."""

    CURRENT = Verdict.CURRENT.value, _("Genuine and current")
    CHANGING = "changing", _("Genuine, but being revised")
    SUPERSEDED = Verdict.SUPERSEDED.value, _("Superseded")
    VOIDED = Verdict.VOIDED.value, _("This report is void")
    VOIDING_NOTICE = Verdict.VOIDING_NOTICE.value, _("A genuine voiding notice")


ADVICE = {
    Status.CURRENT: _("This version was approved here, and still stands."),
    Status.CHANGING: _("It still stands, but a correction or a voiding of it has been started."),
    Status.SUPERSEDED: _("It was approved here, and a correction has replaced it. Ask for that."),
    Status.VOIDED: _("It was approved here, and later voided. Do not rely on its figures."),
    Status.VOIDING_NOTICE: _("It voids the report below. Do not rely on its figures."),
}


@dataclass(frozen=True)
class Paper:
    status: Status
    advice: str
    facts: list[tuple[str, str]]


def look_up(typed: str) -> Paper | None:
    sealings = Sealing.objects.select_related("version__report", "version__snapshot")
    sealing = sealings.filter(code=check_codes.read(typed)).first()
    if sealing is None:
        return None
    assert sealing.version.snapshot
    status = _status(sealing.version)
    return Paper(status, str(ADVICE[status]), _facts(sealing.version.snapshot))


def _status(version: Version) -> Status:
    status = Status(verdict_of(version).value)
    is_changing = status == Status.CURRENT and version.report.latest_id != version.pk
    return Status.CHANGING if is_changing else status


def _facts(snapshot: Snapshot) -> list[tuple[str, str]]:
    """Only what this version prints, as it prints it, and nobody's name."""
    sheet = snapshot.sheet
    approved_on = timezone.localdate(snapshot.signatures.latest("pk").signed_at)
    figures = {
        gettext("21. Gas flow (Nm³)"): sheet.flow_nm3,
        gettext("23. SOx emitted (kg)"): sheet.sox_kg,
        gettext("24. NOx emitted (kg)"): sheet.nox_kg,
        gettext("25. VOCs emitted (kg)"): sheet.voc_kg,
    }
    return [
        (gettext("Report and version"), f"{sheet.number} v{sheet.version}"),
        (gettext("Date of approval"), printing.form_date(approved_on)),
        (gettext("1. Name of the premises"), sheet.site_name),
        (gettext("2. Control number"), sheet.control_no),
        (gettext("7. Flare"), ", ".join(sheet.flares)),
        (gettext("8. Date"), printing.form_date(sheet.day)),
        (gettext("12. Duration (hours)"), printing.hours(span_minutes(sheet.periods))),
        *((label, "—" if n is None else printing.figure(n)) for label, n in figures.items()),
    ]
