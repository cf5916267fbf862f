"""A plant's saved sources. An import makes them; here they are seen, changed and removed."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.forms.sources import SourceForm
from events.imports.kinds import KINDS
from events.views.imports import importers_only
from plants.access import PlantRequest


@importers_only
def index(request: PlantRequest) -> HttpResponse:
    sources = [
        (source, KINDS[source.kind].title if source.kind in KINDS else _("Lab result"))
        for source in request.plant.sources.all()
    ]
    return render(request, "events/imports/sources.html", {"sources": sources})


@importers_only
@transaction.atomic
def edit(request: PlantRequest, pk: int) -> HttpResponse:
    if request.POST:
        request.plant.lock()
    source = get_object_or_404(request.plant.sources, pk=pk)
    form = SourceForm(source, request.POST or None)
    if form.is_valid():
        form.save()
        messages.success(request, _("The source is saved. Records already stored are unchanged."))
        return redirect("sources", request.plant.control_no)
    return render(request, "events/imports/source.html", {"form": form, "source": source})


@importers_only
@require_POST
@transaction.atomic
def remove(request: PlantRequest, pk: int) -> HttpResponse:
    request.plant.lock()
    source = get_object_or_404(request.plant.sources, pk=pk)
    source.remove()
    messages.success(request, _("The source is removed. Its next file will be asked about again."))
    return redirect("sources", request.plant.control_no)
