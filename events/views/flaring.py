"""The control room says that flaring has begun, or has stopped."""

from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.compliance import clocks, duties, flaring, recording
from events.compliance.outlook import Outlook
from events.documents.wording import say
from events.forms.flaring import FlaringForm
from events.forms.moments import MomentForm
from events.rules.messages import Message
from events.signoff.moves import Refused
from plants import clock
from plants.access import PlantRequest, plant_view


@plant_view("responds")
def start(request: PlantRequest) -> HttpResponse:
    form = FlaringForm(request.POST or None, request.plant)
    if form.is_valid():
        try:
            remarks = flaring.start(request.user, request.plant, form.stacks, form.at)
        except Refused as refusal:
            form.add_error(None, say(refusal))
        else:
            return _to_the_clocks(request, form.at.date(), remarks)
    outlook = Outlook(request.plant)
    owed = [duty for day in clocks.recent_days() for duty in duties.on_day(outlook, day)]
    context = {
        "form": form,
        "burning": flaring.burning(request.plant),
        "clocks": clocks.running(request.plant, owed),
    }
    return render(request, "events/desk/flaring.html", context)


@plant_view("responds")
def stop(request: PlantRequest, serial: int) -> HttpResponse:
    report = get_object_or_404(request.plant.reports, serial=serial)
    version = report.latest
    if not version or version not in flaring.burning(request.plant):
        messages.info(request, _("This report has no flaring under way."))
        return redirect("day", request.plant.control_no, report.day)
    form, goes_on = MomentForm(request.POST or None, report.day), "goes-on" in request.POST
    if goes_on or form.is_valid():
        at = None if goes_on else form.at
        try:
            remarks = flaring.stop(request.user, version, at)
        except Refused as refusal:
            form.add_error(None, say(refusal))
        else:
            return _to_the_clocks(request, (at or clock.now()).date(), remarks)
    context = {
        "form": form,
        "report": report,
        "since": flaring.open_since(version),
        "is_past_midnight": report.day < clock.today(),
    }
    return render(request, "events/desk/stop.html", context)


@plant_view("responds")
@require_POST
def done_now(request: PlantRequest, day: date) -> HttpResponse:
    if recording.record_done_now(request.plant, day, request.POST.get("kind", "")):
        messages.success(request, _("It is recorded."))
    else:
        messages.warning(request, _("That clock is no longer running, so nothing was recorded."))
    return redirect("day", request.plant.control_no, day)


def _to_the_clocks(request: PlantRequest, day: date, remarks: list[Message]) -> HttpResponse:
    messages.success(request, _("It is logged, and the preparers have been told."))
    for remark in remarks:
        messages.warning(request, say(remark))
    return redirect("day", request.plant.control_no, day)
