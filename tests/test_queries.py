"""The busiest pages ask the database the same number of questions however many rows it holds."""

from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from plants import clock
from tests.factories import draft, past_days, submit
from tests.readings.meters import meter, steady
from tests.reports.posting import open_form


@pytest.fixture(autouse=True)
def in_june():
    with clock.set_to(clock.moment(date(2026, 6, 15), 600)):
        yield


def add_rows(plant, month, count):
    """Some of everything that the pages read, with every duty still open."""
    past_days(plant, date(2026, month, 25), count)
    for day in (date(2026, month, 1) + timedelta(n) for n in range(count)):
        submit(draft(plant, day))
        draft(plant, day, "A002")
        draft(plant, day.replace(year=2022))
        start = clock.moment(day, 60)
        plant.planned_flaring.create(start=start, last_day=day, purpose="歲修")
        for metered in (day, day + timedelta(10)):
            meter(plant, steady(0, 24, 900), metered, unit="nm3", count=24)


def test_queries_do_not_grow_with_rows(client, plant, signers):
    client.force_login(signers[0])
    own = draft(plant, date(2026, 6, 1))
    typed = open_form(client, own)
    pages = {
        "home": lambda: client.get(reverse("home")),
        "list": lambda: client.get(reverse("reports", args=[plant.control_no])),
        "plant": lambda: client.get(reverse("plant", args=[plant.control_no])),
        "all plants": lambda: client.get(reverse("all-plants")),
        "day": lambda: client.get(reverse("day", args=[plant.control_no, date(2026, 6, 1)])),
        "report": lambda: client.get(own.get_absolute_url()),
        "recalculation": lambda: client.post(own.url("figures"), typed),
    }

    def counts():
        found = {}
        for name, request in pages.items():
            with CaptureQueriesContext(connection) as queries:
                assert request().status_code == 200
            found[name] = len(queries)
        return found

    add_rows(plant, month=1, count=1)
    with_few = counts()
    add_rows(plant, month=3, count=4)
    assert counts() == with_few
