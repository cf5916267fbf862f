"""Look at a report, and sign it."""

from functools import partial

from django.contrib import messages
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.compliance.agenda import kept_agenda
from events.compliance.time_to_file import filings
from events.documents.seal import SealError
from events.documents.wording import say
from events.figures import drift, sheets
from events.figures.setbacks import Setbacks
from events.figures.workings import Workings
from events.forms.remarks import RemarkedSignForm
from events.forms.report import note
from events.models import State, Version
from events.rules.messages import BadInput, Message
from events.signoff import moves, workflow
from events.signoff.briefing import Briefing, note_seen
from events.views.lookup import get_version, last_return, refuse
from plants.access import PlantRequest, plant_view
from plants.models import LINES, AuditEntry


@plant_view()
def report(request: PlantRequest, serial: int) -> HttpResponse:
    latest = get_object_or_404(
        Version, report__plant=request.plant, report__serial=serial, report__latest=F("pk")
    )
    return _page(request, latest)


@plant_view()
def version(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    return _page(request, get_version(request, serial, number))


def _page(
    request: PlantRequest, version: Version, failed: RemarkedSignForm | None = None
) -> HttpResponse:
    outlook = kept_agenda(request.plant).outlook
    work = Workings(version, ledger=outlook.ledgers[version.report.day.year])
    sheet, errors = sheets.current(work)
    signatures = version.snapshot.signatures.all() if version.snapshot else []
    signed = {signature.role: signature for signature in signatures}
    history = list(AuditEntry.objects.filter(subject=version.audit_subject).order_by("-pk"))
    why_not = moves.refusal("sign", request.standing, version)
    moved = drift.drift(work)
    can = moves.allowed(request.standing, version)
    if moved and moved.stale:
        can.discard("sign")
        why_not = None
    context = {
        "drift": moved,
        "filing": filings(outlook, [version]).get(version.pk),
        "version": version,
        "versions": version.report.versions.all(),
        "sheet": sheet,
        "errors": [note(finding) for finding in errors],
        "warnings": [note(finding) for finding in sheet.warnings],
        "lines": [(role, signed.get(role)) for role in LINES],
        "brief": Briefing(request.user, work, sheet, Setbacks(outlook.ledgers)),
        "moves": can,
        "why_not_sign": say(why_not) if why_not and request.standing.approves else "",
        "form": failed
        or RemarkedSignForm(request, initial={"shown": workflow.token(version, sheet)}),
        "history": history,
        "returned": last_return(version),
    }
    if request.standing.approves:
        note_seen(request.user, version)
    return render(request, "events/report.html", context)


@plant_view("prepares")
@require_POST
def submit(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    return _sign(request, get_version(request, serial, number), workflow.submit)


@plant_view("approves")
@require_POST
def sign(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    return _sign(request, get_version(request, serial, number), workflow.sign)


def _sign(request: PlantRequest, version: Version, move: workflow.SigningMove) -> HttpResponse:
    form = RemarkedSignForm(request, request.POST)
    if not form.is_valid():
        return _page(request, version, form)
    if remark := form.cleaned_data["remark"] if move is workflow.sign else "":
        move = partial(workflow.sign, remark=remark)
    try:
        version = move(request.user, version, shown=form.cleaned_data["shown"])
    except SealError as cause:
        reason = Message("Nothing was signed. Tell your administrator: %(cause)s", cause=cause)
        return _refuse(request, version, reason, remark)
    except BadInput as refusal:
        return _refuse(request, version, refusal, remark)
    if version.state == State.REVIEW:
        role = version.get_waiting_for_display()
        messages.success(request, _("Signed. It now waits for: %(role)s.") % {"role": role})
    else:
        messages.success(request, _("Approved. The sealed PDF and the Excel file are ready."))
    return redirect(version)


def _refuse(request: PlantRequest, version: Version, reason: Message, remark: str) -> HttpResponse:
    response = refuse(request, version, reason)
    if remark:
        messages.info(request, _("Your remark was not saved: %(remark)s") % {"remark": remark})
    return response
