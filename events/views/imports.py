"""Every import's way through the browser: upload, preview, confirm."""

import io
from collections.abc import Generator
from dataclasses import replace
from typing import IO, Any
from uuid import UUID, uuid4

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from events.compliance.day_charts import flow_plots
from events.compliance.day_story import Line
from events.documents.wording import say
from events.forms.mapping import QuestionsForm, answers_in
from events.forms.uploads import MAX_UPLOAD_BYTES, UploadForm
from events.imports.importer import Importer, Outcome, Outdated, Scope, finish
from events.imports.kinds import KINDS
from events.imports.mapping import Question
from events.models import Upload
from events.monitoring.days import plant_day
from events.rules.messages import BadInput
from events.tables import limits
from events.views.progress import Work, progress_page
from plants.access import PlantRequest, Standing, plant_view
from plants.models import Plant

importers_only = plant_view("prepares", "administers")

Context = dict[str, Any]

# A larger upload is read again only on request, with a progress bar, and not at each answer.
MAX_LIVE_BYTES = 4 * limits.MB
PACKING = 10  # Roughly how much more a workbook or a zip holds than text of its size
MOST_STRIPS = 4
DRAWN = ("gap", "value", "trace")


@importers_only
def index(request: PlantRequest) -> HttpResponse:
    kinds = [
        {"name": name, "title": importer.title, "explanation": importer.explanation}
        for name, importer in KINDS.items()
        if _may_use(request.standing, importer)
    ]
    return render(
        request,
        "events/imports/index.html",
        {"kinds": kinds, "has_sources": request.plant.sources.exists()},
    )


@importers_only
def upload(request: PlantRequest, kind: str) -> HttpResponse:
    importer = _importer(request, kind)
    Upload.remove_expired()
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    several = importer.several_files
    form = UploadForm(*sent, several=several, takes_cells=importer.one_table_a_file or not several)
    if form.is_valid():
        batch = {"plant": request.plant, "user": request.user, "kind": kind, "batch": uuid4()}
        Upload.objects.bulk_create(
            Upload(name=name, content=content, **batch)
            for name, content in form.cleaned_data["contents"]
        )
        return redirect("import-preview", request.plant.control_no, kind, batch["batch"])
    context = {
        "kind": kind,
        "title": importer.title,
        "explanation": importer.explanation,
        "form": form,
        "upload_mb": MAX_UPLOAD_BYTES // limits.MB,
        "workbook_mb": limits.MAX_WORKBOOK_BYTES // limits.MB,
        "unpacked_mb": limits.MAX_UNPACKED_BYTES // limits.MB,
        "rows": f"{importer.max_rows:,}",
    }
    return render(request, "events/imports/upload.html", context)


@importers_only
def template(request: PlantRequest, kind: str) -> FileResponse:
    importer = _importer(request, kind)
    content = io.BytesIO(importer.template(request.plant))
    return FileResponse(content, as_attachment=True, filename=f"{importer.title}.xlsx")


@importers_only
def preview(request: PlantRequest, kind: str, batch: UUID) -> HttpResponseBase:
    """Shows what the files would do. Posted back with `confirm`, does it."""
    importer = _importer(request, kind)
    Upload.remove_expired()
    uploads = Upload.objects.filter(plant=request.plant, user=request.user, kind=kind, batch=batch)
    if not uploads.exists():
        message = _("That upload is gone: it was already imported, or waited more than a day.")
        messages.info(request, message)
        return _go(request, reverse("import", args=[request.plant.control_no, kind]))
    get_token(request)  # The form is streamed, too late for its cookie to be set.
    scope = Scope(_plants(request, importer), request.user, request.plant, is_on_page=True)
    work = _run(request, kind, importer(scope, answers_in(request.POST)), uploads)
    if "HX-Request" not in request.headers:
        return progress_page(request, str(importer.title), _as_page(request, work))
    context = finish(work)
    if not context.get("is_done"):
        return render(request, "events/imports/answers.html", context)
    outcome = context["outcome"]
    messages.success(
        request, " ".join([_("The import is done."), say(outcome.counts), *context["saved"]])
    )
    return _go(request, outcome.next_url or reverse("imports", args=[request.plant.control_no]))


