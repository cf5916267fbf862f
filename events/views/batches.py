"""Submit, resubmit or sign many reports with one password entry."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from events.compliance.inbox import Inbox, inbox
from events.compliance.outlook import Outlook
from events.compliance.time_to_file import filings
from events.documents.wording import say
from events.figures import sheets
from events.figures.differences import differences
from events.figures.drift import drift
from events.figures.setbacks import Setbacks
from events.figures.workings import Workings, workings
from events.forms.batches import BatchForm, choice
from events.forms.report import note
from events.models import Version, versions_at
from events.rules.messages import BadInput
from events.signoff import moves, notices, workflow
from events.signoff.briefing import Briefing
from events.views.lookup import last_return
from events.views.progress import Work, progress_page
from plants.access import PlantRequest, plant_view

MOST_AT_ONCE = 200


@dataclass(frozen=True)
class Batch:
    title: Promise
    capacity: str
    waiting: Callable[[Inbox], list[Version]]
    make: workflow.SigningMove


BATCHES = {
    "submit": Batch(
        _("Submit several"),
        moves.MOVES["submit"].capacity,
        lambda box: box.to_finish,
        workflow.submit,
    ),
    "resubmit": Batch(
        _("Resubmit"),
        moves.MOVES["submit"].capacity,
        lambda box: box.to_resubmit,
        workflow.resubmit,
    ),
    "sign": Batch(
        _("Sign several"), moves.MOVES["sign"].capacity, lambda box: box.to_sign, workflow.sign
    ),
}


@plant_view()
def batch(request: PlantRequest, move: str) -> HttpResponseBase:
    kind = BATCHES[move]
    if not getattr(request.standing, kind.capacity):
        raise PermissionDenied
    form = BatchForm(request, request.POST or None)
    if move == "sign":
        form.expect_remarks()
    if form.is_valid():
        return progress_page(request, str(kind.title), _run(request, kind, form))
    box = inbox(request.standing)
    waiting = kind.waiting(box)
    works = workings(waiting[:MOST_AT_ONCE], box.outlook.ledgers)
    setbacks = Setbacks(box.outlook.ledgers)
    rows = [_row(request, work, setbacks, afresh=move == "resubmit") for work in works]
    # After a wrong password their ticks stand, unless the report has changed meanwhile.
    ticked = request.POST.getlist("chosen") or request.GET.get("ticked", "").split(",")
    for row in rows:
        pk = row["version"].pk
        row["is_ticked"] = row["choice"] in ticked or (not form.is_bound and str(pk) in ticked)
        row["remark"] = form.offer_remark(pk) if move == "sign" else None
    context = {
        "title": kind.title,
        "form": form,
        "submits": move != "sign",
        "rows": rows,
        "filings": filings(box.outlook, waiting[:MOST_AT_ONCE]),
        "left_over": len(waiting[MOST_AT_ONCE:]),
    }
    return render(request, "events/batch.html", context)


def to_submit(request: PlantRequest, drafts: list[Version]) -> HttpResponse:
    """Go on to “Submit several”, with these ticked."""
    ticked = ",".join(str(draft.pk) for draft in drafts[:MOST_AT_ONCE])
    return redirect(f"{reverse('submit-many', args=[request.plant.control_no])}?ticked={ticked}")


def _row(
    request: PlantRequest, work: Workings, setbacks: Setbacks, *, afresh: bool
) -> dict[str, Any]:
    version = work.version
    sheet, errors = sheets.current(work)
    changes, shown = [], workflow.token(version, sheet)
    if afresh:
        earlier, (sheet, errors) = sheet, sheets.fill(work)
        changes, shown = differences(earlier, sheet), sheets.fingerprint(sheet)
    return {
        "version": version,
        "sheet": sheet,
        "brief": Briefing(request.user, work, sheet, setbacks),
        "choice": choice(version, shown),
        "errors": [note(finding) for finding in errors],
        "warnings": [note(finding) for finding in sheet.warnings],
        "drift": None if afresh else drift(work),
        "differences": changes,
        "returned": last_return(version),
    }


def _run(request: PlantRequest, kind: Batch, form: BatchForm) -> Work:
    """Each report is a transaction of its own, so one failure or one long batch stops no other."""
    done, refused = [], []
    shown, remarks = form.cleaned_data["chosen"], form.remarks
    versions = versions_at(request.plant).filter(pk__in=shown)
    with notices.gathered():
        for count, version in enumerate(versions, 1):
            remark = remarks.get(version.pk, "")
            make = partial(workflow.sign, remark=remark) if remark else kind.make
            try:
                done.append(make(request.user, version, shown=shown[version.pk]))
            except BadInput as refusal:
                refused.append((version, say(refusal), remark))
            yield count / len(shown)
    context = {"done": done, "refused": refused, "filings": filings(Outlook(request.plant), done)}
    return render_to_string("events/batch_outcome.html", context)
