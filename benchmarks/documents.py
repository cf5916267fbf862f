"""One approved report's xlsx and sealed PDF, against LibreOffice converting that xlsx to PDF."""

import subprocess
import sys
import time
from statistics import median

from django.conf import settings

from benchmarks import harness, records
from events.documents import typesetter
from events.documents.printed import Pdf
from events.models import Document
from events.signoff import issuing

ROUNDS, WARM_UP = 11, 2
LEAST_TIMES_FASTER = 4


def _time_weasyprint() -> list[float]:
    """The list gains the seconds of each PDF that is typeset from now on."""
    typeset, seconds = typesetter.typeset, []

    def timed(html: str) -> Pdf:
        started = time.perf_counter()
        pdf = typeset(html)
        seconds.append(time.perf_counter() - started)
        return pdf

    typesetter.typeset = timed
    return seconds


def main() -> int:
    harness.migrate()
    settings.BASE_URL = "https://flare.example.com"  # So that the cover has its QR code
    typesetting = _time_weasyprint()
    version = records.first_report(records.staffed_plant(1))
    folder = settings.DATA_DIR
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "pdf", "report.xlsx"]
    ours, theirs = [], []
    for _ in range(WARM_UP + ROUNDS):
        started = time.perf_counter()
        snapshot = version.snapshots.get()
        files = issuing.render(snapshot, list(snapshot.signatures.all())).files
        ours.append(time.perf_counter() - started)

        (folder / "report.xlsx").write_bytes(files[Document.Kind.XLSX])
        started = time.perf_counter()
        subprocess.run(convert, cwd=folder, check=True, capture_output=True, timeout=120)
        theirs.append(time.perf_counter() - started)
        (folder / "report.pdf").unlink()  # soffice exits with 0 even if it made nothing.
    own, other = median(ours[WARM_UP:]), median(theirs[WARM_UP:])
    print(f"{own * 1000:.0f} ms against soffice's {other * 1000:.0f} ms: {other / own:.1f} times")
    alone = median(typesetting[-ROUNDS:])
    print(f"{own / alone:.2f} times WeasyPrint's own {alone * 1000:.0f} ms")
    return harness.verdict(other / own >= LEAST_TIMES_FASTER)


if __name__ == "__main__":
    sys.exit(main())
