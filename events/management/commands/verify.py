import hashlib
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from events.audit.integrity import Findings, check_store
from events.audit.verification import Verdict, verdict_on
from events.documents import seal
from events.management.base import PlainCommand
from events.models import Document, Evidence, Signature, Snapshot


class Command(PlainCommand):
    help = "Check one PDF or xlsx against the records, or with no file everything that is stored."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", metavar="FILE")

    def handle(self, *, file: str | None, **options: Any) -> None:
        if file is None:
            self.verify_store()
        else:
            self.verify_file(Path(file))

    def verify_file(self, path: Path) -> None:
        with path.open("rb") as content:
            verdict = verdict_on(hashlib.file_digest(content, "sha256").hexdigest())
        if verdict == Verdict.UNKNOWN:
            raise CommandError(f"{path}: {verdict.label}")
        self.stdout.write(f"{path}: {verdict.label}")

    def verify_store(self) -> None:
        findings = check_store()
        counts = {
            "documents": Document.objects.count(),
            "evidence": Evidence.objects.count(),
            "snapshots": Snapshot.objects.count(),
            "signatures": Signature.objects.count(),
        }
        checked = _(
            "Checked documents: %(documents)s; evidence files: %(evidence)s; "
            "snapshots: %(snapshots)s; signatures: %(signatures)s."
        )
        self.stdout.write(checked % counts)
        if findings.seals:
            self.list_certificates(findings)
        for problem in findings.problems:
            self.stdout.write(problem)
        if findings.problems:
            raise CommandError(_("Problems found: %(n)s.") % {"n": len(findings.problems)})
        self.stdout.write(_("Everything is intact."))

    def list_certificates(self, findings: Findings) -> None:
        current = seal.current_certificate()
        for (fingerprint, subject), versions in findings.seals.items():
            if current and fingerprint == seal.fingerprint(current):
                status = _("The certificate in use now.")
            else:
                status = _("NOT the certificate in use now: check that it was one of yours.")
            sealed = _("Sealed PDFs: %(n)s, from %(first)s to %(last)s.")
            sealed %= {"n": len(versions), "first": versions[0], "last": versions[-1]}
            self.stdout.write(f"{subject}\n  SHA-256 {fingerprint}\n  {sealed} {status}")
