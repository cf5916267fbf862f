"""Saying that a day was no event, and taking it back."""

from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from events.compliance import recording
from events.documents.wording import say
from events.figures.ledger import Ledgers
from events.figures.setbacks import Setbacks
from events.forms.non_events import NonEventForm
from events.signoff.moves import Refused
from plants.access import PlantRequest, plant_view


@plant_view("prepares")
def non_event(request: PlantRequest, day: date) -> HttpResponse:
    plant = request.plant
    if "remove" in request.POST:
        remarks = recording.undo_non_event(request.user, plant, day)
        messages.success(request, _("The mark is removed."))
        for remark in remarks:
            messages.warning(request, say(remark))
        return redirect("day", plant.control_no, day)
    form = NonEventForm(request.POST or None)
    if form.is_valid():
        reason, shown = form.cleaned_data["reason"], request.POST.get("shown", "")
        try:
            recording.confirm_non_event(request.user, plant, day, reason, shown=shown)
        except Refused as refusal:
            form.add_error(None, say(refusal))
        else:
            return redirect("day", plant.control_no, day)
    stake = recording.at_stake(plant, day)
    sent_back = Setbacks(Ledgers(plant)).of_removing([each.report for each in stake.versions])
    context = {"form": form, "day": day, "stake": stake, "sent_back": sent_back}
    return render(request, "events/desk/non_event.html", context)
