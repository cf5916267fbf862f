"""The public page that says whether a file was issued here."""

import hashlib
from typing import Any

from cryptography.hazmat.primitives.serialization import Encoding
from django.core.files.uploadhandler import FileUploadHandler, StopUpload
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from events.audit.verification import verdict_on
from events.documents import seal
from events.views.files import download

LARGEST_MB = 20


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
    certificate = seal.current_certificate()
    context = {"limit": LARGEST_MB, "fingerprint": certificate and seal.fingerprint(certificate)}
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


def certificate(request: HttpRequest) -> HttpResponseBase:
    current = seal.current_certificate()
    if current is None:
        raise Http404
    content = current.public_bytes(Encoding.DER)
    return download("flarereport-seal.cer", content, "application/pkix-cert")
