"""One day of a plant: its duties, reports and readings."""

from datetime import date, timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from events.compliance import duties, flaring
from events.compliance.outlook import Outlook
from events.models import versions_at
from events.monitoring.days import plant_day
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
    if metered := plant_day(plant, day):
        undrafted = [each for each in metered.burning if each.unreported]
        context |= {"total": metered.total, "undrafted": undrafted, "can_draft": metered.burning}
    return render(request, "events/day.html", context)
