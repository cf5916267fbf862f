"""From a figure to its quarter hours, from those to the readings, and on to the files."""

from collections.abc import Collection
from datetime import date

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

from events.compliance.reading_table import ReadingTable
from events.documents import intervals
from events.figures import sheets
from events.figures.workings import Workings
from events.models import DataFile, Delivery
from events.models.meters import quantity_label
from events.monitoring import files
from events.monitoring.days import plant_day
from events.views.lookup import get_version
from plants.access import PlantRequest, plant_view

ROWS_A_PAGE = 240


def data_files(request: PlantRequest) -> QuerySet[DataFile]:
    """A file that holds several plants' readings is only for those who may see them all."""
    unseen = DataFile.objects.exclude(plant__in=request.user.visible_plants())
    withheld = Q(Exists(unseen.filter(sha256=OuterRef("sha256"))))
    if not request.user.is_superuser:
        withheld |= Q(names_other_plants=True)
    return request.plant.data_files.annotate(is_withheld=withheld).order_by("name", "pk")


def hashed(hashes: Collection[str]) -> Q:
    """The files with these hashes, and the bundles that had them before they grew."""
    earlier = Delivery.objects.filter(file_sha256__in=hashes).values("file")
    return Q(sha256__in=hashes) | Q(pk__in=earlier)


def _as_taken(request: PlantRequest, hashes: list[str]) -> list[DataFile]:
    """With each bundle as it stood when it had that hash."""
    found = {each.pk: each for each in data_files(request).filter(hashed(hashes))}
    for then in Delivery.objects.filter(file__in=found, file_sha256__in=hashes):
        found[then.file_id].sha256, found[then.file_id].size = then.file_sha256, then.file_size
    return list(found.values())


@plant_view()
def quarters(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    version = get_version(request, serial, number)
    work = Workings(version)
    sheet, _ = sheets.current(work)
    context = {"version": version, "sheet": sheet}
    if taken := sheet.extract:
        context |= {
            "means": [(quantity_label(m.quantity, work.catalogue), m) for m in taken.means],
            "rows": list(intervals.rows(taken)),
            "totals": intervals.totals(taken),
            "files": _as_taken(request, [file.sha256 for file in taken.files]),
        }
    return render(request, "events/readings/quarters.html", context)


@plant_view()
def meter(request: PlantRequest, day: date, pk: int) -> HttpResponse:
    metered = plant_day(request.plant, day)
    found = [each for each in metered.meter_days if each.meter_id == pk] if metered else []
    if not (metered and found):
        raise Http404
    table = ReadingTable(metered.records.readings(found[0]))
    page = Paginator(table.spans, ROWS_A_PAGE).get_page(request.GET.get("page"))
    rows = [table.row(span) for span in page]
    shown = {entry.file for _, cells in rows for cell in cells for entry in cell}
    context = {
        "day": day,
        "meter": found[0].meter,
        "head": table.head,
        "page": page,
        "hours": table.hours(ROWS_A_PAGE),
        "rows": rows,
        "files": data_files(request).filter(pk__in=shown),
    }
    return render(request, "events/readings/meter.html", context)


@plant_view()
def data_file(request: PlantRequest, sha256: str) -> HttpResponseBase:
    if not (file := next(iter(_as_taken(request, [sha256])), None)):
        raise Http404
    if getattr(file, "is_withheld"):  # noqa: B009  # An annotation
        raise PermissionDenied
    name = " ".join(file.name.split())
    headers = {
        "Content-Type": "application/octet-stream",
        "Content-Disposition": content_disposition_header(True, name) or "attachment",
        "Content-Length": str(file.size),
    }
    return StreamingHttpResponse(files.content(file), headers=headers)
