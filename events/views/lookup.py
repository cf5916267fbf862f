from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from events.models import Version
from events.rules.messages import Message
from events.wording import say
from plants.access import PlantRequest


def get_version(request: PlantRequest, serial: int, number: int) -> Version:
    """Every view finds its report this way, so none can reach another plant's."""
    versions = Version.objects.select_related("report__plant", "report__meter_group", "snapshot")
    return get_object_or_404(
        versions, report__plant=request.plant, report__serial=serial, number=number
    )


def refuse(request: PlantRequest, version: Version, reason: Message) -> HttpResponse:
    messages.warning(request, say(reason))
    return redirect(version)
