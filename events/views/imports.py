"""Every import's way through the browser: upload, preview, confirm."""

import io
from typing import IO, Any
from uuid import UUID, uuid4

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from events.documents.wording import say
from events.forms.mapping import QuestionsForm, answers_in
from events.forms.uploads import MAX_UPLOAD_BYTES, UploadForm
from events.imports.importer import Importer, Outcome, Outdated, Scope
from events.imports.kinds import KINDS
from events.imports.mapping import Question
from events.models import Upload
from events.rules.messages import BadInput
from events.tables import limits
from events.views.progress import Work, progress_page
from plants.access import PlantRequest, Standing, plant_view
from plants.models import Plant

importers_only = plant_view("prepares", "administers")


@importers_only
def index(request: PlantRequest) -> HttpResponse:
    kinds = [
        {"name": name, "title": importer.title, "explanation": importer.explanation}
        for name, importer in KINDS.items()
        if _may_use(request.standing, importer)
    ]
    return render(request, "events/imports/index.html", {"kinds": kinds})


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
        return redirect("import", request.plant.control_no, kind)
    get_token(request)  # The form is streamed, too late for its cookie to be set.
    scope = Scope(_plants(request, importer), request.user, request.plant, is_on_page=True)
    work = _run(request, kind, importer(scope, answers_in(request.POST)), uploads)
    return progress_page(request, str(importer.title), work)


def _run(request: PlantRequest, kind: str, importer: Importer, uploads: QuerySet[Upload]) -> Work:
    files: list[tuple[IO[bytes], str]] = [
        (io.BytesIO(content), name)
        for content, name in uploads.order_by("pk").values_list("content", "name")
    ]
    previewed = request.POST.get("confirm")
    context: dict[str, Any] = {"kind": kind, "names": [name for _file, name in files]}
    try:
        outcome = yield from importer.run(files, dry_run=previewed is None, previewed=previewed)
    except Outdated as outdated:
        context |= _shown(outdated.outcome) | {"outdated": True}
    except BadInput as error:
        context["questions" if isinstance(error, Question) else "problems"] = say(error).split("\n")
    else:
        context |= _shown(outcome)
        if previewed is not None:
            uploads.delete()
            return render_to_string("events/imports/done.html", context, request)
    context["form"] = QuestionsForm(importer.interview)
    return render_to_string("events/imports/preview.html", context, request)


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
