"""The routes that take readings and files."""

import json
from decimal import Decimal
from io import BytesIO
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from ninja import Path, Router

from events.api import schemas
from events.api.access import TokenRequest
from events.api.errors import Refusal
from events.api.schemas import or_errors
from events.documents.wording import say
from events.imports.mapping import Question
from events.live import intake
from events.live.posted import Post, Posted
from events.monitoring.files import PackedFile
from events.monitoring.store import Disagreement
from events.rules.messages import BadInput
from events.tables.archives import Named
from events.tables.limits import MB

LARGEST_BODY_MB = 10
RESPONSES = or_errors(schemas.Receipt, 400, 403, 411, 413)

router = Router()


def _takes(content_type: str, schema: dict[str, Any]) -> dict[str, Any]:
    """These routes read their own bodies: ninja would round numbers, and fix the files' field."""
    return {"requestBody": {"required": True, "content": {content_type: {"schema": schema}}}}


def _post_schema() -> dict[str, Any]:
    schema = Post.model_json_schema()
    schema["properties"]["readings"]["items"] = schema.pop("$defs")["Item"]
    reading = {"tag": "A001", "start": "2026-03-04T08:00+08:00", "minutes": 15}
    return schema | {"examples": [{"readings": [reading | {"value": 4000, "unit": "Nm3/h"}]}]}


_FILES_SCHEMA = {
    "type": "object",
    "properties": {
        "files": {"type": "array", "items": {"type": "string", "format": "binary"}},
        "source": {"type": "string", "description": "Needed only if several saved sources fit"},
    },
}


@router.post(
    "readings",
    response=RESPONSES,
    operation_id="post_readings",
    openapi_extra=_takes("application/json", _post_schema()),
)
def readings(request: TokenRequest, control_no: Path[str]) -> dict[str, Any]:
    """Store all of these readings, or none. Sending them again changes nothing."""
    body, plant = _body(request), request.auth.plant
    posted = Posted(plant, Post.model_validate(_parsed(body)))
    packed = PackedFile(BytesIO(body), "readings.json")
    try:
        receipt = intake.take_batch(plant, posted.batch, packed, _sender(request))
    except BadInput as error:
        if isinstance(error.__cause__, Disagreement):
            raise posted.explain(error.__cause__) from error
        raise
    receipt.notes[:0] = posted.notes
    return _said(receipt)


@router.post(
    "files",
    response=RESPONSES,
    operation_id="post_files",
    openapi_extra=_takes("multipart/form-data", _FILES_SCHEMA),
)
def files(request: TokenRequest, control_no: Path[str]) -> dict[str, Any]:
    """Store all of these files, or none: any that `import_readings` takes, under any field name."""
    _check_length(request)
    sent: list[Named] = [
        (each, each.name or "") for _name, found in request.FILES.lists() for each in found
    ]
    if not sent:
        raise Refusal(422, "files", _("Send one or more files, as multipart/form-data."))
    plant, source = request.auth.plant, request.POST.get("source") or request.GET.get("source", "")
    try:
        return _said(intake.take_files(plant, sent, _sender(request), source))
    except Question as question:
        how = _(
            "Import one such file on the page %(path)s, and answer there. The answers are saved "
            "as a source, and later files need none. If several sources fit, send “source”."
        )
        page = reverse("import", args=[plant.control_no, "readings"])
        raise Refusal(422, "files", f"{say(question)}\n{how % {'path': page}}") from question


def _check_length(request: TokenRequest) -> None:
    """Django would take a chunked body for an empty one."""
    if "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length"):
        raise Refusal(411, "Content-Length", _("Send the body with its length, not in chunks."))


def _body(request: TokenRequest) -> bytes:
    _check_length(request)
    body = request.read(LARGEST_BODY_MB * MB + 1)
    if len(body) > LARGEST_BODY_MB * MB:
        cause = _("The body is larger than %(limit)s MB. Split it.")
        raise Refusal(413, "", cause % {"limit": LARGEST_BODY_MB})
    return body


def _parsed(body: bytes) -> object:
    """NaN and Infinity are words, as they are in a file."""
    try:
        return json.loads(body, parse_float=Decimal, parse_constant=str, object_pairs_hook=_once)
    except (ValueError, ArithmeticError, RecursionError) as error:
        cause = _("The body is not JSON in UTF-8: %(reason)s") % {"reason": str(error)[:200]}
        raise Refusal(400, "", cause) from error


def _once(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Python would keep the last of two values without a word."""
    if len(found := dict(pairs)) < len(pairs):
        raise Refusal(400, "", _("An object in the body has the same key twice."))
    return found


def _sender(request: TokenRequest) -> intake.Sender:
    return intake.Sender.token(str(request.auth))


def _said(receipt: intake.Receipt) -> dict[str, Any]:
    return vars(receipt) | {"notes": [say(note) for note in receipt.notes]}
