from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from events.documents.wording import say
from events.models import EDITABLE, State, Version
from events.rules.messages import Message
from plants.access import PlantRequest
from plants.models import AuditEntry


def get_version(request: PlantRequest, serial: int, number: int) -> Version:
    """Every view finds its report this way, so none can reach another plant's."""
    versions = Version.objects.select_related("report__plant", "report__meter_group", "snapshot")
    return get_object_or_404(
        versions, report__plant=request.plant, report__serial=serial, number=number
    )


def refuse(request: PlantRequest, version: Version, reason: Message) -> HttpResponse:
    messages.warning(request, say(reason))
    return redirect(version)


def last_return(version: Version) -> AuditEntry | None:
    """Who last sent this version back and why, until it is approved or given up."""
    if version.state not in (*EDITABLE, State.REVIEW):
        return None
    entries = AuditEntry.objects.filter(subject=version.audit_subject, label=str(version))
    return entries.filter(action=AuditEntry.Action.RETURN).order_by("pk").last()
