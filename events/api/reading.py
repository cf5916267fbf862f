"""The routes that give figures, reports and duties."""

from io import BytesIO
from typing import Annotated, Any

from django.db.models import Prefetch, QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _
from ninja import Field, Path, Query, Router, Schema
from ninja.pagination import LimitOffsetPagination, paginate

from events.api import schemas
from events.api.access import TokenRequest
from events.api.errors import Refusal
from events.api.schemas import or_errors
from events.compliance import duties as owed
from events.compliance.day_figures import day_figures
from events.compliance.duty import Duty
from events.compliance.outlook import Outlook
from events.compliance.year_figures import year_figures
from events.models import Document, Report, Version
from events.rules.parsing import FIRST_YEAR, LAST_YEAR, parse_date
from events.tables.problems import locating

router = Router()

_FILE = {"schema": {"type": "string", "format": "binary"}}
_TYPES = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class Paging(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=500)
        offset: int = Field(0, ge=0, le=10**9)


@router.get("days/{day}", response=or_errors(schemas.Day), operation_id="day")
def day(
    request: TokenRequest,
    control_no: Path[str],
    day: Annotated[str, Path(format="date")],
) -> dict[str, Any]:
    """What the readings say of one day, as `flarereport day --json` prints it."""
    with locating("day"):
        asked = parse_date(day)
    return day_figures(request.auth.plant, asked)


@router.get("ledger/{year}", response=or_errors(schemas.Ledger), operation_id="ledger")
def ledger(
    request: TokenRequest,
    control_no: Path[str],
    year: Annotated[int, Path(ge=FIRST_YEAR, le=LAST_YEAR)],
) -> dict[str, Any]:
    """A year's hours and event days, as `flarereport ledger --json` prints them."""
    return year_figures(request.auth.plant, year)


@router.get("reports", response=or_errors(list[schemas.Report]), operation_id="reports")
@paginate(Paging)
def reports(request: TokenRequest, control_no: Path[str]) -> QuerySet[Report]:
    """The latest day first."""
    return _reports(request)


@router.get("reports/{serial}", response=or_errors(schemas.Report), operation_id="report")
def report(request: TokenRequest, control_no: Path[str], serial: int) -> Report:
    if found := _reports(request).filter(serial=serial).first():
        return found
    raise Refusal(404, "serial", _("The plant has no such report."))


@router.get(
    "reports/{serial}/{kind}",
    response=or_errors(None),
    operation_id="document",
    openapi_extra={"responses": {200: {"content": dict.fromkeys(_TYPES.values(), _FILE)}}},
)
def document(
    request: TokenRequest,
    control_no: Path[str],
    serial: int,
    kind: Document.Kind,
    version: Annotated[int, Query(description="By default, the one that counts")] = 0,
) -> FileResponse:
    """A signed document, byte for byte as it was issued."""
    found = report(request, control_no, serial)
    which: dict[str, int | None] = {"number": version} if version else {"pk": found.counted_id}
    file = Document.objects.filter(version__in=found.versions.filter(**which), kind=kind).first()
    if not file:
        raise Refusal(404, "version", _("Only an approved version has signed documents."))
    content = BytesIO(file.read())
    return FileResponse(content, as_attachment=True, filename=file.name, content_type=_TYPES[kind])


@router.get("duties", response=or_errors(list[schemas.Duty]), operation_id="duties")
@paginate(Paging)
def duties(request: TokenRequest, control_no: Path[str], done: bool = False) -> list[Duty]:
    """What is not yet done, earliest due first; or what was done this year and last."""
    return (owed.done if done else owed.outstanding)(Outlook(request.auth.plant))


def _reports(request: TokenRequest) -> QuerySet[Report]:
    versions: Any = Prefetch("versions", Version.objects.defer("extract_json"))
    found = request.auth.plant.reports.prefetch_related("flares", versions, "versions__documents")
    return found.order_by("-day", "-serial")
