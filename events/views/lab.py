"""Read a lab result into the page that is open. No report is changed here."""

from contextlib import suppress

from django.http import HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.figures.workings import Workings
from events.forms.lab import LabForm
from events.forms.lab_offers import changes, ticks
from events.forms.rows import component_rows
from events.imports.blanks import blank_workbook
from events.models import catalogue
from events.rules.messages import BadInput
from events.rules.parsing import parse_date
from events.rules.species import BUILT_IN, FORM_ROWS
from events.views.files import download
from events.views.lookup import get_version
from plants.access import PlantRequest, plant_view


@plant_view("prepares")
@require_POST
def preview(request: PlantRequest) -> HttpResponse:
    lab = _read(request)
    return render(request, "events/lab/preview.html", {"lab": lab, "ticks": ticks(lab)})


@plant_view("prepares")
@require_POST
def rows(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    """The report form's rows, replaced by the lab's."""
    version, lab = get_version(request, serial, number), _read(request)
    work = Workings(version)
    components = component_rows(catalogue(request.plant), lab.rows)
    context = {
        "version": version,
        "lab": lab,
        "ticks": ticks(lab, work),
        "changes": changes(lab, work),
        "components": components,
        "rows": [(row, {"id": row.prefix}) for row in components],
    }
    return render(request, "events/lab/rows.html", context)


def _read(request: PlantRequest) -> LabForm:
    days = []
    with suppress(BadInput):
        days = [parse_date(each) for each in request.POST.get("lab-days", "").split()[:200]]
    if "lab-discard" in request.POST:
        return LabForm(request.plant, QueryDict(), days)
    lab = LabForm(request.plant, request.POST, days)
    lab.read(request.user, request.FILES.get("lab-file"))
    return lab


@plant_view("prepares")
def template(request: PlantRequest) -> HttpResponseBase:
    title, head = _("Gas analysis"), [_("Species"), _("Unit"), _("Concentration")]
    blank_rows = [[BUILT_IN[key].label, unit, ""] for key, unit in FORM_ROWS]
    return download(f"{title}.xlsx", blank_workbook(title, head, blank_rows))
