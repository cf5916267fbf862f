"""Approved reports whose fields 13 to 15 have changed since they were signed."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.documents.wording import Text, say
from events.figures.drift import ChangedTotals, changed_totals
from events.figures.ledger import Ledgers
from events.models import Version, versions_at
from events.rules.messages import Message
from events.signoff import workflow
from events.signoff.moves import Refused
from events.views.batches import to_submit
from plants.access import PlantRequest, plant_view
from plants.models import Plant

REASON = Message("Fields 13 to 15 changed when another report was added, corrected or voided.")


def _changed(plant: Plant) -> list[tuple[Version, ChangedTotals]]:
    years = [day.year for day in plant.reports.dates("day", "year")]
    found = {each.version_id: each for each in changed_totals(Ledgers(plant), years)}
    return [(version, found[version.pk]) for version in versions_at(plant).filter(pk__in=found)]


@plant_view()
def changed(request: PlantRequest) -> HttpResponse:
    return render(request, "events/changed_totals.html", {"rows": _changed(request.plant)})


@plant_view("prepares")
@require_POST
def correct(request: PlantRequest) -> HttpResponse:
    chosen, started = request.POST.getlist("chosen"), []
    for version, _totals in _changed(request.plant):
        if str(version.pk) in chosen:
            try:
                # The reason prints on the form, which is in Chinese.
                started.append(workflow.correct(request.user, version, comment=Text.of(REASON).zh))
            except Refused as refusal:
                messages.warning(request, f"{version.report}: {say(refusal)}")
    if not started:
        messages.warning(request, _("No correction was started. Tick at least one report."))
        return redirect("changed-totals", request.plant.control_no)
    messages.success(
        request, _("Corrections drafted: %(n)s. Submit them below.") % {"n": len(started)}
    )
    return to_submit(request, started)
