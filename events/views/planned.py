"""Flaring entered ahead, for the hotline's two days' notice."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from events.compliance import duties
from events.compliance.outlook import Outlook
from events.forms.planned import PlannedForm
from events.models import DutyKind, PlannedFlaring
from plants.access import PlantRequest, plant_view

PAGE_SIZE = 10


@plant_view()
def listing(request: PlantRequest) -> HttpResponse:
    outlook = Outlook(request.plant)
    newest_first = request.plant.planned_flaring.order_by("-start")
    page = Paginator(newest_first, PAGE_SIZE).get_page(request.GET.get("page"))
    rows = []
    for planned in page:
        owed = duties.on_day(outlook, timezone.localdate(planned.start))
        rows.append((planned, [duty for duty in owed if duty.kind == DutyKind.PLANNED_HOTLINE]))
    return render(request, "events/desk/planned.html", {"page": page, "rows": rows})


@plant_view("responds")
def edit(request: PlantRequest, pk: int | None = None) -> HttpResponse:
    plant = request.plant
    planned = get_object_or_404(plant.planned_flaring, pk=pk) if pk else PlannedFlaring(plant=plant)
    if pk and "remove" in request.POST:
        planned.delete()
        messages.success(request, _("The record is removed."))
        return redirect("planned", plant.control_no)
    form = PlannedForm(request.POST or None, planned)
    if form.is_bound:
        with transaction.atomic():
            plant.lock()
            if form.is_valid():
                planned.save()
                return redirect("planned", plant.control_no)
    return render(request, "events/desk/planned_form.html", {"form": form})
