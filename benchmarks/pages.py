"""Five pages with 10,000 reports and with 100,000, both in 50 plants over the same six years."""

import sys
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from functools import partial
from statistics import median
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import F
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks import harness, historian, records
from events.models import State, stamps, versions_at
from flarereport.demo.simulation import HOUR, QUARTER, Flaring
from plants import clock
from plants.models import Membership, Plant, Role, User
from tests.factories import approve, draft, holder, submit
from tests.reports.posting import open_form

SIZES, PLANTS = (10_000, 100_000), 50
ROUNDS = 21
MOST_GROWTH = 1.25
MOST_HOMES = 3  # The time of all the plants over that of home
ALL_PLANTS = "All 50 plants"


def add_channels(plant: Plant) -> None:
    """A year of quarter hours, 15 channels a flare. Each report's flare burns on its day."""
    since = records.TODAY - timedelta(365)
    plant.flares.update(idle_nm3_per_hour=Decimal(80), has_monitor=True)
    flares = []
    for flare in historian.flares(has_monitor=True, upsets_a_year=0)[: plant.flares.count()]:
        reports = plant.reports.filter(flares__code=flare.code, day__gte=since)
        starts = (clock.moment(day, 8 * 60) for day in reports.values_list("day", flat=True))
        flares.append(replace(flare, flarings=tuple(Flaring(s, s + HOUR, 50_000) for s in starts)))
    path = historian.export(settings.DATA_DIR / "readings.csv", flares, since, 365, QUARTER)
    list(historian.importing(plant, path))


def load(size: int) -> None:
    """The first plant has eight reports open, and the readings."""
    harness.migrate()
    plants = [records.staffed_plant(number) for number in range(1, PLANTS + 1)]
    own, model = plants[0], records.first_report(plants[0])
    head = User.objects.create(username="head-office")
    for plant in plants:
        records.add_filed(plant, size // PLANTS, model, signed=plant == own)
        Membership.objects.create(plant=plant, user=head, role=Role.READER)
    drafts = [draft(own, records.OPEN_FROM + timedelta(n)) for n in range(8)]
    for version in drafts[:2]:
        approve(version)
    for version in drafts[2:5]:
        submit(version)
    add_channels(own)
    stamps.prune()  # As the server does each minute


def pages() -> dict[str, Callable[[], Any]]:
    """The requests of the first plant's preparer, and head office's for all the plants."""
    own, head = Plant.objects.earliest("pk"), User.objects.get(username="head-office")
    in_review, a_draft = (
        versions_at(own).filter(state=state).last() for state in (State.REVIEW, State.DRAFT)
    )
    preparer, reader = Client(SERVER_NAME="localhost"), Client(SERVER_NAME="localhost")
    preparer.force_login(holder(own, Role.PREPARER))
    reader.force_login(head)
    typed = open_form(preparer, a_draft)
    return {
        "Home": partial(preparer.get, reverse("home")),
        "List": partial(preparer.get, reverse("reports", args=[own.control_no])),
        "Plant page": partial(preparer.get, reverse("plant", args=[own.control_no])),
        "Report": partial(preparer.get, in_review.get_absolute_url()),
        "Live recalculation": partial(preparer.post, a_draft.url("figures"), typed),
        ALL_PLANTS: partial(reader.get, reverse("all-plants")),
    }


def head_office(name: str, requests: dict[str, Callable[[], Any]]) -> float:
    """All the plants' time over home's, with nothing changed. It also prints that after changes."""

    def measure(page: str, changed: int, rounds: int) -> float:
        seconds = []
        for _ in range(rounds):
            Plant.objects.filter(pk__lte=changed).update(name=F("name"))
            harness.use_database(name)
            started = time.process_time()
            requests[page]()
            seconds.append(time.process_time() - started)
        Plant.objects.filter(pk__lte=changed).update(name=F("name"))
        with CaptureQueriesContext(connection) as queries:
            if (status := requests[page]().status_code) != 200:
                raise SystemExit(f"{page} answered {status}.")
        print(f"{page}, {changed} changed: {median(seconds) * 1000:.0f} ms, {len(queries)} queries")
        return median(seconds)

    harness.use_database(name)
    measure(ALL_PLANTS, PLANTS, 3)
    measure(ALL_PLANTS, 1, 5)
    ratio = measure(ALL_PLANTS, 0, ROUNDS) / measure("Home", 0, ROUNDS)
    print(f"{ALL_PLANTS}: {ratio:.2f} times home")
    return ratio


def holds(requests: dict[str, dict[str, Callable[[], Any]]]) -> bool:
    large = str(SIZES[-1])
    five = [page for page in requests[large] if page != ALL_PLANTS]
    print("The first request after a change, which has no target")
    for page in five:
        harness.compare(page, requests, ROUNDS // 4)
    print("With nothing changed")
    growth = max(harness.compare(page, requests, ROUNDS, is_repeat=True) for page in five)
    return head_office(large, requests[large]) <= MOST_HOMES and growth <= MOST_GROWTH


def main() -> int:
    requests = {}
    for size in SIZES:
        harness.use_database(str(size))
        load(size)
        requests[str(size)] = pages()
    return harness.verdict(holds(requests))


if __name__ == "__main__":
    sys.exit(main())
