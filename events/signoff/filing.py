"""What goes to the authority, and the zip that holds it."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import PurePosixPath
from tempfile import TemporaryFile

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from events.documents.archive import Archive, safe_name, unused_name
from events.documents.binder import Binder, sheet_title
from events.documents.xlsx import write_table
from events.models import ISSUED, State, Version
from plants import clock
from plants.models import Plant

WORKBOOK = "使用事件報告書彙整.xlsx"
VOIDING_NOTICE = Q(state=State.VOID, voids=True)

_CHUNK = 2**18


def fileable(plant: Plant) -> QuerySet[Version]:
    """The approved versions in force, and approved voiding notices. Oldest first."""
    versions = Version.objects.filter(Q(state__in=ISSUED) | VOIDING_NOTICE, report__plant=plant)
    return versions.order_by("report__day", "report__serial")


@transaction.atomic
def keep_addressee(plant: Plant, name: str) -> None:
    plant.lock()
    plant.authority_name = name
    plant.save(update_fields=["authority_name"])


def stream_zip(version_ids: Sequence[int]) -> Iterator[bytes]:
    """Holds one report at a time, and no cursor, so a slow download keeps nobody waiting."""
    archive = Archive(clock.now())
    stems: set[str] = set()
    with TemporaryFile() as workbook:
        with closing(Binder(workbook)) as binder:
            for pk in version_ids:
                version = Version.objects.select_related("snapshot").get(pk=pk)
                yield from _add_files(archive, version, stems)
                _add_sheet(binder, version)
            binder.save()
        workbook.seek(0)
        yield from archive.add(WORKBOOK, iter(partial(workbook.read, _CHUNK), b""))
    yield from archive.finish()


def _add_files(archive: Archive, version: Version, stems: set[str]) -> Iterator[bytes]:
    documents = list(version.documents.all())
    # A voided report and its replacement share a flare and a day, and so may share a name.
    stem = unused_name(PurePosixPath(documents[0].name).stem, stems)
    for document in documents:
        yield from archive.add(f"{stem}.{document.kind}", [document.read()], document.blob_id)
    names: set[str] = set()
    for file in version.evidence.all():
        name = unused_name(safe_name(file.name), names)
        yield from archive.add(f"{stem}_佐證資料/{name}", [file.read()], file.blob_id)


def _add_sheet(binder: Binder, version: Version) -> None:
    assert version.snapshot
    sheet = version.snapshot.sheet
    lines = [signature.as_line() for signature in version.snapshot.signatures.all()]
    approved_on = timezone.localdate(lines[-1].signed_at)
    with binder.worksheet(sheet_title(sheet)) as worksheet:
        write_table(
            worksheet, sheet, lines, sheet_sha256=version.snapshot.sha256, approved_on=approved_on
        )
