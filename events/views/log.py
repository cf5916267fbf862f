from tempfile import TemporaryFile

from django.core.paginator import Paginator
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _

from events.audit.log import log_of, write_log
from events.forms.log import LogFilter
from plants import clock
from plants.access import PlantRequest, plant_view

PAGE_SIZE = 50


@plant_view()
def log(request: PlantRequest) -> HttpResponse:
    return _page(request, LogFilter(request.GET, log_of(request.plant)))


@plant_view()
def export(request: PlantRequest) -> HttpResponseBase:
    found = LogFilter(request.GET, log_of(request.plant))
    if not found.is_valid():
        return _page(request, found)
    output = TemporaryFile()  # noqa: SIM115 - the response closes it
    write_log(found.qs.iterator(), output)
    output.seek(0)
    name = f"{request.plant.control_no}_{_('Audit log')}_{clock.today()}.xlsx"
    return FileResponse(output, as_attachment=True, filename=name)


def _page(request: PlantRequest, found: LogFilter) -> HttpResponse:
    entries = found.qs if found.is_valid() else []
    page = Paginator(entries, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "events/log.html", {"form": found.form, "page": page})
