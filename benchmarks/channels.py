"""Six pages of a plant with a year of readings for 13 flares: flow alone, then 15 channels each.

python -m benchmarks.channels [DAYS]
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from functools import partial
from random import Random
from typing import Any

from django.test import Client
from django.urls import reverse

from benchmarks import harness, historian, records
from events.drafts import drafting, from_readings
from flarereport.demo import incidents
from flarereport.demo.simulation import HOUR, QUARTER, Flaring
from plants import clock
from plants.models import Plant, Role
from tests.factories import holder
from tests.reports.posting import open_form

ROUNDS = 21
MOST_GROWTH = 1.5
EVENT_DAY = records.TODAY - timedelta(2)


def load(name: str, days: int, *, has_monitor: bool) -> dict[str, Callable[[], Any]]:
    """The requests of a preparer, with two event days, of which the first is drafted."""
    folder = harness.use_database(name)
    harness.migrate()
    plant = records.staffed_plant(1)
    plant.kind = Plant.Kind.CRACKER  # Or its purge alone would make every day an event
    plant.save()
    for code in historian.CODES:
        plant.flares.get_or_create(code=code)
    plant.flares.update(idle_nm3_per_hour=Decimal(80), has_monitor=has_monitor)
    # Event days that nobody drafted would cost both sides so much as to hide any difference.
    first, *others = historian.flares(has_monitor=has_monitor, upsets_a_year=0)
    starts = [clock.moment(EVENT_DAY + timedelta(n), 8 * 60) for n in (0, 1)]
    flarings = tuple(Flaring(start, start + 9 * HOUR, 50_000) for start in starts)
    flares = [replace(first, flarings=flarings), *others]
    since = records.TODAY - timedelta(days)
    path = historian.export(folder / "readings.csv", flares, since, days, QUARTER)
    list(historian.importing(plant, path))

    user = holder(plant, Role.PREPARER)
    version = from_readings.draft_day(user, plant, EVENT_DAY)[0]
    if not has_monitor:  # So that both reports have every figure to work out
        sample = incidents.by_hand(8 * 60, 50_000, Random(1))
        version = drafting.save(user, version, sample, revision=version.revision)
    client = Client(SERVER_NAME="localhost")
    client.force_login(user)
    paths = {
        "Home": reverse("home"),
        "Plant page": reverse("plant", args=[plant.control_no]),
        "Readings": reverse("readings", args=[plant.control_no]),
        "Day": reverse("day", args=[plant.control_no, EVENT_DAY]),
        "Report": version.get_absolute_url(),
    }
    return {page: partial(client.get, path) for page, path in paths.items()} | {
        "Live recalculation": partial(
            client.post, version.url("figures"), open_form(client, version)
        )
    }


def main() -> int:
    days = int(sys.argv[1]) if sys.argv[1:] else 365
    requests = {
        "flow": load("flow", days, has_monitor=False),
        "channels": load("channels", days, has_monitor=True),
    }
    ratios = [harness.compare(page, requests, ROUNDS) for page in requests["flow"]]
    return harness.verdict(max(ratios) <= MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
