"""One day of a plant: its duties, reports and readings."""

from datetime import date, timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from events.compliance import charts, duties, flaring
from events.compliance.outlook import Outlook
from events.forms.marks import meter_name
from events.models import versions_at
from events.monitoring import metering
from events.rules.metering import running_total
from events.rules.printing import clock
from plants.access import PlantRequest, plant_view


@plant_view()
def day(request: PlantRequest, day: date) -> HttpResponse:
    plant, outlook = request.plant, Outlook(request.plant)
    latest = plant.reports.filter(day=day).values("latest")
    versions = list(versions_at(plant).filter(pk__in=latest))
    context: dict[str, Any] = {
        "day": day,
        "previous": day - timedelta(1),
        "next": day + timedelta(1),
        "versions": versions,
        "has_past_event": any(burn.day == day for burn in outlook.ledgers[day.year].past),
        "duties": duties.on_day(outlook, day),
        "burning": [each for each in flaring.burning(plant) if each.report.day == day],
        "planned": plant.planned_flaring.filter(start__date__lte=day, last_day__gte=day),
        "non_event": plant.non_events.filter(day=day).first(),
        "has_live_report": any(version.report.counted_id for version in versions),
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