def _go(request: PlantRequest, url: str) -> HttpResponse:
    return HttpResponseClientRedirect(url) if "HX-Request" in request.headers else redirect(url)


def _as_page(request: PlantRequest, work: Generator[float, None, Context]) -> Work:
    context = yield from work
    name = "done" if context.get("is_done") else "preview"
    return render_to_string(f"events/imports/{name}.html", context, request)


def _run(
    request: PlantRequest, kind: str, importer: Importer, uploads: QuerySet[Upload]
) -> Generator[float, None, Context]:
    contents = list(uploads.order_by("pk").values_list("content", "name"))
    files: list[tuple[IO[bytes], str]] = [(io.BytesIO(data), name) for data, name in contents]
    weight = sum(len(data) * (PACKING if data[:2] == b"PK" else 1) for data, _name in contents)
    previewed = request.POST.get("confirm")
    context: Context = {
        "kind": kind,
        "names": [name for _file, name in files],
        "is_live": weight <= MAX_LIVE_BYTES,
    }
    try:
        if previewed is None and (trial := importer.ask_early(files)):
            return context | {"form": QuestionsForm(trial.interview)}
        outcome = yield from importer.run(
            files,
            dry_run=previewed is None,
            previewed=previewed,
            look=lambda outcome: context.update(_chart(outcome)),
        )
    except Outdated as outdated:
        context |= _shown(outdated.outcome) | {"outdated": True}
    except Question as question:
        # One that has no field beside which to stand is printed whole.
        context["questions"] = [] if importer.interview.open else say(question).split("\n")
    except BadInput as error:
        context["problems"] = say(error).split("\n")
    else:
        context |= _shown(outcome)
        if previewed is not None:
            uploads.delete()
            saved = _("The answers are saved as the source “%(name)s”.")
            names = [about.saved_as for about in importer.interview.shapes if about.saved_as]
            return context | {"is_done": True, "saved": [saved % {"name": n} for n in names]}
    return context | {"form": QuestionsForm(importer.interview)}


def _chart(outcome: Outcome) -> Context:
    if not (outcome.day and (metered := plant_day(*outcome.day))):
        return {}
    outlets = sorted(metered.outlets, key=lambda outlet: -outlet.flow_nm3)[:MOST_STRIPS]
    plots = flow_plots([Line(outlet, []) for outlet in outlets])
    # Periods of flaring depend on the idle level, which is the day page's to explain.
    strips = [
        (
            str(line.outlet),
            line.outlet.flow_nm3,
            replace(plot, limit=None, paths=[p for p in plot.paths if p[0] in DRAWN]),
        )
        for line, plot in plots
    ]
    return {"chart_day": metered.day, "strips": strips}


def _shown(outcome: Outcome) -> dict[str, Any]:
    return {
        "outcome": outcome,
        "notes": [say(note) for note in outcome.notes],
        "listings": [
            (say(listing.title), [say(heading) for heading in listing.head], listing)
            for listing in outcome.listings
        ],
    }


def _may_use(standing: Standing, importer: type[Importer]) -> bool:
    return any(getattr(standing, capacity) for capacity in importer.capacities)


def _importer(request: PlantRequest, kind: str) -> type[Importer]:
    if kind not in KINDS:
        raise Http404
    if not _may_use(request.standing, KINDS[kind]):
        raise PermissionDenied
    return KINDS[kind]


def _plants(request: PlantRequest, importer: type[Importer]) -> QuerySet[Plant]:
    visible = request.user.visible_plants()
    allowed = [plant.pk for plant in visible if _may_use(Standing(request.user, plant), importer)]
    return Plant.objects.filter(pk__in=allowed)
