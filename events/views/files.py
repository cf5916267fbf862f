"""Evidence, previews and issued documents."""

from io import BytesIO

from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from events.documents.layout import file_stem
from events.documents.pdf import PdfError, render_pdf
from events.documents.wording import say
from events.drafts import drafting
from events.figures import sheets
from events.figures.workings import Workings
from events.forms.evidence import read_evidence
from events.models import Document
from events.signoff.moves import Refused
from events.views.lookup import get_version, refuse
from plants.access import PlantRequest, plant_view


def download(name: str, content: bytes, content_type: str | None = None) -> FileResponse:
    return FileResponse(
        BytesIO(content), as_attachment=True, filename=name, content_type=content_type
    )


@plant_view("prepares")
@require_POST
def change_evidence(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    """Store files as soon as they are chosen, so that a failed save cannot lose them."""
    version = get_version(request, serial, number)
    files, problems = [], []
    for upload in request.FILES.getlist("files"):
        try:
            files.append(read_evidence(upload))
        except ValidationError as error:
            problems += error.messages
    try:
        if files:
            drafting.attach(request.user, version, files)
        if (unwanted := request.POST.get("remove", "")[:18]).isdecimal():
            drafting.detach(request.user, version, int(unwanted))
    except Refused as refusal:
        problems.append(say(refusal))
    context = {"version": version, "problems": problems}
    response = render(request, "events/edit/evidence.html", context)
    response["HX-Trigger"] = "recalculate"
    return response


@plant_view()
def evidence(request: PlantRequest, serial: int, number: int, pk: int) -> HttpResponseBase:
    file = get_object_or_404(get_version(request, serial, number).evidence, pk=pk)
    return download(file.name, file.read(), "application/octet-stream")


@plant_view()
def document(request: PlantRequest, serial: int, number: int, kind: str) -> HttpResponseBase:
    file: Document = get_object_or_404(get_version(request, serial, number).documents, kind=kind)
    return download(file.name, file.read())


@plant_view()
def preview(request: PlantRequest, serial: int, number: int) -> HttpResponseBase:
    version = get_version(request, serial, number)
    sheet, _ = sheets.current(Workings(version))
    signatures = version.snapshot.signatures.all() if version.snapshot else []
    try:
        pdf = render_pdf(sheet, [signature.as_line() for signature in signatures])
    except PdfError as error:
        return refuse(request, version, error)
    return FileResponse(BytesIO(pdf), filename=f"{file_stem(sheet)}_草稿.pdf")
