"""Whether a file is one that was issued. Only its hash is looked at."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from events.models import ISSUED, Document, Version


class Verdict(models.TextChoices):
    """Each label is all that a stranger is told."""

    CURRENT = "current", _("Genuine: this file is exactly as issued, and is the current version.")
    SUPERSEDED = (
        "superseded",
        _("Genuine but superseded: this file is exactly as issued, and a correction replaced it."),
    )
    VOIDED = (
        "voided",
        _("Genuine but void: this file is exactly as issued, and the report was later voided."),
    )
    VOIDING_NOTICE = (
        "voiding-notice",
        _("Genuine: this file is exactly as issued, and is the notice that voids the report."),
    )
    UNKNOWN = (
        "unknown",
        _("Not issued by this installation, or altered since. Even saving it again alters a file."),
    )


def verdict_on(sha256: str) -> Verdict:
    document = Document.objects.filter(blob=sha256).select_related("version__report").first()
    return verdict_of(document.version) if document else Verdict.UNKNOWN


def verdict_of(version: Version) -> Verdict:
    if version.voids:
        return Verdict.VOIDING_NOTICE
    if version.state in ISSUED:
        return Verdict.CURRENT
    return Verdict.SUPERSEDED if version.report.counted_id else Verdict.VOIDED
