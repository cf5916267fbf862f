"""A plant's duties, and closing them."""

from collections import defaultdict
from datetime import date

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from events.compliance import duties, flaring, recording
from events.compliance.duty import AT_ONCE, Duty
from events.compliance.outlook import Outlook
from events.forms.desk import AfterwardsForm, DutyForm
from events.models import ISSUED, DutyKind, State
from plants.access import PlantRequest, plant_view

DAYS_A_PAGE = 15
TOGETHER = {DutyKind.NOTIFY: DutyKind.HOTLINE, DutyKind.HOTLINE: DutyKind.NOTIFY}


@plant_view()
def listing(request: PlantRequest) -> HttpResponse:
    outlook, shows_done = Outlook(request.plant), "done" in request.GET
    by_day = defaultdict(list)
    for duty in duties.done(outlook) if shows_done else duties.outstanding(outlook):
        by_day[duty.day].append(duty)
    days = sorted(by_day.items(), reverse=True) if shows_done else list(by_day.items())
    # Earliest due comes first, so overdue days lead, and the first page grows to hold them all.
    overdue = sum(any(duty.is_overdue for duty in owed) for owed in by_day.values())
    context = {
        "page": Paginator(days, max(DAYS_A_PAGE, overdue)).get_page(request.GET.get("page")),
        "shows_done": shows_done,
        "burning": flaring.burning(request.plant),
    }
    return render(request, "events/desk/listing.html", context)


@plant_view("responds")
def record(request: PlantRequest, day: date, kind: str) -> HttpResponse:
    plant = request.plant
    back = redirect("day", plant.control_no, day)
    if "remove" in request.POST:
        for each in plant.duty_records.filter(day=day, kind=kind):
            each.delete()
        messages.success(request, _("The record is removed."))
        return back
    owed = {str(duty.kind): duty for duty in duties.on_day(Outlook(plant), day) if duty.is_recorded}
    if not (duty := owed.get(kind)):
        messages.warning(request, _("This day has no such duty, so nothing was recorded."))
        return back
    other = owed.get(TOGETHER.get(duty.kind, ""))
    also = other.kind if other and not other.done_at else None
    form = DutyForm(request.POST or None, plant, duty, also)
    if form.is_valid():
        recording.record_done(plant, day, form.kinds, form.values)
        messages.success(request, _("It is recorded."))
        return back
    return render(request, "events/desk/record.html", {"form": form, "duty": duty})


def _at_once(request: PlantRequest, day: date) -> list[Duty]:
    owed = [duty for duty in duties.on_day(Outlook(request.plant), day) if not duty.done_at]
    return [duty for kind in AT_ONCE for duty in owed if duty.kind == kind]


@plant_view("responds")
def afterwards(request: PlantRequest, day: date) -> HttpResponse:
    """The calls and the sample in one step, for an event that is entered later."""
    plant, back = request.plant, redirect("day", request.plant.control_no, day)
    if not (owed := _at_once(request, day)):
        messages.info(request, _("This day has no call or sample left to record."))
        return back
    forms = [AfterwardsForm(request.POST or None, plant, duty) for duty in owed]
    if request.POST and not any(form.errors for form in forms):
        if values := {str(f.duty.kind): f.values for f in forms if f.has_changed()}:
            recording.record_each(plant, day, values)
            messages.success(request, _("It is recorded."))
            return back
        messages.warning(request, _("Give a time for at least one, or tick that it was not done."))
    return render(request, "events/desk/afterwards.html", {"forms": forms, "day": day})


def ask_afterwards(request: PlantRequest, day: date) -> None:
    """Point to that step, without standing between a person and the report that they started."""
    if any(duty.is_unrecorded for duty in _at_once(request, day)):
        link = format_html(
            '{} <a href="{}">{}</a>',
            _("This event's calls and sample are not yet recorded. You can do that now or later."),
            reverse("afterwards", args=[request.plant.control_no, day]),
            _("Record calls and sample"),
        )
        messages.info(request, link)


@plant_view("prepares")
def file_day(request: PlantRequest, day: date) -> HttpResponse:
    """Lead to whatever stands between a day and its filing."""
    reports = request.plant.reports.live().filter(day=day)
    unfinished = list(reports.exclude(counted__state__in=ISSUED))
    if len(unfinished) == 1:
        return redirect(unfinished[0])
    if not unfinished and reports.filter(counted__state=State.APPROVED):
        return redirect("filing", request.plant.control_no)
    messages.info(request, _("Each flare's report must be finished and approved before filing."))
    return redirect("day", request.plant.control_no, day)
