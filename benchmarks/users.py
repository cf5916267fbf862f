"""20 people at five plants use a real server for a minute. Under scripts/with-postgres, on that."""

import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import pairwise
from queue import SimpleQueue
from statistics import median, quantiles

from django.db import connection
from django.urls import reverse

from benchmarks import harness, records
from events.models import Signature, Version
from plants.models import LINES, Plant, Role
from tests.factories import draft, holder
from tests.reports.posting import form_data

SECONDS, PLANTS, REPORTS_EACH, DRAFTS_EACH = 60, 5, 400, 8
PAUSE = (0.5, 1.5)  # Seconds between one person's actions
MOST_TIMES_READING = 2.5


class Person(harness.Visitor):
    """Takes reports from `tray` and hands them on, and reads pages in between."""

    def __init__(self, address: str, plant: Plant, role: str) -> None:
        super().__init__(address, holder(plant, role))
        self.role, self.chance = role, random.Random(f"{plant.pk} {role}")
        self.tray: SimpleQueue[Version] = SimpleQueue()
        self.next_tray: SimpleQueue[Version] = SimpleQueue()
        self.control_no = plant.control_no

    def work(self, until: float) -> None:
        while time.monotonic() < until:
            self._read()
            if not self.tray.empty():
                version = self.tray.get()
                if self.role == Role.PREPARER:
                    self._fill(version)
                self._pause()
                self.sign(version, "submit" if self.role == Role.PREPARER else "sign")
                self.next_tray.put(version)

    def _pause(self) -> None:
        time.sleep(self.chance.uniform(*PAUSE))

    def _read(self) -> None:
        self._pause()
        paths = [
            reverse("home"),
            reverse("reports", args=[self.control_no]),
            reverse("plant", args=[self.control_no]),
            reverse("report", args=[self.control_no, self.chance.randint(1, REPORTS_EACH)]),
        ]
        self.get("read", self.chance.choice(paths))

    def _fill(self, version: Version) -> None:
        typed = form_data(self.get("read", version.url("edit")))
        for _ in range(6):
            self._pause()
            typed["flow_reading"] = [str(self.chance.randint(40_000, 60_000))]
            self.post("type", version.url("figures"), typed, expect=200)
        self.post("save", version.url("edit"), typed, expect=302)


def _slow(seconds: list[float]) -> float:
    return quantiles(seconds, n=20, method="inclusive")[-1]


def main() -> int:
    harness.migrate()
    plants = [records.staffed_plant(number) for number in range(1, PLANTS + 1)]
    model = records.first_report(plants[0])
    for plant in plants:
        records.add_filed(plant, REPORTS_EACH, model)
    days = [records.OPEN_FROM + timedelta(n) for n in range(DRAFTS_EACH)]
    drafts = {plant: [draft(plant, day) for day in days] for plant in plants}
    signed_before = Signature.objects.count()

    with harness.served() as (address, _), ThreadPoolExecutor(PLANTS * len(LINES)) as threads:
        people = []
        for plant in plants:
            team = [Person(address, plant, role) for role in LINES]
            for person, following in pairwise(team):
                person.next_tray = following.tray
            for version in drafts[plant]:
                version.get_absolute_url()  # Loads its plant, so that the threads need no database.
                team[0].tray.put(version)
            people += team
        started = time.monotonic()
        list(threads.map(lambda person: person.work(started + SECONDS), people))
        elapsed = time.monotonic() - started

    kinds = {
        kind: [each for person in people for each in person.seconds[kind]]
        for kind in ("read", "type", "save", "sign")
    }
    errors = [error for person in people for error in person.errors]
    # A refused signature redirects just as an accepted one does.
    if lost := len(kinds["sign"]) - (Signature.objects.count() - signed_before):
        errors.append(f"{lost} signatures were not stored")
    everything = [each for seconds in kinds.values() for each in seconds]
    rate = len(everything) / elapsed
    print(f"{connection.display_name}: {rate:.1f} requests a second, {len(errors)} errors")
    for kind, seconds in {"all": everything, **kinds}.items():
        print(
            f"  {kind}: {len(seconds)} requests, median {median(seconds) * 1000:.0f} ms, "
            f"95th percentile {_slow(seconds) * 1000:.0f} ms"
        )
    ratio = _slow(kinds["sign"]) / _slow(kinds["read"])
    print(f"  At the 95th percentile, signing takes {ratio:.1f} times reading a page")
    for error in errors[:10]:
        print(error)
    return harness.verdict(not errors and ratio <= MOST_TIMES_READING)


if __name__ == "__main__":
    sys.exit(main())
