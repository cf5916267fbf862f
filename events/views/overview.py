"""The plant's page, all plants, the plan's upkeep, and the workbooks."""

from django.contrib.auth.decorators import login_required
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render

from events.compliance import charts, summary
from events.compliance.agenda import kept_agenda
from events.compliance.all_plants import glances, plants_workbook
from events.compliance.inbox import alarms_for
from events.compliance.outlook import Outlook
from events.compliance.quarter_workbook import quarter_workbook
from events.compliance.triggers import Year
from events.compliance.upkeep import upkeep
from events.compliance.workbooks import ledger_workbook
from plants import clock
from plants.access import PlantRequest, UserRequest, plant_view
from plants.models import Plant

ROWS_SHOWN, CAUSES_SHOWN, YEARS_SHOWN = 4, 8, 5


@plant_view()
def plant(request: PlantRequest) -> HttpResponse:
    today, years = clock.today(), summary.years_of(request.plant)
    number = _chosen_year(request, years)
    summed, agenda = summary.kept_summary(request.plant, number), kept_agenda(request.plant)
    year, months, causes = agenda.outlook.year(number), summed.months, list(summed.causes)
    past = causes.pop() if causes and causes[-1].reports is None else None
    rows = agenda.rows
    shown = max(ROWS_SHOWN, sum(row.is_urgent for row in rows))
    context = {
        "alarms": alarms_for(request.standing),
        "year": year,
        "years": years,
        "rows": rows[:shown],
        "more_rows": rows[shown:],
        "overdue": agenda.overdue,
        "triggers": agenda.outlook.triggers(number),
        "calendar": charts.calendar(number, summed.day_kinds, today),
        "flares": summed.flares,
        "months": months,
        "sums": summed.sums,
        "flow_chart": charts.month_chart([month.amounts["flow_nm3"] for month in months]),
        "voc_chart": charts.month_chart([month.amounts["voc_kg"] for month in months]),
        "causes": causes[:CAUSES_SHOWN],
        "more_causes": causes[CAUSES_SHOWN:],
        "past": past,
        "upkeep": summed.upkeep,
        "quarters": _quarters(number),
    }
    return render(request, "events/overview/plant.html", context)


@login_required
def all_plants(request: UserRequest) -> HttpResponseBase:
    this_year = clock.today().year
    years = range(this_year - YEARS_SHOWN + 1, this_year + 1)
    year = _chosen_year(request, years)
    found = glances(request.user.visible_plants(), year)
    if "workbook" in request.GET:
        name = f"{year}_各廠總覽.xlsx"
        return FileResponse(plants_workbook(found, year), as_attachment=True, filename=name)
    context = {"glances": found, "year": year, "years": years}
    return render(request, "events/overview/all_plants.html", context)


def _chosen_year(request: UserRequest, years: range) -> int:
    asked = request.GET.get("year") or str(clock.today().year)
    if asked not in map(str, years):
        raise Http404
    return int(asked)


@plant_view()
def plan_upkeep(request: PlantRequest) -> HttpResponse:
    with_older = "older" in request.GET
    context = {"upkeep": upkeep(request.plant, with_older=with_older), "with_older": with_older}
    return render(request, "events/overview/upkeep.html", context)


@plant_view()
def ledger(request: PlantRequest, year: int) -> FileResponse:
    workbook = ledger_workbook(_year(request.plant, year))
    name = f"{request.plant.control_no}_{year}_清冊.xlsx"
    return FileResponse(workbook, as_attachment=True, filename=name)


@plant_view()
def quarter(request: PlantRequest, year: int, number: int) -> FileResponse:
    if number not in _quarters(year):
        raise Http404
    workbook = quarter_workbook(_year(request.plant, year), number)
    name = f"{request.plant.control_no}_{year}Q{number}_季彙總.xlsx"
    return FileResponse(workbook, as_attachment=True, filename=name)


def _year(plant: Plant, number: int) -> Year:
    if number not in summary.years_of(plant):
        raise Http404
    return Outlook(plant).year(number)


def _quarters(year: int) -> range:
    """Those that have begun."""
    today = clock.today()
    return range(1, (today.month + 2) // 3 + 1 if year == today.year else 5)
