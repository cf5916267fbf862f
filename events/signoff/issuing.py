"""Make the files of a final approval."""

from collections.abc import Sequence

from django.utils import timezone

from events.documents.layout import file_stem
from events.documents.pdf import render_pdf
from events.documents.seal import seal
from events.documents.xlsx import render_xlsx
from events.models import Blob, Document, Signature, Snapshot, Version
from events.models.signing import sha256


def record_digest(snapshot: Snapshot, signatures: Sequence[Signature], xlsx_sha256: str) -> str:
    """Goes inside the seal, which so vouches for the snapshot, signatures and workbook too."""
    return sha256(" ".join([snapshot.sha256, *(s.sha256 for s in signatures), xlsx_sha256]))


def render(snapshot: Snapshot, signatures: Sequence[Signature]) -> dict[Document.Kind, bytes]:
    sheet, lines = snapshot.sheet, [signature.as_line() for signature in signatures]
    day = timezone.localdate(signatures[-1].signed_at)
    xlsx = render_xlsx(sheet, lines, sheet_sha256=snapshot.sha256, approved_on=day)
    pdf = render_pdf(sheet, lines, sheet_sha256=snapshot.sha256, approved_on=day)
    digest = record_digest(snapshot, signatures, sha256(xlsx))
    return {
        Document.Kind.PDF: seal(pdf, reason=f"{sheet.number} v{sheet.version} {digest}"),
        Document.Kind.XLSX: xlsx,
    }


def store(version: Version, files: dict[Document.Kind, bytes]) -> None:
    assert version.snapshot
    stem = file_stem(version.snapshot.sheet)
    for kind, content in files.items():
        version.documents.create(kind=kind, name=f"{stem}.{kind}", blob=Blob.store(content))
