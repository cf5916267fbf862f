"""Recurring duties: where each stands, turning them on, and their records."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from events.compliance.outlook import Outlook
from events.compliance.routines import Routines
from events.forms.routines import RecordForm, RoutinesForm
from events.models import RoutineRecord
from plants.access import PlantRequest, plant_view


@plant_view()
def listing(request: PlantRequest) -> HttpResponse:
    routines = Routines(Outlook(request.plant))
    context = {"rounds": list(routines.rounds()), "undated": routines.undated_plans()}
    return render(request, "events/desk/routines.html", context)


@plant_view("prepares", "administers")
@transaction.atomic
def choose(request: PlantRequest) -> HttpResponse:
    if request.POST:
        request.plant.lock()
    form = RoutinesForm(request.POST or None, request.plant)
    if form.is_valid():
        form.store()
        return redirect("routines", request.plant.control_no)
    return render(request, "events/desk/routines_form.html", {"form": form})


@plant_view()
@transaction.atomic
def record(request: PlantRequest, kind: str, number: int) -> HttpResponse:
    """Any member may look. With `?record=`, the form mends that record."""
    plant, back = request.plant, redirect("routines", request.plant.control_no)
    if request.method == "POST":
        if not request.standing.prepares:
            raise PermissionDenied
        plant.lock()
    rounds = {
        (str(each.duty.kind), each.number): each for each in Routines(Outlook(plant)).rounds()
    }
    if not (found := rounds.get((kind, number))):
        messages.warning(request, _("The plant no longer has this duty."))
        return back
    records = {str(each.pk): each for each in found.records}
    records[""] = RoutineRecord(plant=plant, kind=kind, **found.about)
    if not (chosen := records.get(request.GET.get("record", ""))):
        messages.warning(request, _("That record has been removed."))
        return redirect(request.path)
    if chosen.pk and "remove" in request.POST:
        chosen.delete()
        messages.success(request, _("The record is removed."))
        return back
    form = RecordForm(request.POST or None, chosen, found)
    if form.is_valid():
        form.save()
        messages.success(request, _("It is recorded."))
        return back
    return render(request, "events/desk/routine.html", {"round": found, "form": form})
