"""Saying that a day was no event, and taking it back."""

from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from events.compliance import recording
from events.documents.wording import say
from events.forms.non_events import NonEventForm
from events.models import versions_at
from events.signoff.moves import Refused
from plants.access import PlantRequest, plant_view


@plant_view("prepares")
def non_event(request: PlantRequest, day: date) -> HttpResponse:
    plant = request.plant
    if "remove" in request.POST:
        for mark in plant.non_events.filter(day=day):
            mark.delete()
        messages.success(
            request,
            _("The mark is removed. Cancelled reports stay cancelled: start new ones if needed."),
        )
        return redirect("day", plant.control_no, day)
    form = NonEventForm(request.POST or None)
    if form.is_valid():
        try:
            recording.mark_non_event(request.user, plant, day, form.cleaned_data["reason"])
        except Refused as refusal:
            form.add_error(None, say(refusal))
        else:
            return redirect("day", plant.control_no, day)
    versions = versions_at(plant).filter(pk__in=plant.reports.filter(day=day).values("counted"))
    context = {"form": form, "day": day, "versions": versions}
    return render(request, "events/desk/non_event.html", context)
