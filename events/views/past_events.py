"""Past events, typed in."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.forms.past_events import PastEventForm
from events.imports.history import HistoryImporter
from events.models import PastEvent
from plants.access import PlantRequest, plant_view

PAGE_SIZE = 50


@plant_view(*HistoryImporter.capacities)
def page(request: PlantRequest) -> HttpResponse:
    form = PastEventForm(request.plant, request.POST or None)
    if _saved(request, form):
        return redirect("past-events", request.plant.control_no)
    events = _events(request).order_by("-start", "flare__code", "-end")
    shown = Paginator(events, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "events/imports/past_events.html", {"form": form, "page": shown})


@plant_view(*HistoryImporter.capacities)
def edit(request: PlantRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(_events(request), pk=pk)
    form = PastEventForm(request.plant, request.POST or None, event)
    if _saved(request, form):
        return redirect("past-events", request.plant.control_no)
    return render(request, "events/imports/past_event.html", {"form": form, "event": event})


@plant_view(*HistoryImporter.capacities)
@require_POST
@transaction.atomic
def remove(request: PlantRequest, pk: int) -> HttpResponse:
    request.plant.lock()
    get_object_or_404(_events(request), pk=pk).delete()
    messages.success(request, _("The past event is removed. The audit log keeps its values."))
    return redirect("past-events", request.plant.control_no)


def _events(request: PlantRequest) -> QuerySet[PastEvent]:
    return PastEvent.objects.filter(flare__plant=request.plant).select_related("flare")


def _saved(request: PlantRequest, form: PastEventForm) -> bool:
    if not form.is_bound:
        return False
    with transaction.atomic():
        request.plant.lock()
        if not form.is_valid():
            return False
        form.save()
    messages.success(request, _("The past event is saved."))
    return True
