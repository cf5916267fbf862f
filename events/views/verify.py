"""The public page that says whether a file, or a paper, was issued here."""

import hashlib
from typing import Any

from django.conf import settings
from django.core.files.uploadhandler import FileUploadHandler, StopUpload
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from events.audit.paper import look_up
from events.audit.verification import verdict_on
from events.models import Sealing
from events.signoff import seal_history
from events.views.files import download

LARGEST_MB = 20
CERTIFICATE = "application/pkix-cert"


class Hasher(FileUploadHandler):
    """Hashes the first file as it arrives. None of it is kept, even in a temporary file."""

    def __init__(self) -> None:
        super().__init__()
        self.hash = hashlib.sha256()
        self.complete = self.too_large = False

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        if start + len(raw_data) > LARGEST_MB * 2**20:
            self.too_large = True
            raise StopUpload
        self.hash.update(raw_data)

    def file_complete(self, file_size: int) -> None:
        self.complete = True
        raise StopUpload


@csrf_exempt  # It changes nothing, and the check would store the upload before the view ran.
def verify(request: HttpRequest) -> HttpResponse:
    if "code" in request.GET:
        return paper(request, request.GET["code"])
    context: dict[str, Any] = {
        "limit": LARGEST_MB,
        "certificates": seal_history.certificates(),
        "has_codes": settings.BASE_URL or Sealing.objects.exclude(code=None).exists(),
    }
    if request.method == "POST":
        context |= _outcome(request)
    return render(request, "events/verify.html", context)


def _outcome(request: HttpRequest) -> dict[str, Any]:
    upload = Hasher()
    request.upload_handlers = [upload]
    request.FILES  # noqa: B018 - reading this runs the handler
    if upload.too_large:
        return {"error": _("The file is larger than %(limit)s MB.") % {"limit": LARGEST_MB}}
    if not upload.complete:
        return {"error": _("Choose a file to verify.")}
    sha256 = upload.hash.hexdigest()
    return {"name": upload.file_name, "sha256": sha256, "verdict": verdict_on(sha256)}


def paper(request: HttpRequest, code: str) -> HttpResponse:
    found = look_up(code)
    context = {"paper": found, "typed": code}
    response = render(request, "events/seal/paper.html", context, status=200 if found else 404)
    response["X-Robots-Tag"] = "noindex, nofollow"
    return response


def certificate(request: HttpRequest) -> HttpResponseBase:
    """The one in use or, while none can be used, the latest."""
    for each, _in_use in seal_history.certificates():
        return download("flarereport-seal.cer", bytes(each.content), CERTIFICATE)
    raise Http404


def used_certificate(request: HttpRequest, sha256: str) -> HttpResponseBase:
    for each, _in_use in seal_history.certificates():
        if each.fingerprint == sha256:
            return download(f"flarereport-seal-{sha256[:8]}.cer", bytes(each.content), CERTIFICATE)
    raise Http404
