"""The flaring that a visitor starts on the simulated feed."""

import json
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from tempfile import NamedTemporaryFile

from django.conf import settings

from flarereport.demo.simulation import MINUTE, Flaring
from plants import clock

# Two such minutes pass 80% of the busy plant's 30,000 Nm³, and the third passes it all.
PEAK_MINUTES, PEAK_NM3 = 3, 13_000
MINUTES, TAIL_NM3 = 30, 200


@dataclass(frozen=True)
class Upset:
    start: datetime
    end: datetime

    @property
    def is_on(self) -> bool:
        return max(self.start, clock.now()) < self.end

    @property
    def is_waiting(self) -> bool:
        return clock.now() < self.start

    @property
    def flarings(self) -> tuple[Flaring, ...]:
        """One for each minute, so that stopping changes none that has passed."""
        starts = [self.start + MINUTE * n for n in range((self.end - self.start) // MINUTE)]
        return tuple(
            Flaring(at, at + MINUTE, PEAK_NM3 if n < PEAK_MINUTES else TAIL_NM3)
            for n, at in enumerate(starts)
        )


def this_minute() -> datetime:
    return clock.now().replace(second=0, microsecond=0)


def latest() -> Upset | None:
    try:
        return Upset(*map(datetime.fromisoformat, json.loads(_path().read_text())))
    except FileNotFoundError:
        return None


def start() -> None:
    if (upset := latest()) and upset.is_on:
        return
    first = this_minute()
    # Midnight would share the peak between two days, of which neither might cross.
    first = max(first, clock.moment((first + MINUTE * PEAK_MINUTES).date()))
    _keep(Upset(first, first + MINUTE * MINUTES))


def stop(at: datetime) -> None:
    if (upset := latest()) and at < upset.end:
        _keep(replace(upset, end=at))


def _path() -> Path:
    """A file, which every worker sees, spares real installations a table."""
    return Path(settings.DATA_DIR) / "simulated-flaring.json"


def _keep(upset: Upset) -> None:
    with NamedTemporaryFile("w", dir=_path().parent, delete=False) as file:
        json.dump([upset.start.isoformat(), upset.end.isoformat()], file)
    Path(file.name).replace(_path())
