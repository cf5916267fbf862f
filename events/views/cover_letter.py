"""The cover letter for chosen reports, to edit and copy. The server keeps none of its edits."""

import re
from copy import copy

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from events.forms.filing import AddresseeForm
from events.signoff import cover_letter, filing
from plants import clock
from plants.access import PlantRequest, plant_view


@plant_view()
def page(request: PlantRequest) -> HttpResponse:
    plant = request.plant
    ids = set(map(int, re.findall(r"[0-9]{1,17}", request.GET.get("versions", ""))))
    chosen = filing.fileable(plant).filter(pk__in=sorted(ids)[: cover_letter.MOST_REPORTS])
    versions = list(chosen.select_related("report", "snapshot"))
    if not ids or len(versions) < len(ids):
        messages.warning(
            request,
            _("Some of these were corrected or voided. Choose again.")
            if ids
            else _("Tick at least one report."),
        )
        return redirect("filing", plant.control_no)
    may_name = request.standing.prepares or request.standing.administers
    if request.POST and not may_name:
        raise PermissionDenied
    form = AddresseeForm(request.POST or None, instance=copy(plant))
    if form.is_valid():
        filing.keep_addressee(plant, form.cleaned_data["authority_name"])
        return redirect(request.get_full_path())
    items = [cover_letter.Item.of(version) for version in versions]
    context = {
        "letter": cover_letter.draft(plant, items, request.user, clock.today()),
        "key": f"letter:{request.user.pk}:{sorted(ids)}",
        "no_addressee": cover_letter.NO_ADDRESSEE,
        "unreferenced": [item.sheet.number for item in items if item.lacks_reference],
        "form": form if may_name else None,
    }
    return render(request, "events/filing/letter.html", context)
