"""Read a lab result into the page that is open. No report is changed here."""

from contextlib import suppress
from typing import Any

from django.http import HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import render
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import reswap

from events.documents.wording import say
from events.figures.workings import Workings
from events.forms.lab import LabForm
from events.forms.lab_offers import changes, ticks
from events.forms.pasting import Block, typed_rows
from events.forms.rows import Cells, component_rows
from events.imports.blanks import blank_workbook
from events.models import catalogue
from events.models.meters import shown_name
from events.rules.messages import BadInput
from events.rules.parsing import parse_date
from events.rules.species import BUILT_IN, FORM_ROWS, Catalogue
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
    """The report form's rows, replaced by the lab's, or with what was pasted into them."""
    version, known = get_version(request, serial, number), catalogue(request.plant)
    pasted = request.POST.get("paste-cells", "")
    if pasted and not (block := Block(pasted, known)).has_names_and_values:
        return _fill_down(request, block)
    work, lab = Workings(version), _read(request, pasted)
    if pasted:
        rows = {key: str(text) for key, text in request.POST.items() if key.startswith("rows-")}
        lab.beside = urlencode(rows)
    context = {
        "version": version,
        "lab": lab,
        "ticks": ticks(lab, work),
        "changes": changes(lab, work),
    }
    return render(request, "events/lab/rows.html", context | _grid(known, lab.cells))


def _fill_down(request: PlantRequest, block: Block) -> HttpResponse:
    typed, row = typed_rows(request.POST), request.POST.get("paste-row", "")[:3]
    first = min(int(row), len(typed)) if row.isdecimal() else 0
    try:
        filled = block.fill(typed, first, request.POST.get("paste-column", ""))
        context = {"filled": filled} | _grid(block.known, filled.rows)
    except BadInput as error:
        context = {"problem": say(error)}
    return reswap(render(request, "events/edit/pasted.html", context), "none")


def _grid(known: Catalogue, cells: list[Cells]) -> dict[str, Any]:
    components = component_rows(known, cells)
    return {"components": components, "rows": [(row, {"id": row.prefix}) for row in components]}


def _read(request: PlantRequest, pasted: str = "") -> LabForm:
    days = []
    with suppress(BadInput):
        days = [parse_date(each) for each in request.POST.get("lab-days", "").split()[:200]]
    if "lab-discard" in request.POST:
        return LabForm(request.plant, QueryDict(), days)
    lab = LabForm(request.plant, request.POST, days)
    lab.pasted = pasted or lab.pasted
    lab.read(request.user, request.FILES.get("lab-file"))
    return lab


@plant_view("prepares")
def template(request: PlantRequest) -> HttpResponseBase:
    title, head = _("Gas analysis"), [_("Species"), _("Unit"), _("Concentration")]
    blank_rows = [[shown_name(Catalogue(), BUILT_IN[key]), unit, ""] for key, unit in FORM_ROWS]
    return download(f"{title}.xlsx", blank_workbook(title, head, blank_rows))
