"""What automatic data has left for a person, and what it has replaced."""

from datetime import date

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Min
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.documents.wording import say
from events.live import replacements, watched
from events.monitoring.replacing import submitted
from events.rules.messages import BadInput
from plants.access import PlantRequest, plant_view

ROWS_A_PAGE = 200
MOST_TROUBLES = 50


@plant_view()
def waiting(request: PlantRequest) -> HttpResponse:
    plant = request.plant
    troubles = plant.watched_files.waiting().values_list("trouble")
    counts = dict(
        troubles.annotate(a=Min("pk"), n=Count("pk")).values_list("a", "n")[:MOST_TROUBLES]
    )
    examples = plant.watched_files.filter(pk__in=counts).defer("packed").order_by("pk")
    rows = replacements.waiting(plant).select_related("channel__meter")
    page = Paginator(rows.order_by("day", "channel", "pk"), ROWS_A_PAGE).get_page(
        request.GET.get("page")
    )
    context = {
        "files": [(each, counts[each.pk] - 1) for each in examples],
        "page": page,
        "lines": replacements.lines(plant, page),
        "reports": [v for day in sorted({row.day for row in page}) for v in submitted(plant, day)],
    }
    return render(request, "events/intake/waiting.html", context)


@plant_view()
def replaced(request: PlantRequest, day: date) -> HttpResponse:
    rows = request.plant.replacements.filter(day=day).select_related("channel__meter", "decided_by")
    page = Paginator(rows.order_by("-pk"), ROWS_A_PAGE).get_page(request.GET.get("page"))
    context = {"day": day, "page": page, "lines": replacements.lines(request.plant, page)}
    return render(request, "events/intake/replaced.html", context)


@plant_view("prepares")
@require_POST
def decide(request: PlantRequest) -> HttpResponse:
    ids = [int(each) for each in request.POST.getlist("reading") if _is_id(each)]
    takes = "take" in request.POST
    try:
        replacements.decide(request.user, request.plant, ids, takes=takes)
    except BadInput as error:
        messages.error(request, say(error))
    else:
        taken = _("The new values are stored. A report that they change is flagged.")
        messages.success(request, taken if takes else _("The stored values stay."))
    return redirect("waiting-data", request.plant.control_no)


@plant_view("prepares")
@require_POST
def settle_file(request: PlantRequest, pk: int) -> HttpResponse:
    no = request.plant.control_no
    if not (row := request.plant.watched_files.waiting().filter(pk=pk).first()):
        messages.info(request, _("That file no longer waits."))
    elif "vouch" in request.POST:
        watched.vouch(request.user, row)
        messages.success(request, _("Such files will be imported whole from now on."))
    elif "aside" in request.POST:
        watched.set_aside(request.user, row)
    elif row.packed:
        upload = watched.to_upload(request.user, row)
        return redirect("import-preview", no, upload.kind, upload.batch)
    return redirect("waiting-data", no)


def _is_id(text: str) -> bool:
    return text.isdecimal() and len(text) < 19
