"""The memory of a real server's one worker while it makes 500 PDFs. Linux only."""

import os
import sys
from datetime import timedelta
from pathlib import Path

from benchmarks import harness, records
from events.models import Document
from plants.models import Role
from tests.factories import draft, holder, sign, submit

BATCHES, PDFS_EACH = 10, 50  # Of each batch, one is a sealed approval and the rest are previews.
MOST_MB = 300
MOST_GROWTH = 1.05  # Over the second half


def resident_mb(server: int) -> float:
    (worker,) = Path(f"/proc/{server}/task/{server}/children").read_text().split()
    pages = int(Path(f"/proc/{worker}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def main() -> int:
    harness.migrate()
    plant = records.staffed_plant(1)
    days = [records.OPEN_FROM + timedelta(n) for n in range(BATCHES)]
    versions = [sign(sign(submit(draft(plant, day)))) for day in days]
    os.environ["FLAREREPORT_WORKERS"] = "1"
    sizes = []
    with harness.served() as (address, server):
        executive = harness.Visitor(address, holder(plant, Role.EXECUTIVE))
        for version in versions:
            for _ in range(PDFS_EACH - 1):
                if not executive.get("pdf", version.url("preview")).content.startswith(b"%PDF"):
                    raise SystemExit("A preview was not a PDF.")
            executive.sign(version)
            sizes.append(resident_mb(server))
    if Document.objects.filter(kind=Document.Kind.PDF).count() != BATCHES:
        raise SystemExit("Not every report was approved.")
    print(f"MB after each {PDFS_EACH} PDFs:", *(f"{size:.0f}" for size in sizes))
    is_flat = sizes[-1] <= sizes[BATCHES // 2 - 1] * MOST_GROWTH
    return harness.verdict(max(sizes) < MOST_MB and is_flat)


if __name__ == "__main__":
    sys.exit(main())
