"""Metered days, and what people do with them."""

from datetime import date

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.compliance.breakdowns import save_mark
from events.documents.wording import say
from events.drafts import from_readings
from events.figures.ledger import Ledgers, unreported
from events.forms.idle import IdleForm
from events.forms.marks import MarkForm
from events.models import EDITABLE, ReadingMark, versions_at
from events.monitoring import idle
from events.monitoring.changes import built_on_old_readings
from events.monitoring.days import plant_day
from events.monitoring.totals import day_totals
from events.rules.messages import BadInput
from events.rules.parsing import parse_date
from events.rules.printing import exact
from events.signoff.moves import Refused
from events.views.lookup import get_version, refuse
from plants.access import PlantRequest, plant_view

DAYS_A_PAGE = 31


@plant_view()
def days(request: PlantRequest) -> HttpResponse:
    plant, ledgers = request.plant, Ledgers(request.plant)
    metered = plant.meter_days.order_by("-day").values_list("day", flat=True).distinct()
    page = Paginator(metered, DAYS_A_PAGE).get_page(request.GET.get("page"))
    totals = day_totals(plant, page[-1], page[0]) if page else {}
    years = [day.year for day in plant.meter_days.dates("day", "year")]
    owed = [each for year in years for each in unreported(plant, ledgers[year])]
    context = {
        "page": page,
        "totals": list(reversed(totals.values())),
        "unreported": owed,
        "flagged": versions_at(plant).filter(pk__in=built_on_old_readings(plant)),
    }
    return render(request, "events/readings/days.html", context)


@plant_view("prepares")
@require_POST
def draft(request: PlantRequest) -> HttpResponse:
    plant = request.plant
    try:
        chosen = sorted({parse_date(text) for text in request.POST.getlist("day")})
        with transaction.atomic():
            drafts = [
                v for day in chosen for v in from_readings.draft_day(request.user, plant, day)
            ]
    except BadInput as refusal:
        messages.warning(request, say(refusal))
        return redirect("readings", plant.control_no)
    if not drafts:
        messages.warning(
            request,
            _(
                "Nothing was drafted: that takes a day with flow at a flare that has no report "
                "yet. For a plant's daily total, use “New report”."
            ),
        )
        return redirect("readings", plant.control_no)
    messages.success(request, _("Drafts filled in from the readings: %(n)s.") % {"n": len(drafts)})
    query = urlencode({"since": str(chosen[0]), "until": str(chosen[-1])})
    return redirect(f"{reverse('fill-many', args=[plant.control_no])}?{query}")


@plant_view("prepares")
@require_POST
def take(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    version = get_version(request, serial, number)
    try:
        from_readings.take_readings(request.user, version)
    except Refused as refusal:
        return refuse(request, version, refusal)
    messages.success(request, _("The draft now has what the readings give."))
    return redirect(version)


@plant_view("prepares")
@require_POST
def take_day(request: PlantRequest, day: date) -> HttpResponse:
    """Every draft of the day whose readings have changed."""
    flagged = built_on_old_readings(request.plant).filter(report__day=day, state__in=EDITABLE)
    for version in flagged:
        try:
            from_readings.take_readings(request.user, version)
        except Refused as refusal:
            messages.warning(request, f"{version.report} · {say(refusal)}")
        else:
            done = _("The draft now has what the readings give.")
            messages.success(request, f"{version.report} · {done}")
    return redirect("day", request.plant.control_no, day)


@plant_view("prepares", "administers")
def set_idle(request: PlantRequest, day: date) -> HttpResponse:
    form = IdleForm(plant_day(request.plant, day), request.POST or None)
    if not form.is_valid():
        return render(request, "events/readings/idle.html", {"form": form, "day": day})
    since = form.cleaned_data["since"]
    with transaction.atomic():
        for flare, level in form.levels.items():
            idle.set_level(flare, level, since)
    levels = ", ".join(f"{flare} {exact(level)} Nm³/hr" for flare, level in form.levels.items())
    messages.success(request, _("Idle level set: %(levels)s.") % {"levels": levels})
    if since and since > day:
        messages.warning(request, _("It starts after this day, so this day stays as it was."))
    return redirect("day", request.plant.control_no, day)


@plant_view("prepares")
def mark(request: PlantRequest, day: date) -> HttpResponse:
    form = MarkForm(plant_day(request.plant, day), request.POST or None)
    if form.is_valid():
        save_mark(form.instance)
        return redirect("day", request.plant.control_no, day)
    return render(request, "events/readings/mark.html", {"form": form, "day": day})


@plant_view("prepares")
@require_POST
def withdraw_mark(request: PlantRequest, day: date) -> HttpResponse:
    marks = ReadingMark.objects.filter(meter_day__plant=request.plant, meter_day__day=day)
    chosen = request.POST.get("mark", "")[:18]
    if chosen.isdecimal():
        found = get_object_or_404(marks, pk=chosen)
        found.withdrawn = True
        save_mark(found)
    return redirect("day", request.plant.control_no, day)
