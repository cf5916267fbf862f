import json
from datetime import date
from decimal import Decimal
from random import Random

import pytest
from django.core.management import CommandError, call_command

from events.models import PastEvent
from events.rules.hours import Totals, span_minutes
from events.rules.printing import figure, hours
from events.signoff import workflow
from events.signoff.moves import Refused
from plants.clock import moment
from plants.models import MeterGroup
from tests.factories import DAY, draft, sheet_of

pytestmark = pytest.mark.usefixtures("preparer")

# Flare, day, periods, flow, and fields 12 to 15 as counted by hand.
EXAMPLE = [
    ("A001", date(2025, 12, 31), [[1320, 1440]], 31_000, ("2", "2", 1, 1)),
    ("A001", date(2026, 1, 1), [[0, 1440]], 48_000, ("24", "24", 1, 1)),
    ("A002", date(2026, 1, 1), [[480, 570]], 9_000, ("1.5", "1.5", 1, 1)),
    ("A001", date(2026, 2, 10), [[60, 180], [600, 675]], 35_000, ("10.25", "27.25", 2, 2)),
    ("A002", date(2026, 2, 10), [[60, 180]], 0, ("2", "1.5", 2, 2)),
    ("A002", date(2026, 3, 5), [[360, 380]], 32_000, ("0.33", "1.83", 3, 3)),
]


def enter(plant, rows):
    return [
        (draft(plant, day, flare, periods=periods, flow_reading=Decimal(flow)), expected)
        for flare, day, periods, flow, expected in rows
    ]


@pytest.mark.parametrize("seed", range(5))
def test_the_worked_example_in_any_order_of_entry(plant, seed):
    for version, expected in enter(plant, Random(seed).sample(EXAMPLE, len(EXAMPLE))):
        sheet = sheet_of(version)
        duration, totals = hours(span_minutes(sheet.periods)), sheet.totals
        assert (duration, hours(totals.minutes), totals.days, totals.plant_days) == expected


def test_the_command_prints_the_years_end(plant, capsys):
    enter(plant, EXAMPLE)
    call_command("ledger", "--plant=e5600001", "--year=2026", "--json")
    assert json.loads(capsys.readouterr().out) == {
        "plant_days": 3,
        "flares": {"A001": {"hours": 27.25, "days": 2}, "A002": {"hours": 1.83, "days": 3}},
        "metered_days": {},
    }


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["--plant=X0000000", "--year=2026"], "No plant has"),
        (["--plant=E5600001", "--year=115"], "not a Western year"),
    ],
)
def test_the_command_names_a_bad_argument(plant, arguments, reason):
    with pytest.raises(CommandError, match=reason):
        call_command("ledger", *arguments)


def test_time_that_a_past_event_and_a_report_both_cover_counts_once(plant):
    flare = plant.flares.get(code="A001")
    PastEvent.objects.create(
        flare=flare, start=moment(date(2026, 3, 3), 1380), end=moment(DAY, 540)
    )
    # 23:00 on the 3rd to 10:00 on the 4th.
    assert sheet_of(draft(plant)).totals == Totals(11 * 60, 2, 2)


def test_a_cancelled_report_neither_counts_nor_holds_its_day(plant, preparer):
    workflow.cancel(preparer, draft(plant, date(2026, 3, 1)), comment="誤建")
    assert sheet_of(draft(plant)).totals == Totals(120, 1, 1)
    assert draft(plant, date(2026, 3, 1)).report.serial == 3


def test_another_plant_does_not_count(plant, other_plant, neighbour):
    draft(other_plant, date(2026, 3, 1))
    assert sheet_of(draft(plant)).totals == Totals(120, 1, 1)


def test_a_shared_meter_counts_for_each_flare_and_uses_the_lowest_efficiency(plant):
    group = MeterGroup.objects.create(plant=plant, consent="同意函", consented_on=DAY)
    plant.flares.update(meter_group=group)
    plant.flares.filter(code="A002").update(efficiency_percent=95)
    draft(plant, date(2026, 3, 1), "A001", periods=[[0, 120]])
    draft(plant, date(2026, 3, 1), "A002", periods=[[60, 180]])

    shared = sheet_of(draft(plant, DAY, group))
    assert (shared.flares, shared.totals) == (["A001", "A002"], Totals(180 + 120, 2, 2))
    assert figure(shared.voc_kg) == "1,356.74"  # 27,134.71 × 5%
    assert sheet_of(draft(plant, date(2026, 3, 9), "A002")).totals == Totals(3 * 120, 3, 3)
    with pytest.raises(Refused, match="A002 already has a report"):
        draft(plant, DAY, "A002")
