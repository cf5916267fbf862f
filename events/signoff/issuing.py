"""Make the files of a final approval."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.conf import settings
from django.utils import timezone

from events.documents.layout import file_stem
from events.documents.pdf import render_pdf
from events.documents.seal import seal
from events.documents.xlsx import render_xlsx
from events.models import Blob, Document, SealCertificate, Sealing, Signature, Snapshot, Version
from events.models.signing import sha256
from events.signoff import check_codes, seal_trouble


@dataclass(frozen=True)
class Issue:
    """All that an approval stores, made before the lock is taken."""

    files: dict[Document.Kind, bytes]
    certificate: SealCertificate
    sealing: Sealing


def record_digest(snapshot: Snapshot, signatures: Sequence[Signature], xlsx_sha256: str) -> str:
    """Goes inside the seal, which so vouches for the snapshot, signatures and workbook too."""
    return sha256(" ".join([snapshot.sha256, *(s.sha256 for s in signatures), xlsx_sha256]))


def render(snapshot: Snapshot, signatures: Sequence[Signature]) -> Issue:
    sheet, lines = snapshot.sheet, [signature.as_line() for signature in signatures]
    day = timezone.localdate(signatures[-1].signed_at)
    xlsx = render_xlsx(sheet, lines, sheet_sha256=snapshot.sha256, approved_on=day)
    sealing = Sealing(code=check_codes.new() if settings.BASE_URL else None)
    check_url = settings.BASE_URL + sealing.get_absolute_url() if sealing.code else ""
    pdf = render_pdf(
        sheet, lines, sheet_sha256=snapshot.sha256, approved_on=day, check_url=check_url
    )
    digest = record_digest(snapshot, signatures, sha256(xlsx))
    sealed = seal(pdf, reason=f"{sheet.number} v{sheet.version} {digest}", place=pdf.seal_mark)
    sealing.stamped_at, sealing.missed_timestamp = sealed.stamped_at, sealed.missed_timestamp
    files = {Document.Kind.PDF: sealed.content, Document.Kind.XLSX: xlsx}
    return Issue(files, SealCertificate.of(sealed.certificate), sealing)


def store(version: Version, issue: Issue) -> None:
    assert version.snapshot
    stem = file_stem(version.snapshot.sheet)
    for kind, content in issue.files.items():
        version.documents.create(kind=kind, name=f"{stem}.{kind}", blob=Blob.store(content))
    SealCertificate.objects.bulk_create([issue.certificate], ignore_conflicts=True)
    issue.sealing.version = version
    issue.sealing.save()
    if issue.sealing.missed_timestamp:
        seal_trouble.note_missed_timestamp(version)
