"""Fill in several drafts at once."""

from contextlib import suppress
from datetime import date
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from events.compliance.outlook import Outlook
from events.compliance.time_to_file import filings
from events.documents.wording import say
from events.drafts import bulk_fill, drafting
from events.figures import checks
from events.figures.ledger import Ledgers
from events.figures.setbacks import Setbacks
from events.figures.workings import Workings, workings
from events.forms.bulk_fill import FillForm, consent_token, replacements
from events.forms.evidence import EXTENSIONS, LARGEST_MB
from events.forms.lab import LabForm
from events.forms.lab_offers import ticks
from events.forms.report import Note, note
from events.models import EDITABLE, Version, versions_at
from events.signoff.moves import Refused
from events.views.batches import to_submit
from plants.access import PlantRequest, plant_view

# Each draft posts up to four fields, and Django takes 1,000.
MOST_AT_ONCE = 200


@plant_view("prepares")
def fill_many(request: PlantRequest) -> HttpResponse:
    drafts = _drafts(request)
    ledgers = Ledgers(request.plant)
    works, setbacks = workings(drafts[:MOST_AT_ONCE], ledgers), Setbacks(ledgers)
    form = FillForm(request.plant, works, request.POST or None, request.FILES.getlist("evidence"))
    lab = LabForm(request.plant, request.POST, {work.day for work in works})
    lab.read(request.user, request.FILES.get("lab-file"))
    context: dict[str, Any] = {}
    if form.is_valid() and not lab.is_waiting:
        fillings = form.fillings(lab)
        replaced = replacements(fillings)
        if replaced and request.POST.get("replace") != consent_token(replaced):
            context = {"replaced": replaced, "consent": consent_token(replaced)}
        else:
            try:
                return _next_page(request, _save(request, fillings, form, lab))
            except Refused as refusal:
                form.add_error(None, say(refusal))
            except drafting.Overtaken:
                form.add_error(None, _("Someone else has just saved one of these drafts."))
    context |= {
        "form": form,
        "lab": lab,
        "ticks": ticks(lab),
        "rows": [
            (work, form.flows.get(work), setbacks.of_counting(work), _lacks(work)) for work in works
        ],
        "filings": filings(Outlook(request.plant), [work.version for work in works]),
        "left_over": len(drafts[MOST_AT_ONCE:]),
        "extensions": EXTENSIONS,
        "largest_mb": LARGEST_MB,
    }
    return render(request, "events/fill_many.html", context)


@transaction.atomic
def _save(
    request: PlantRequest, fillings: list[bulk_fill.Filling], form: FillForm, lab: LabForm
) -> list[Version]:
    saved = bulk_fill.fill(request.user, fillings, form.evidence)
    takers = [work.version for work in form.takers]
    sampled = [version for version in saved if version in takers]
    if lab.sample:
        lab.save(request.user, sampled[0])
        provenance = lab.provenance(lab.rows)
        for version in sampled:
            drafting.note_lab_result(request.user, version, provenance)
    if lab.evidence:
        for version in sampled:
            drafting.attach(request.user, version, lab.evidence)
    return saved


def _drafts(request: PlantRequest) -> list[Version]:
    drafts = versions_at(request.plant).filter(state__in=EDITABLE, voids=False)
    for name, lookup in (("since", "report__day__gte"), ("until", "report__day__lte")):
        with suppress(ValueError):
            drafts = drafts.filter(**{lookup: date.fromisoformat(request.GET.get(name, ""))})
    return list(drafts.order_by("report__day", "report__serial"))


def _lacks(work: Workings) -> list[Note]:
    return [
        note(each.as_finding()) for each in checks.check(work) if isinstance(each, checks.Error)
    ]


def _next_page(request: PlantRequest, saved: list[Version]) -> HttpResponse:
    if any(map(_lacks, workings(saved, Ledgers(request.plant)))):
        messages.warning(request, _("Saved. What each draft still needs is listed below."))
        return redirect(request.get_full_path())
    messages.success(request, _("The drafts are saved and ready to submit."))
    return to_submit(request, saved)
