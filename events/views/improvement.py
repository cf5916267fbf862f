"""The improvement plan of Art. 10: what triggers it, and how far it has come."""

from collections.abc import Iterator
from datetime import date

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from events.compliance import duties, regulation_table, watching
from events.compliance.outlook import Outlook
from events.compliance.tonnage import Month
from events.documents.wording import say
from events.forms.improvement import MonthsForm, PlanForm
from events.models import ImprovementPlan
from events.rules import regulation
from plants import clock
from plants.access import PlantRequest, plant_view

FIRST_YEAR = 2000


def _year(request: PlantRequest) -> int:
    years = {str(year): year for year in range(FIRST_YEAR, clock.today().year + 1)}
    if not (year := years.get(request.GET.get("year", str(clock.today().year)))):
        raise Http404
    return year


def _around(year: int) -> dict[str, int | None]:
    return {
        "year": year,
        "previous": year - 1 if year > FIRST_YEAR else None,
        "next": year + 1 if year < clock.today().year else None,
    }


def _tonnages(outlook: Outlook, year: int) -> Iterator[tuple[str, list[tuple[Month, list[str]]]]]:
    """The months behind each trigger, with what each lacks."""
    found = {_("VOCs of %(year)s by month (kg)") % {"year": year}: outlook.year(year).voc_tonnage}
    if (before := outlook.year(year - 1)).so2:
        found[_("SO₂ of %(year)s by month (kg)") % {"year": year - 1}] = before.so2_tonnage
    for title, tonnage in found.items():
        begun = [month for month in tonnage.months if month.first <= clock.today()]
        yield title, [(month, [say(what) for what in month.lacks]) for month in begun]


@plant_view()
def overview(request: PlantRequest) -> HttpResponse:
    outlook, year, today = Outlook(request.plant), _year(request), clock.today()
    sampling = regulation.SAMPLE_AFTER_TRIGGER
    context = {
        **_around(year),
        "triggers": [(say(each.title), each) for each in outlook.triggers(year)],
        "tonnages": list(_tonnages(outlook, year)),
        "plans": [(plan, duties.of_plan(plan)) for plan in reversed(outlook.plans)],
        "filing": outlook.is_plan_pending(today) and regulation.FILE_WHILE_PLAN_PENDING,
        "must_sample": outlook.was_triggered_by(today)
        and regulation.in_force(sampling, today, request.plant.amended_rules_from),
        "limits": regulation_table.LIMITS,
        "deadlines": [
            (what, rule, say(regulation_table.time_allowed(rule)))
            for what, rule in regulation_table.DEADLINES
        ],
        "always": date.min,
    }
    return render(request, "events/desk/improvement.html", context)


@plant_view("prepares")
@transaction.atomic
def plan(request: PlantRequest, year: int | None = None) -> HttpResponse:
    """Without a year, a plan that was triggered before the system was used."""
    plant, outlook = request.plant, Outlook(request.plant)
    if request.POST:
        plant.lock()
    plans = {each.year: each for each in outlook.plans}
    if year is not None and year not in plans:
        messages.warning(request, _("That year has no improvement plan."))
        return redirect("improvement", plant.control_no)
    found = ImprovementPlan(plant=plant, by_hand=True) if year is None else plans[year]
    if "remove" in request.POST and found.pk and found.by_hand:
        found.delete()
        messages.success(request, _("The record is removed."))
        return redirect("improvement", plant.control_no)
    form = PlanForm(request.POST or None, found, outlook)
    if form.is_valid():
        form.store()
        done = [duty.kind for duty in duties.of_plan(found) if duty.done_at]
        watching.settle(plant, found.triggered_on, done)
        messages.success(request, _("It is recorded."))
        return redirect("improvement", plant.control_no)
    return render(request, "events/desk/plan.html", {"form": form, "plan": found})


@plant_view("prepares")
@transaction.atomic
def other_flaring(request: PlantRequest) -> HttpResponse:
    year = _year(request)
    if request.POST:
        request.plant.lock()
    form = MonthsForm(request.POST or None, request.plant, year)
    if form.is_valid():
        form.store()
        messages.success(request, _("It is recorded."))
        return redirect(f"{request.path}?year={year}")
    has_readings = request.plant.meter_days.filter(day__year=year).exists()
    context = {"form": form, "has_readings": has_readings, **_around(year)}
    return render(request, "events/desk/other_flaring.html", context)
