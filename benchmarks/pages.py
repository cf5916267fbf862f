"""Five pages with 10,000 reports and with 100,000, both in 50 plants over the same six years."""

import sys
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from django.test import Client
from django.urls import reverse

from benchmarks import harness, records
from plants.models import Membership, Role, User
from tests.factories import approve, draft, holder, submit
from tests.reports.posting import open_form

SIZES, PLANTS = (10_000, 100_000), 50
ROUNDS = 41
MOST_GROWTH = 1.5
ALL_PLANTS = "All 50 plants"  # It has no target.


def load(size: int) -> dict[str, Callable[[], Any]]:
    """The requests of the first plant's preparer, who has eight reports open."""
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
    in_review = [submit(version) for version in drafts[2:5]]

    preparer, reader = Client(SERVER_NAME="localhost"), Client(SERVER_NAME="localhost")
    preparer.force_login(holder(own, Role.PREPARER))
    reader.force_login(head)
    typed = open_form(preparer, drafts[-1])
    return {
        "Home": partial(preparer.get, reverse("home")),
        "List": partial(preparer.get, reverse("reports", args=[own.control_no])),
        "Plant page": partial(preparer.get, reverse("plant", args=[own.control_no])),
        "Report": partial(preparer.get, in_review[-1].get_absolute_url()),
        "Live recalculation": partial(preparer.post, drafts[-1].url("figures"), typed),
        ALL_PLANTS: partial(reader.get, reverse("all-plants")),
    }


def main() -> int:
    requests = {}
    for size in SIZES:
        harness.use_database(str(size))
        requests[str(size)] = load(size)
    pages = [page for page in requests[str(SIZES[0])] if page != ALL_PLANTS]
    ratios = [harness.compare(page, requests, ROUNDS) for page in pages]
    harness.compare(ALL_PLANTS, requests, 3)
    return harness.verdict(max(ratios) <= MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
