"""Check everything stored against its hash, and each approval against its seal."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

import msgspec
from django.db import connection
from django.db.models import Q
from django.utils.translation import gettext as _

from events.audit import immutable
from events.documents import seal
from events.documents.snapshot import Sheet
from events.models import ISSUED, Blob, Document, Evidence, Signature, Snapshot, State, Version
from events.models.inputs import complete_periods
from events.models.signing import sha256
from events.rules import printing
from events.signoff.issuing import record_digest
from plants.models import LINES

EVER_APPROVED = (*ISSUED, State.SUPERSEDED, State.VOID)
# A version's figures are the sheet's, cut to the column's six places and SQLite's 15 digits.
ROUNDING = Decimal("0.00001")


@dataclass
class Findings:
    problems: list[str] = field(default_factory=list)
    # The versions that each certificate sealed, by its fingerprint and subject.
    seals: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))


def check_store() -> Findings:
    """Holds one file or version in memory at a time, and no lock."""
    findings = Findings([*_triggers(), *_files(), *_strays()])
    for pk in list(Version.objects.order_by("pk").values_list("pk", flat=True)):
        check = VersionCheck(pk)
        if check.problems:  # Perhaps someone was signing it just then.
            check = VersionCheck(pk)
        findings.problems += [f"{check.version}: {problem}" for problem in check.problems]
        if check.seal:
            findings.seals[check.seal.fingerprint, check.seal.subject].append(str(check.version))
    return findings


def _triggers() -> Iterator[str]:
    for table in immutable.unprotected_tables(connection):
        yield _("The triggers that protect the table %(table)s are missing.") % {"table": table}


def _content(key: str) -> bytes | None:
    content = Blob.objects.filter(pk=key).values_list("content", flat=True).first()
    if content is None:
        return None
    # SQLite lets someone put text in a binary column.
    return content.encode() if isinstance(content, str) else bytes(content)


def _files() -> Iterator[str]:
    keys = Blob.objects.values_list("pk", flat=True)
    altered = _("The file %(name)s was altered.")
    for key in list(keys):
        if sha256(_content(key) or b"") != key:
            yield from list(_each_file(Q(blob=key), altered)) or [altered % {"name": key}]
    yield from _each_file(~Q(blob__in=keys), _("The file %(name)s is missing."))


def _each_file(which: Q, problem: str) -> Iterator[str]:
    for files in (Document.objects.filter(which), Evidence.objects.filter(which)):
        for pk, name in files.values_list("version", "name"):
            version = Version.objects.filter(pk=pk).first()
            yield f"{version or '?'}: {problem % {'name': name}}"


def _strays() -> Iterator[str]:
    """What is left behind when a row is deleted with the foreign keys switched off."""
    versions = Version.objects.values("pk")
    for stray in (
        *Document.objects.exclude(version__in=versions),
        *Snapshot.objects.exclude(version__in=versions),
        *Signature.objects.exclude(snapshot__in=Snapshot.objects.values("pk")),
    ):
        values = {"table": stray._meta.db_table, "id": stray.pk, "name": stray}
        yield _("Row %(id)s of %(table)s (%(name)s) belongs to a record that is missing.") % values


class VersionCheck:
    def __init__(self, pk: int) -> None:
        self.version = Version.objects.select_related("report__plant").get(pk=pk)
        self.documents = {document.kind: document for document in self.version.documents.all()}
        self.approved = self.version.state in EVER_APPROVED or bool(self.documents)
        self.seal: seal.Inspection | None = None
        self.problems = list(self._problems())

    def _problems(self) -> Iterator[str]:
        version, own = self.version, None
        for snapshot in version.snapshots.prefetch_related("signatures"):
            yield from _hashes(snapshot)
            if snapshot.pk == version.snapshot_id:
                own = snapshot
        if not self.approved and version.state != State.REVIEW:
            return
        if own is None:
            yield _("Its snapshot is missing.")
            return
        yield from self._lines(own)
        try:
            yield from self._inputs(own.sheet)
        except (msgspec.DecodeError, ArithmeticError, TypeError, ValueError):
            yield _("Its snapshot or its stored inputs cannot be read.")
        if self.approved:
            yield from self._state()
            yield from self._documents(own)

    def _lines(self, snapshot: Snapshot) -> Iterator[str]:
        signed = {signature.role for signature in snapshot.signatures.all()}
        for line in LINES:
            if line == self.version.waiting_for and not self.approved:
                break
            if line not in signed:
                yield _("The signature of the %(line)s line is missing.") % {"line": line.label}

    def _inputs(self, sheet: Sheet) -> Iterator[str]:
        """The ledger and the lists read these columns, not the snapshot."""
        version = self.version
        # The working of field 21 begins with the meter's reading.
        readings = [step.numbers.split()[0] for step in sheet.trail if step.field == "21"]
        stored = [] if version.flow_reading is None else [printing.exact(version.flow_reading)]
        evidence = [(file.name, file.blob_id) for file in version.evidence.all()]
        claims = version.report.flare_days.filter(claimed=True, day=sheet.day)
        agrees = {
            "day": version.report.day == sheet.day,
            # By count, because a flare's id may be changed.
            "flares": version.state not in ISSUED or claims.count() == len(sheet.flares),
            "periods": complete_periods(version.periods) == sheet.periods,
            "flow_reading": stored == readings,
            **{n: _same(getattr(version, n), getattr(sheet, n)) for n in Version.FIGURES},
            "voids": version.voids == sheet.voids,
            "evidence": evidence == [(file.name, file.sha256) for file in sheet.evidence],
        }
        if names := ", ".join(name for name, same in agrees.items() if not same):
            yield _("What is stored differs from what was signed: %(names)s.") % {"names": names}

    def _state(self) -> Iterator[str]:
        """The newest approved version stands, unless it is a voiding; no other may."""
        version, report = self.version, self.version.report
        replaced = Document.objects.filter(
            version__report=report, version__number__gt=version.number
        ).exists()
        stands = not replaced and not version.voids
        states = ISSUED if stands else (State.SUPERSEDED, State.VOID)
        if version.state not in states or stands != (report.counted_id == version.pk):
            yield _("Its state, or whether the ledger counts it, disagrees with its documents.")

    def _documents(self, snapshot: Snapshot) -> Iterator[str]:
        for kind in Document.Kind:
            if kind not in self.documents:
                yield _("Its %(kind)s document is missing.") % {"kind": kind.label}
        pdf, xlsx = self.documents.get(Document.Kind.PDF), self.documents.get(Document.Kind.XLSX)
        if pdf is None or (content := _content(pdf.blob_id)) is None:
            return
        self.seal = seal.inspect(content)
        if not (self.seal and self.seal.intact and self.seal.covers_whole_file):
            yield _("The seal of %(name)s is broken or missing.") % {"name": pdf.name}
        elif xlsx:
            digest = record_digest(snapshot, list(snapshot.signatures.all()), xlsx.blob_id)
            if not self.seal.reason.endswith(digest):
                yield _("Its snapshot, its signatures or %(name)s differ from what was sealed.") % {
                    "name": xlsx.name
                }


def _hashes(snapshot: Snapshot) -> Iterator[str]:
    if sha256(snapshot.content) != snapshot.sha256:
        yield _("Snapshot %(id)s was altered.") % {"id": snapshot.pk}
    for signature in snapshot.signatures.all():
        if signature.digest() != signature.sha256:
            yield _("The signature “%(name)s” was altered.") % {"name": signature}
        elif signature.sheet_sha256 != snapshot.sha256:
            yield _("The signature “%(name)s” was given for other content.") % {"name": signature}


def _same(stored: Decimal | None, signed: Decimal | None) -> bool:
    if stored is None or signed is None:
        return stored is signed
    return abs(stored - signed) <= ROUNDING
