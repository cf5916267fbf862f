"""Importing a year of a historian's readings for 13 flares, and then ten years of them.

    python -m benchmarks.readings [DAYS [TIMES]]

The yardstick is `csv.reader` feeding one `executemany` into SQLite, with a row for each value of
the year's file. Times are CPU seconds. Each import runs in a process of its own, so that the peak
memory is its own.
"""

import csv
import resource
import sqlite3
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from datetime import date, timedelta
from itertools import chain, groupby, repeat
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Sum
from django.urls import reverse

from benchmarks import harness, historian
from events.models import ChannelDay
from flarereport.demo.simulation import HOUR, MINUTE, QUARTER
from plants.models import Plant

FIRST_DAY = date(2015, 1, 1)
MOST_TIMES_SLOWER = 3
MOST_MB = 300
MOST_GROWTH = 1.2  # Of the time against the yardstick's. Two runs of one size differ by as much.


class Shape(NamedTuple):
    title: str
    step: timedelta
    has_monitor: bool


SHAPES = [Shape("Flow by the minute", MINUTE, False), Shape("15 channels", QUARTER, True)]


class Result(NamedTuple):
    values: int
    yardstick: float
    seconds: float
    locked: float
    peak_mb: float

    @property
    def ratio(self) -> float:
        return self.seconds / self.yardstick


def export(path: Path, shape: Shape, days: int) -> None:
    flares = historian.flares(has_monitor=shape.has_monitor, upsets_a_year=2)
    historian.export(path, flares, FIRST_DAY, days, shape.step)


def repeated(path: Path, days: int, times: int) -> Path:
    """One file with the same readings over again on later days. Simulating them takes minutes."""
    longer = path.with_name("longer.csv")
    with longer.open("w", encoding="utf-8") as output:
        for turn in range(times):
            with path.open(encoding="utf-8") as lines:
                head = next(lines) + next(lines)
                output.write("" if turn else head)
                for day, rows in groupby(lines, lambda line: line[:10]):
                    later = str(date.fromisoformat(day) + timedelta(days * turn))
                    output.writelines(later + row[10:] for row in rows)
    return longer


def yardstick(path: Path) -> tuple[int, float, float]:
    """The number of values, the seconds, and the sum of the flows."""
    with closing(sqlite3.connect(path.with_suffix(".db"))) as database:
        database.execute("CREATE TABLE reading (time, tag, value)")
        started = time.process_time()
        with path.open(encoding="utf-8", newline="") as file, database:
            lines = csv.reader(file)
            _title, (_, *tags) = next(lines), next(lines)
            rows = chain.from_iterable(zip(repeat(line[0]), tags, line[1:]) for line in lines)
            values = database.executemany("INSERT INTO reading VALUES (?, ?, ?)", rows).rowcount
        seconds = time.process_time() - started
        query = "SELECT total(value) FROM reading WHERE tag LIKE '%(Nm3/hr)'"
        (flows,) = database.execute(query).fetchone()
    path.with_suffix(".db").unlink()
    return values, seconds, flows


def measure(shape: Shape, path: Path, days: int, times: int) -> Result:
    harness.use_database(f"{shape.title} {times}")
    harness.migrate()
    plant = Plant.objects.create(company="範例石化", name="一廠", control_no="Z9900101")
    for code in historian.CODES:
        plant.flares.create(code=code)
    reverse("login")  # A server has its URLs loaded before any import begins.
    values, bare, flows = (each * times for each in yardstick(path))
    whole = repeated(path, days, times)

    started = read = time.process_time()
    for _ in historian.importing(plant, whole):
        read = time.process_time()
    ended = time.process_time()

    stored = plant.meter_days.aggregate(flow=Sum("flow_nm3"))["flow"]
    # The last analysis holds into one more day.
    rows = ChannelDay.objects.filter(day__lt=FIRST_DAY + timedelta(days * times)).count()
    is_whole = rows * (timedelta(1) // shape.step) == values
    if not is_whole or abs(float(stored) - flows * (shape.step / HOUR)) > 1:
        raise SystemExit("What was stored is not what the file holds.")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (1024**2 if sys.platform == "darwin" else 1024)
    return Result(int(values), bare, ended - started, ended - read, peak_mb)


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("fork")) as process:
        return process.submit(work, *arguments).result()


def holds(shape: Shape, days: int = 365, most_times: int = 10) -> bool:
    path = settings.DATA_DIR / "readings.csv"
    apart(export, path, shape, days)
    results: list[Result] = []
    for times in sorted({1, most_times}):
        results.append(result := apart(measure, shape, path, days, times))
        print(
            f"{shape.title}, {result.values:,} values: {result.seconds:.1f} s, "
            f"{result.seconds / result.values * 1e6:.2f} µs each, "
            f"{result.ratio:.2f} times the yardstick's {result.yardstick:.1f} s; "
            f"write lock {result.locked:.1f} s; peak {result.peak_mb:.0f} MB",
            flush=True,
        )
    year, longest = results[0], results[-1]
    is_linear = longest.ratio <= year.ratio * MOST_GROWTH
    return year.ratio <= MOST_TIMES_SLOWER and year.peak_mb < MOST_MB and is_linear


def main() -> int:
    verdicts = [holds(shape, *map(int, sys.argv[1:])) for shape in SHAPES]
    return harness.verdict(all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
