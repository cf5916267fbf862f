import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from events.models import ReadingMark
from events.monitoring.totals import day_totals
from plants.models import AuditEntry, Plant
from tests.factories import DAY, draft
from tests.readings.meters import meter, steady

PAGE = "/plants/E5600001/days/2026-03-04/"


def total(plant, day=DAY):
    return day_totals(plant, day, day)[day]


@pytest.mark.parametrize(
    ("kind", "day", "flow", "is_over"),
    [
        ("other", date(2026, 1, 1), "5000", False),
        ("other", date(2026, 1, 1), "5000.001", True),
        ("other", date(2025, 12, 31), "5000.001", False),
        ("other", date(2025, 12, 31), "15000", False),
        ("other", date(2025, 12, 31), "15000.001", True),
        ("refinery", date(2026, 1, 1), "30000", False),
        ("cracker", date(2026, 1, 1), "30000.001", True),
    ],
)
def test_an_event_day_is_strictly_over_the_threshold_of_its_date(plant, kind, day, flow, is_over):
    plant.kind = Plant.Kind(kind)
    meter(plant, {0: Decimal(flow) - Decimal("0.3")}, day, unit="nm3")
    meter(plant, {0: "0.1", 1: "0.2"}, day, "A002", unit="nm3")
    assert total(plant, day).is_over is is_over


def test_flares_add_up_and_the_crossing_is_found(client, plant, reader):
    # From 8:00, 500 Nm³ each quarter hour; and 1,000 by 9:00. That is 5,000 at 10:00.
    meter(plant, steady(32, 48, 2000))
    meter(plant, {8: 1000}, flare="A002", count=24)
    client.force_login(reader)
    page = client.get(PAGE)
    assert (page.context["total"].flow_nm3, page.context["crossed_at"]) == (9000, 10 * 60 + 15)
    assert "have no report: A001 · A002" in page.text


def test_gaps_and_invalid_readings_are_shown_and_not_counted(client, plant, reader):
    meter_day = meter(plant, {0: "", 1: 99999, 2: 400}, invalid={"1": "校正"})
    assert (total(plant).flow_nm3, total(plant).missing) == (100, 2)
    client.force_login(reader)
    page = client.get(PAGE).text + client.get(f"{PAGE}meters/{meter_day.meter_id}/").text
    for text in ("on incomplete readings", "No reading", "99999 (校正)", "on this day: A002"):
        assert text in page


def test_a_mass_is_tested_as_a_volume(plant):
    meter(plant, {0: 7000}, unit="kg", molar_mass=28)
    assert total(plant).flow_nm3 == 5600  # 7,000 ÷ 28 × 22.4


def test_a_daily_total_is_not_added_to_the_flares_own_readings(plant):
    meter(plant, {0: 4000}, unit="nm3")
    meter(plant, {0: 4100}, flare=None, unit="nm3", count=1)
    assert (total(plant).flow_nm3, total(plant).is_over) == (4100, False)


def mark(client, meter_day, kind, start, end, **more):
    data = {"kind": kind, "meter": meter_day.pk, "start_minute": start, "end_minute": end}
    return client.post(f"{PAGE}mark/", data | {"reason": "已報備", "qualifies": "on"} | more)


def test_a_breakdown_leaves_the_threshold_test_only(client, plant, preparer):
    meter_day = meter(plant, steady(32, 48, 2000))
    client.force_login(preparer)
    mark(client, meter_day, "breakdown", "8:00", "10:00")
    assert (total(plant).flow_nm3, total(plant).tested_nm3) == (8000, 4000)
    assert not total(plant).is_over

    client.post(f"{PAGE}mark/withdraw/", {"mark": ReadingMark.objects.get().pk})
    mark(client, meter_day, "breakdown", "8:00", "10:00", flow_nm3="1,000")
    assert total(plant).tested_nm3 == 7000
    assert AuditEntry.objects.filter(model="events.readingmark", actor=preparer).count() == 3


def test_a_faulty_reading_is_kept_but_counts_as_missing(client, plant, preparer):
    meter_day = meter(plant, {4: 99999, 5: 400})
    client.force_login(preparer)
    assert "whole intervals" in mark(client, meter_day, "faulty", "1:00", "1:10").text
    mark(client, meter_day, "faulty", "1:00", "1:15")
    assert (total(plant).flow_nm3, total(plant).missing) == (100, 1)
    assert "99999 (faulty)" in client.get(f"{PAGE}meters/{meter_day.meter_id}/").text


def test_an_event_day_stands_out_until_it_has_a_report(client, plant, preparer):
    meter(plant, steady(32, 48, 2000))
    client.force_login(preparer)
    assert "Event days without a report (1)" in client.get("/plants/E5600001/readings/").text
    draft(plant)
    assert "Event days without a report" not in client.get("/plants/E5600001/readings/").text


def test_the_ledger_lists_metered_days(plant, capsys):
    meter(plant, steady(32, 48, 2000))
    meter(plant, {0: 1}, date(2026, 3, 5))
    call_command("ledger", "--plant=E5600001", "--year=2026", "--json")
    assert json.loads(capsys.readouterr().out)["metered_days"] == {
        "2026-03-04": {"flow_nm3": 8000, "over_threshold": True},
        "2026-03-05": {"flow_nm3": 0.25, "over_threshold": False},
    }
