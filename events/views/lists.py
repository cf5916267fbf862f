from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from events.compliance.agenda import kept_agenda
from events.compliance.inbox import Inbox
from events.compliance.time_to_file import filings
from events.forms.filters import ReportFilter
from events.models import Version
from events.models.stamps import Stamps
from plants.access import PlantRequest, Standing, UserRequest, plant_view

PAGE_SIZE = 30


@login_required
def home(request: UserRequest) -> HttpResponse:
    plants = request.user.visible_plants().filter(memberships__user=request.user).distinct()
    stamps = Stamps()
    boxes = [Inbox(Standing(request.user, p), kept_agenda(p, stamps=stamps)) for p in plants]
    return render(request, "events/home.html", {"boxes": boxes})


@plant_view()
def reports(request: PlantRequest) -> HttpResponse:
    everything = request.plant.reports.order_by("-day", "-serial")
    found = ReportFilter(request.GET, everything, request=request)
    matches = found.qs if found.is_valid() else everything.none()
    page = Paginator(matches.values_list("latest", flat=True), PAGE_SIZE).get_page(
        request.GET.get("page")
    )
    versions = (
        Version.objects.filter(pk__in=list(page))
        .select_related("report__plant")
        .prefetch_related("report__flares")
        .order_by("-report__day", "-report__serial")
    )
    context = {
        "form": found.form,
        "page": page,
        "versions": versions,
        "filings": filings(kept_agenda(request.plant).outlook, versions),
    }
    return render(request, "events/reports.html", context)
