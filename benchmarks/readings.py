"""Importing a year of 15-minute readings for 13 flares, and then ten years of them.

    python -m benchmarks.readings [YEARS ...]

The yardstick is `csv.reader` feeding one `executemany` into SQLite, on the same file. Times are
CPU seconds. Each size runs in a process of its own, so that the peak memory is its own.
"""

import csv
import random
import resource
import sqlite3
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from datetime import datetime, timedelta
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from django.urls import reverse

from benchmarks import harness
from events.imports.importer import Scope
from events.imports.readings import ReadingsImporter
from plants.models import Plant

PLANT = "Z9900101"
FLARES = [f"A{number:03}" for number in range(1, 14)]
MOST_TIMES_SLOWER = 5
MOST_MB = 300
MOST_GROWTH = 1.5  # Of the time for each row, from the smallest size to the largest


class Result(NamedTuple):
    rows: int
    yardstick: float
    seconds: float
    locked: float
    peak_mb: float


def write_readings(path: Path, years: int) -> int:
    chance = random.Random(1)
    quarters = years * 365 * 96
    first = datetime.fromisoformat("2014-01-01 00:15")
    with path.open("w", encoding="utf-8") as file:
        file.write("管制編號,燃燒塔編號,監測時間,流量(Nm3/hr)\n")
        for quarter in range(quarters):
            stamp = f"{first + timedelta(minutes=15 * quarter):%Y-%m-%d %H:%M}"
            for flare in FLARES:
                file.write(f"{PLANT},{flare},{stamp},{chance.lognormvariate(3, 1.5):.3f}\n")
    return quarters * len(FLARES)


def yardstick(path: Path) -> float:
    with closing(sqlite3.connect(path.with_suffix(".db"))) as database:
        database.execute("CREATE TABLE reading (plant, flare, time, flow)")
        started = time.process_time()
        with path.open(encoding="utf-8", newline="") as file, database:
            database.executemany("INSERT INTO reading VALUES (?, ?, ?, ?)", csv.reader(file))
        return time.process_time() - started


def measure(years: int) -> Result:
    folder = harness.use_database(str(years))
    harness.migrate()
    plant = Plant.objects.create(company="範例石化", name="一廠", control_no=PLANT)
    for code in FLARES:
        plant.flares.create(code=code)
    # A server has its URLs loaded before any import begins.
    reverse("login")
    path = folder / "readings.csv"
    rows = write_readings(path, years)
    plain = yardstick(path)

    scope = Scope(Plant.objects.all())
    importer = ReadingsImporter(scope, {"stamp": "end"})
    started = read = time.process_time()
    with path.open("rb") as file:
        # The transaction opens after the last report of progress.
        for _ in importer.run([(file, path.name)], dry_run=False):
            read = time.process_time()
    ended = time.process_time()
    if plant.meter_days.filter(missing=0).count() * 96 != rows:
        raise SystemExit("Not every reading was stored.")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (1024**2 if sys.platform == "darwin" else 1024)
    return Result(rows, plain, ended - started, ended - read, peak_mb)


def main() -> int:
    results = []
    for years in sorted(map(int, sys.argv[1:])) or [1, 10]:
        with ProcessPoolExecutor(1, get_context("fork")) as process:
            result = process.submit(measure, years).result()
        results.append(result)
        print(
            f"{result.rows:,} rows: {result.seconds:.2f} s, "
            f"{result.seconds / result.yardstick:.1f} times the yardstick's "
            f"{result.yardstick:.2f} s; write lock {result.locked:.2f} s; "
            f"peak {result.peak_mb:.0f} MB",
            flush=True,
        )
    first, last = results[0], results[-1]
    growth = (last.seconds / last.rows) / (first.seconds / first.rows)
    print(f"Time for each row, largest size over smallest: {growth:.2f}")
    held = growth <= MOST_GROWTH and all(
        each.seconds <= MOST_TIMES_SLOWER * each.yardstick and each.peak_mb < MOST_MB
        for each in results
    )
    return harness.verdict(held)


if __name__ == "__main__":
    sys.exit(main())
