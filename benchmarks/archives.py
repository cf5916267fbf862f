"""Peak memory of the filing zip and of the backup, with 100 approved reports and with 1,000."""

import os
import subprocess
import sys
import time
from pathlib import Path
from zipfile import ZipFile

from django.conf import settings

from benchmarks import harness, records

SIZES = (100, 1000)
# Of memory, against the file's. A zip ends with a list of its files, so a little is kept for each.
MOST_GROWTH = 0.1

# A child starts with its parent's peak, so the command needs a small parent.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


# What the filing page streams. This runs in the application's own shell.
ZIP = """
from events.signoff.filing import fileable, stream_zip
from plants.models import Plant
with open({path!r}, "wb") as file:
    file.writelines(stream_zip(list(fileable(Plant.objects.get()).values_list("pk", flat=True))))
"""


def measure_mb(title: str, folder: Path, *arguments: str, output: Path) -> tuple[float, float]:
    """The peak memory and the file's size."""
    started = time.perf_counter()
    kilobytes = subprocess.check_output(
        [sys.executable, "-c", PEAK, harness.COMMAND, *arguments],
        env=os.environ | {"FLAREREPORT_DATA_DIR": str(folder)},
    )
    seconds, peak = time.perf_counter() - started, int(kilobytes) / 1024
    megabytes = output.stat().st_size / 2**20
    print(f"{title}: peak {peak:.0f} MB, {seconds:.1f} s, a file of {megabytes:.0f} MB", flush=True)
    return peak, megabytes


def main() -> int:
    zips, backups = [], []
    for size in SIZES:
        folder = harness.use_database(str(size))
        settings.DATA_DIR, root = folder, settings.DATA_DIR  # So that the seal is backed up too.
        harness.migrate()
        plant = records.staffed_plant(1)
        model = records.first_report(plant)
        records.add_documents(records.add_filed(plant, size, model), model)
        settings.DATA_DIR = root

        output = folder / "reports.zip"
        export = "shell", "--command", ZIP.format(path=str(output))
        zips.append(measure_mb(f"Zip of {size:,}", folder, *export, output=output))
        with ZipFile(output) as archive:
            if sum(name.endswith(".pdf") for name in archive.namelist()) != size:
                raise SystemExit("The zip lacks some reports.")
        output = folder / "backup"
        backups.append(
            measure_mb(f"Backup of {size:,}", folder, "backup", str(output), output=output)
        )
    growths = [(b[0] - a[0]) / (b[1] - a[1]) for a, b in (zips, backups)]
    return harness.verdict(max(growths) <= MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
