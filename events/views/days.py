"""One day of a plant: its duties, reports and readings."""

from datetime import date, timedelta
from typing import Any

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import render

from events.compliance import day_charts, day_story, duties, flaring
from events.compliance.agenda import Agenda
from events.compliance.outlook import Outlook
from events.compliance.time_to_file import filings
from events.documents.wording import say
from events.forms.idle import IdleForm, level_name
from events.models import EDITABLE, Replacement, Version, versions_at
from events.monitoring.days import PlantDay, plant_day
from events.views.origins import data_files, hashed
from plants import clock
from plants.access import PlantRequest, plant_view

MOST_TALL_STRIPS = 3


@plant_view()
def day(request: PlantRequest, day: date) -> HttpResponse:
    plant, outlook = request.plant, Outlook(request.plant)
    latest = plant.reports.filter(day=day).values("latest")
    versions = list(versions_at(plant).filter(pk__in=latest))
    row = Agenda(outlook).row_on(day)
    context: dict[str, Any] = {
        "day": day,
        "previous": day - timedelta(1),
        "next": day + timedelta(1),
        "versions": versions,
        "has_past_event": any(burn.day == day for burn in outlook.ledgers[day.year].past),
        "row": row,
        "duties": duties.on_day(outlook, day, row.duties),
        "filings": filings(outlook, versions),
        "burning": [each for each in flaring.burning(plant) if each.report.day == day],
        "planned": plant.planned_flaring.filter(start__date__lte=day, last_day__gte=day),
        "non_event": plant.non_events.filter(day=day).first(),
        "has_live_report": any(version.report.counted_id for version in versions),
    }
    if metered := plant_day(plant, day):
        context |= _metered(request, metered, versions)
    else:
        context["lacks_readings"] = plant.meter_days.exists()
    return render(request, "events/day.html", context)


def _metered(request: PlantRequest, metered: PlantDay, versions: list[Version]) -> dict[str, Any]:
    lines = day_story.lines(metered, versions, request.GET.get("gas", ""))
    flagged = [each for each in versions if each.readings_have_changed and each.report.counted_id]
    flows = day_charts.flow_plots(lines)
    used = Q(pk__in=day_story.flow_files(metered)) | hashed(day_story.file_hashes(lines))
    context: dict[str, Any] = {
        "total": metered.total,
        "is_today": metered.day == clock.today(),
        "crossed_at": metered.crossed_at if metered.total.is_over else None,
        "undrafted": [each for each in metered.burning if each.unreported],
        "can_draft": metered.burning,
        "flagged_drafts": [each for each in flagged if each.state in EDITABLE],
        "flagged_others": [each for each in flagged if each.state not in EDITABLE],
        "cautions": [say(caution) for caution in day_story.cautions(metered)],
        "lines": lines,
        "flows": flows,
        "has_levels": any(plot.limit for _, plot in flows),
        "is_crowded": sum(not plot.is_low for _, plot in flows) > MOST_TALL_STRIPS,
        "running": day_charts.running_plot(metered),
        "gases": day_charts.gas_plots(lines),
        "marks": metered.records.marks,
        "files": data_files(request).filter(used),
        "resent": request.plant.replacements.filter(day=metered.day).aggregate(
            all=Count("pk"), waiting=Count("pk", filter=Q(state=Replacement.State.WAITING))
        ),
    }
    if request.standing.prepares or request.standing.administers:
        form = context["idle_form"] = IdleForm(metered)
        offers = list(day_story.offers(metered))
        form.initial = {level_name(offer.outlet): offer.level for offer in offers}
        context["offers"] = [(offer, form[level_name(offer.outlet)]) for offer in offers]
    return context
