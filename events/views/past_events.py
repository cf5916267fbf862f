"""Past events, typed in."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.figures.setbacks import Trial
from events.forms.past_events import PastEventForm
from events.imports.history import HistoryImporter
from events.models import PastEvent
from plants.access import PlantRequest, plant_view

PAGE_SIZE = 50


@plant_view(*HistoryImporter.capacities)
def page(request: PlantRequest) -> HttpResponse:
    form = PastEventForm(request.plant, request.POST or None)
    if response := _save(request, form):
        return response
    events = _events(request).order_by("-start", "flare__code", "-end")
    shown = Paginator(events, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "events/imports/past_events.html", {"form": form, "page": shown})


@plant_view(*HistoryImporter.capacities)
def edit(request: PlantRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(_events(request), pk=pk)
    form = PastEventForm(request.plant, request.POST or None, event)
    if response := _save(request, form):
        return response
    return render(request, "events/imports/past_event.html", {"form": form, "event": event})


@plant_view(*HistoryImporter.capacities)
@require_POST
@transaction.atomic
def remove(request: PlantRequest, pk: int) -> HttpResponse:
    request.plant.lock()
    done = _("The past event is removed. The audit log keeps its values.")
    return _change(request, get_object_or_404(_events(request), pk=pk).delete, done)


def _events(request: PlantRequest) -> QuerySet[PastEvent]:
    return PastEvent.objects.filter(flare__plant=request.plant).select_related("flare")


def _save(request: PlantRequest, form: PastEventForm) -> HttpResponse | None:
    if not form.is_bound:
        return None
    with transaction.atomic():
        request.plant.lock()
        if not form.is_valid():
            return None
        return _change(request, form.save, _("The past event is saved."))


def _change(request: PlantRequest, make: Callable[[], Any], done: str) -> HttpResponse:
    """Make it, unless it sends back reports that the person has not been told of."""
    with transaction.atomic():
        trial = Trial([request.plant])
        make()
        sent_back = trial.sent_back()
        is_accepted = {str(each.pk) for each in sent_back} <= set(request.POST.getlist("accepted"))
        transaction.set_rollback(not is_accepted)
    if is_accepted:
        messages.success(request, done)
        return redirect("past-events", request.plant.control_no)
    typed = {name: request.POST.get(name, "") for name in PastEventForm.Meta.fields}
    context = {"sent_back": sent_back, "typed": typed}
    return render(request, "events/imports/past_event_warning.html", context)
