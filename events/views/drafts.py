"""Start a report and fill it in."""

from contextlib import suppress
from datetime import date
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.compliance.outlook import Outlook
from events.compliance.time_to_file import filings
from events.documents.wording import say
from events.drafts import drafting
from events.figures import sheets
from events.figures.differences import differences
from events.figures.setbacks import Setbacks
from events.figures.trail import TITLES
from events.figures.workings import Workings
from events.forms.evidence import EXTENSIONS, LARGEST_MB
from events.forms.lab import LabForm
from events.forms.lab_offers import ticks
from events.forms.report import ReportForm, note
from events.forms.start import StartForm
from events.models import Version
from events.rules import composition
from events.rules.printing import exact
from events.signoff import moves
from events.views.duties import ask_afterwards
from events.views.lookup import get_version, last_return, refuse
from plants.access import PlantRequest, plant_view
from plants.forms.kept import RESTORED


@plant_view("prepares")
def start(request: PlantRequest) -> HttpResponse:
    serial = request.GET.get("copy", "")[:9]
    copy_of = request.plant.reports.filter(serial=serial).first() if serial.isdecimal() else None
    form = StartForm(request.plant, request.POST or None, copy_of=copy_of)
    with suppress(ValueError):
        form.initial["first_day"] = date.fromisoformat(request.GET.get("day", ""))
    if form.is_valid():
        try:
            drafts = _start_drafts(request, form)
        except moves.Refused as refusal:
            form.add_error(None, say(refusal))
        else:
            ask_afterwards(request, min(form.days))
            if len(drafts) == 1:
                return redirect(drafts[0].url("edit"))
            messages.success(
                request,
                _("%(n)s drafts were made, one for each flare and day. Each needs its own flow.")
                % {"n": len(drafts)},
            )
            query = urlencode({"since": str(min(form.days)), "until": str(max(form.days))})
            return redirect(f"{reverse('fill-many', args=[request.plant.control_no])}?{query}")
    return render(request, "events/start.html", {"form": form})


@transaction.atomic
def _start_drafts(request: PlantRequest, form: StartForm) -> list[Version]:
    original = form.reports.get(form.cleaned_data["copy_of"])
    copy_of = original.latest if original else None
    return [
        drafting.start(request.user, stack, day, {"periods": [period]}, copy_of=copy_of)
        for day, period in form.days.items()
        for stack in form.cleaned_data["stacks"]
    ]


@plant_view("prepares")
def edit(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    version = get_version(request, serial, number)
    if not request.POST and (reason := moves.refusal("edit", request.standing, version)):
        return refuse(request, version, reason)
    form = ReportForm(version, request.POST or None, filler=request.user)
    failure: dict[str, Any] = {}
    lab = LabForm(request.plant, request.POST, [version.report.day])
    lab.review()
    if lab.is_waiting:
        failure = {"refusal": _("A lab result is not in the rows yet. Read it, or discard it.")}
    elif form.is_valid():
        try:
            return _save(request, form, lab)
        except moves.Refused as refusal:
            failure = {"refusal": say(refusal)}
        except drafting.Overtaken:
            theirs = get_version(request, serial, number)
            # Saving again now is a deliberate choice to replace their values.
            data = request.POST.copy()
            data["revision"] = str(theirs.revision)
            form = ReportForm(theirs, data)
            changes = differences(sheets.fill(Workings(theirs))[0], sheets.fill(form.work)[0])
            failure = {"overtaken": True, "differences": changes}
    outlook = Outlook(request.plant)
    context = {
        "is_tried": (form.is_bound and RESTORED not in request.POST) or "tried" in request.GET,
        "lab": lab,
        "ticks": ticks(lab, form.stored),
        "returned": last_return(version),
        "filing": filings(outlook, [version]).get(version.pk),
        "sent_back": Setbacks(outlook.ledgers).of_counting(Workings(version)),
        "extensions": EXTENSIONS,
        "largest_mb": LARGEST_MB,
        "blank_figure": {"id": form.components.empty_form.prefix},
    }
    return render(request, "events/edit.html", _figures(form) | context | failure)


@transaction.atomic
def _save(request: PlantRequest, form: ReportForm, lab: LabForm) -> HttpResponse:
    work, action = form.work, request.POST.get("action")
    values = work.version.typed_values()
    if action == "balance" and _is_short(work):
        values["composition"] = _balanced(work)
    version = drafting.save(
        request.user,
        work.version,
        values,
        revision=form.cleaned_data["revision"],
        day=work.day,
        stack=work.stack,
    )
    if lab.sample:
        lab.save(request.user, version)
        drafting.note_lab_result(request.user, version, lab.provenance(work.components))
    if lab.evidence:
        drafting.attach(request.user, version, lab.evidence)
    if action == "review":
        if sheets.fill(Workings(version))[1]:
            return redirect(f"{version.url('edit')}?tried=1")
        return redirect(version)
    messages.success(request, _("The draft is saved."))
    return redirect(version.url("edit") + ("#id_composition" if action == "balance" else ""))


def _is_short(work: Workings) -> bool:
    return 0 < composition.total_percent(work.components) < composition.USUAL_TOTAL[0]


def _balanced(work: Workings) -> list[dict[str, str]]:
    balance = exact(composition.nitrogen_balance_percent(work.components))
    rows = {row["species"]: row for row in work.version.composition}
    rows["nitrogen"] = {"species": "nitrogen", "unit": "%", "text": balance}
    return list(rows.values())


@plant_view("prepares")
@require_POST
def figures(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    """Recompute from what is being typed. Nothing is stored."""
    form = ReportForm(get_version(request, serial, number), request.POST)
    context = _figures(form)
    context["is_tried"] = "tried" in request.POST
    context["plan_changed"] = request.POST.get("plan", "") != str(form.work.plan or "")
    return render(request, "events/edit/live.html", context)


def _figures(form: ReportForm) -> dict[str, Any]:
    work = form.work
    sheet, errors = sheets.fill(work)
    steps = {step.field: step for step in sheet.trail}
    by_row = {row.prefix: steps.get(f"row-{i}") for i, row in enumerate(form.components.named)}
    return {
        "form": form,
        "version": work.version,
        "work": work,
        "figures": {
            field: {"id": field, "title": say(title), "step": steps.get(field)}
            for field, title in TITLES.items()
        },
        "rows": [
            (row, {"id": row.prefix, "step": by_row.get(row.prefix)}) for row in form.components
        ],
        "total_percent": composition.shown_total(work.components),
        "conditions": sheet.conditions,
        "is_short": _is_short(work),
        "errors": form.error_notes(errors),
        "unreadable": list(form.input_errors()),
        "warnings": [note(finding) for finding in sheet.warnings],
    }
