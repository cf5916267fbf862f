"""The deadlines on which a breakdown's exclusion depends."""

from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from events.compliance import breakdowns
from events.forms.breakdowns import BreakdownDutyForm
from plants.access import PlantRequest, plant_view


@plant_view()
def of_day(request: PlantRequest, day: date) -> HttpResponse:
    return _page(request, day, _forms(request, day))


@plant_view("responds")
def record(request: PlantRequest, day: date) -> HttpResponse:
    forms = _forms(request, day)
    form = next((each for each in forms if each.is_bound), None)
    if not form:
        messages.warning(request, _("This day has no such duty, so nothing was recorded."))
    elif form.button == "remove":
        breakdowns.forget(form.breakdown, form.duty.kind)
        messages.success(request, _("The record is removed."))
    elif form.is_valid():
        breakdowns.record(form.breakdown, form.duty.kind, **form.cleaned_data)
        messages.success(request, _("It is recorded."))
    else:
        return _page(request, day, forms)
    return redirect("breakdowns", request.plant.control_no, day)


def _forms(request: PlantRequest, day: date) -> list[BreakdownDutyForm]:
    found = breakdowns.on_day(request.plant, day)
    return [BreakdownDutyForm(request.POST, each, duty) for each in found for duty in each.duties]


def _page(request: PlantRequest, day: date, forms: list[BreakdownDutyForm]) -> HttpResponse:
    return render(request, "events/readings/breakdowns.html", {"day": day, "forms": forms})
