"""The moves that take a reason and no password."""

from dataclasses import dataclass

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from events.documents.wording import say
from events.figures.ledger import Ledgers
from events.figures.setbacks import Setbacks
from events.forms.moves import CommentForm
from events.signoff import moves, workflow
from events.views.lookup import get_version, refuse
from plants.access import PlantRequest, plant_view


@dataclass(frozen=True)
class Page:
    make: workflow.CommentedMove
    title: Promise
    explanation: Promise
    done: Promise
    then: str = "version"
    needs_reason: bool = True


PAGES = {
    "return": Page(
        workflow.send_back,
        _("Return to the preparer"),
        _("The signatures so far become void. Say what should change."),
        _("The report has gone back to its preparer."),
    ),
    "withdraw": Page(
        workflow.withdraw,
        _("Withdraw"),
        _("The signatures so far become void, and the report is a draft again."),
        _("The report is a draft again."),
        needs_reason=False,
    ),
    "cancel": Page(
        workflow.cancel,
        _("Cancel this version"),
        _("It stays on record but counts for nothing. An earlier approved version stays in force."),
        _("This version is cancelled."),
    ),
    "correct": Page(
        workflow.correct,
        _("Start a correction"),
        _(
            "A correction is a new version that all four sign again. The approved one counts "
            "until then. If the date or the flare is wrong, void the report and make a new one."
        ),
        _("The correction is a draft. Change what is wrong, then submit it."),
        then="edit",
    ),
    "void": Page(
        workflow.void,
        _("Void the report"),
        _("Voiding needs the same four signatures. The report counts until the last of them."),
        _("Sign below to send the request for approval."),
    ),
}


@plant_view()
def comment(request: PlantRequest, serial: int, number: int, move: str) -> HttpResponse:
    if not getattr(request.standing, moves.MOVES[move].capacity):
        raise PermissionDenied
    version, page = get_version(request, serial, number), PAGES[move]
    if not request.POST and (reason := moves.refusal(move, request.standing, version)):
        return refuse(request, version, reason)
    if "remark" in request.POST:  # From the signing form, whose remark becomes the reason.
        form = CommentForm(initial={"comment": request.POST["remark"]})
    else:
        form = CommentForm(request.POST or None)
    form.fields["comment"].required = page.needs_reason
    if form.is_valid():
        try:
            result = page.make(request.user, version, comment=form.cleaned_data["comment"])
        except moves.Refused as refusal:
            form.add_error(None, say(refusal))
        else:
            messages.success(request, str(page.done))
            return redirect(result.url(page.then))
    context = {"form": form, "version": version, "page": page, "on_approval": move == "void"}
    if move == "void" or (move == "cancel" and version.number == 1):
        context["sent_back"] = Setbacks(Ledgers(request.plant)).of_removing([version.report])
    return render(request, "events/comment.html", context)
