"""Metered days, and what people do with them."""

from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events import charts, metered_drafts, metering
from events.forms.marks import MarkForm, meter_name
from events.inbox import versions_at
from events.ledger import Ledger, Ledgers
from events.models import ReadingMark
from events.moves import Refused
from events.rules.messages import BadInput
from events.rules.metering import running_total
from events.rules.parsing import parse_date
from events.rules.printing import clock
from events.views.lookup import get_version, refuse
from events.wording import say
from plants.access import PlantRequest, plant_view

DAYS_A_PAGE = 31


@plant_view()
def days(request: PlantRequest) -> HttpResponse:
    plant, ledgers = request.plant, Ledgers(request.plant)
    metered = plant.meter_days.order_by("-day").values_list("day", flat=True).distinct()
    page = Paginator(metered, DAYS_A_PAGE).get_page(request.GET.get("page"))
    totals = metering.day_totals(plant, page[-1], page[0]) if page else {}
    years = [day.year for day in plant.meter_days.dates("day", "year")]
    unreported = [each for year in years for each in metering.unreported(plant, ledgers[year])]
    context = {
        "page": page,
        "totals": list(reversed(totals.values())),
        "unreported": unreported,
        "flagged": versions_at(plant).filter(pk__in=metering.built_on_old_readings(plant)),
    }
    return render(request, "events/readings/days.html", context)


@plant_view()
def day(request: PlantRequest, day: date) -> HttpResponse:
    plant = request.plant
    latest = plant.reports.filter(day=day).values("latest")
    versions = list(versions_at(plant).filter(pk__in=latest))
    context: dict[str, Any] = {
        "day": day,
        "previous": day - timedelta(1),
        "next": day + timedelta(1),
        "versions": versions,
        "has_past_event": any(burn.day == day for burn in Ledger(plant, day.year).past),
    }
    if total := metering.day_totals(plant, day, day).get(day):
        context |= _metered(request, total)
    return render(request, "events/day.html", context)


def _metered(request: PlantRequest, total: metering.DayTotal) -> dict[str, Any]:
    plant = request.plant
    readings = metering.readings_on(plant, total.day)
    timed = metering.timed(readings)
    read = {flare for each in readings if each.stack for flare in each.stack.flares}
    reported = set(plant.flares.filter(reports__day=total.day, reports__counted__isnull=False))
    return {
        "total": total,
        "crossed_at": metering.crossed_at(readings, total.threshold_nm3),
        "running": timed and charts.running_chart(timed, total.threshold_nm3),
        "meters": [
            {
                "name": meter_name(each),
                "series": each.series,
                "chart": each.series in timed
                and (each.series.flow_nm3 or each.series.missing)
                and charts.flow_chart(each.series),
            }
            for each in readings
        ],
        "unread": [flare for flare in plant.flares.filter(retired=False) if flare not in read],
        "undrafted": [
            each.stack
            for each in readings
            if each.stack and each.series.flow_nm3 and reported.isdisjoint(each.stack.flares)
        ],
        "can_draft": any(each.stack and each.series.flow_nm3 for each in readings),
        "marks": [mark for each in readings for mark in each.marks],
        "table": _table([each for each in readings if each.series in timed]),
    }


def _table(readings: list[metering.Readings]) -> dict[str, Any]:
    """Every reading as it was imported, by the end of its interval."""
    running = dict(running_total(each.series for each in readings))
    step = min((each.series.interval for each in readings), default=1440)
    return {
        "head": [f"{meter_name(r)} ({r.meter_day.get_unit_display()})" for r in readings],
        "rows": [
            (
                f"{clock(end - step)}–{clock(end)}",
                [_cell(r, end) for r in readings],
                running.get(end),
            )
            for end in range(step, 1441, step)
        ],
    }


def _cell(readings: metering.Readings, end: int) -> str:
    series, meter_day = readings.series, readings.meter_day
    if end % series.interval:
        return ""
    index = end // series.interval - 1
    value = meter_day.values[index]
    if status := meter_day.invalid.get(str(index)):
        return f"{value} ({status})"
    if not value:
        return _("No reading")
    if series.volumes[index] is None:
        return _("%(value)s (faulty)") % {"value": value}
    return _("%(value)s (breakdown)") % {"value": value} if index in series.excused else value


@plant_view("prepares")
@require_POST
def draft(request: PlantRequest) -> HttpResponse:
    plant = request.plant
    try:
        chosen = sorted({parse_date(text) for text in request.POST.getlist("day")})
        with transaction.atomic():
            drafts = [
                v for day in chosen for v in metered_drafts.draft_day(request.user, plant, day)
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
    messages.success(
        request, _("Drafts with periods and flow filled in: %(n)s.") % {"n": len(drafts)}
    )
    query = urlencode({"since": str(chosen[0]), "until": str(chosen[-1])})
    return redirect(f"{reverse('fill-many', args=[plant.control_no])}?{query}")


@plant_view("prepares")
@require_POST
def take(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    version = get_version(request, serial, number)
    try:
        metered_drafts.take_readings(request.user, version)
    except Refused as refusal:
        return refuse(request, version, refusal)
    messages.success(request, _("The draft now has the meter's flow and periods."))
    return redirect(version)


@plant_view("prepares")
def mark(request: PlantRequest, day: date) -> HttpResponse:
    form = MarkForm(metering.readings_on(request.plant, day), request.POST or None)
    if form.is_valid():
        metered_drafts.save_mark(form.instance)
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
        metered_drafts.save_mark(found)
    return redirect("day", request.plant.control_no, day)
