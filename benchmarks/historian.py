"""A plant of 13 simulated flares, and its historian's files."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from events.imports.importer import Scope
from events.imports.readings import ReadingsImporter
from flarereport.demo import exports
from flarereport.demo.simulation import SimulatedFlare
from plants import clock
from plants.models import Plant

CODES = [f"A{number:03}" for number in range(1, 14)]


def flares(*, has_monitor: bool, upsets_a_year: int) -> list[SimulatedFlare]:
    return [
        SimulatedFlare(code, 1, 10 + 4 * index, has_monitor, upsets_a_year=upsets_a_year)
        for index, code in enumerate(CODES)
    ]


def export(
    path: Path, simulated: list[SimulatedFlare], first: date, days: int, step: timedelta
) -> Path:
    start = clock.moment(first)
    with path.open("w", encoding="utf-8") as file:
        file.writelines(exports.wide_csv(simulated, start, start + timedelta(days), step))
    return path


def importing(plant: Plant, path: Path) -> Iterator[float]:
    """Yields its progress. The transaction opens after the last of that."""
    importer = ReadingsImporter(Scope(Plant.objects.all(), plant=plant), {"stamp": "start"})
    with path.open("rb") as file:
        yield from importer.run([(file, path.name)], dry_run=False)
