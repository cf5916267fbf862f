"""Submit, resubmit or sign many reports with one password entry."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpResponseBase
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from events.compliance.inbox import Inbox, inbox
from events.compliance.outlook import Outlook
from events.compliance.time_to_file import filings
from events.documents.wording import say
from events.figures import sheets
from events.figures.differences import differences
from events.figures.drift import drift
from events.figures.workings import Workings, workings
from events.forms.batches import BatchForm, choice
from events.forms.report import note
from events.models import Version, versions_at
from events.rules.messages import BadInput
from events.signoff import moves, notices, workflow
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
    if form.is_valid():
        return progress_page(
            request, str(kind.title), _run(request, kind, form.cleaned_data["chosen"])
        )
    box = inbox(request.standing)
    waiting = kind.waiting(box)
    works = workings(waiting[:MOST_AT_ONCE], box.outlook.ledgers)
    context = {
        "title": kind.title,
        "form": form,
        "submits": move != "sign",
        "rows": [_row(work, afresh=move == "resubmit") for work in works],
        "filings": filings(box.outlook, waiting[:MOST_AT_ONCE]),
        "ticked": request.POST.getlist("chosen"),
        "left_over": len(waiting[MOST_AT_ONCE:]),
    }
    return render(request, "events/batch.html", context)


def _row(work: Workings, *, afresh: bool) -> dict[str, Any]:
    version = work.version
    sheet, errors = sheets.current(work)
    if afresh:
        earlier, (sheet, errors) = sheet, sheets.fill(work)
        changes, shown = differences(earlier, sheet), sheets.fingerprint(sheet)
    else:
        issued = sheets.issued_before(version)
        changes = differences(issued, sheet) if issued else []
        shown = workflow.token(version, sheet)
    return {
        "version": version,
        "sheet": sheet,
        "choice": choice(version, shown),
        "errors": [note(finding) for finding in errors],
        "warnings": [note(finding) for finding in sheet.warnings],
        "drift": None if afresh else drift(work),
        "differences": changes,
        "returned": last_return(version),
    }


def _run(request: PlantRequest, kind: Batch, shown: dict[int, str]) -> Work:
    """Each report is a transaction of its own, so one failure or one long batch stops no other."""
    done, refused = [], []
    versions = versions_at(request.plant).filter(pk__in=shown)
    with notices.gathered():
        for count, version in enumerate(versions, 1):
            try:
                done.append(kind.make(request.user, version, shown=shown[version.pk]))
            except BadInput as refusal:
                refused.append((version, say(refusal)))
            yield count / len(shown)
    context = {"done": done, "refused": refused, "filings": filings(Outlook(request.plant), done)}
    return render_to_string("events/batch_outcome.html", context)
