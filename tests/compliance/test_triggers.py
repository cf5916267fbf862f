from datetime import date
from decimal import Decimal

import pytest

from events.compliance import duties
from events.compliance.outlook import Outlook
from events.models import ImprovementPlan, NonEvent, OtherFlaring, PastEvent
from events.signoff import workflow
from plants.clock import moment
from plants.models import Plant
from tests.factories import DAY, draft, past_days
from tests.readings.meters import meter

NEW_YEAR = date(2026, 1, 1)


@pytest.fixture(autouse=True)
def _in_june(at, preparer):
    at("2026-06-15 12:00")


def year(plant, number=2026):
    return Outlook(plant).year(number)


@pytest.mark.parametrize(("count", "near"), [(19, False), (20, True)])
def test_the_warning_comes_at_20_days(plant, count, near):
    past_days(plant, NEW_YEAR, count)
    assert year(plant).days.is_near is near


def test_the_30th_day_triggers_and_the_29th_does_not(plant, preparer):
    past_days(plant, NEW_YEAR, 29)
    assert Outlook(plant).plans == []
    version = draft(plant)
    draft(plant, flare="A002")
    (plan,) = Outlook(plant).plans
    assert (year(plant).days.value, plan.triggered_on) == (30, DAY)
    assert duties.of_plan(plan)[0].due.date() == date(2026, 6, 4)

    plan.save()
    for report in plant.reports.all():
        workflow.cancel(preparer, report.latest, comment="誤建")
    assert (version.report.day, Outlook(plant).plans) == (DAY, [])


def test_an_unreported_metered_day_counts_until_it_is_marked_as_no_event(plant):
    past_days(plant, NEW_YEAR, 29)
    meter(plant, {0: 5001}, unit="nm3")
    assert year(plant).days.reached_on == DAY
    NonEvent.objects.create(plant=plant, day=DAY, reason="校正訊號", seen_nm3=5001)
    assert year(plant).days.value == 29


def test_the_count_starts_again_at_new_year(plant):
    past_days(plant, date(2025, 12, 3), 31)
    assert (year(plant, 2025).days.value, year(plant).days.value) == (29, 2)
    assert Outlook(plant).plans == []


def test_30_november_plus_three_months(plant):
    past_days(plant, date(2025, 11, 1), 30)
    (duty,) = duties.outstanding(Outlook(plant))
    assert (duty.day, duty.due.date(), duty.is_overdue) == (
        date(2025, 11, 30),
        date(2026, 2, 28),
        True,
    )


@pytest.mark.parametrize(
    ("kind", "kg", "near", "reached"),
    [
        ("other", "1666.66", False, False),
        ("other", "1666.67", True, False),
        ("other", "2499.99", True, False),
        ("other", "2500", True, True),
        ("cracker", "4999.99", True, False),
        ("refinery", "5000", True, True),
    ],
)
def test_the_voc_tonnage(plant, kind, kg, near, reached):
    plant.kind = kind
    past_days(plant, NEW_YEAR, 1, voc_kg=Decimal(kg) - 100)
    draft(plant, other_voc_kg=Decimal(100))
    voc = year(plant).voc
    assert (voc.value, voc.is_near, voc.reached_on) == (Decimal(kg), near, DAY if reached else None)


def test_it_is_at_least_until_every_ended_month_is_entered(plant):
    for month in range(1, 6):
        assert year(plant).voc.is_floor
        OtherFlaring.objects.create(plant=plant, month=date(2026, month, 1), voc_kg=700)
    voc = year(plant).voc
    assert (voc.value, voc.is_floor, voc.reached_on) == (3500, False, date(2026, 4, 30))


def test_a_past_event_over_new_year_is_split_by_time(plant):
    start, end = moment(date(2025, 12, 31), 23 * 60), moment(NEW_YEAR, 3 * 60)
    PastEvent.objects.create(flare=plant.flares.first(), start=start, end=end, voc_kg=400)
    assert (year(plant, 2025).voc.value, year(plant).voc.value) == (100, 300)


@pytest.mark.parametrize(
    ("since", "reached"),
    [(date(2026, 5, 1), date(2026, 5, 1)), (date(2026, 7, 1), None), (date(2027, 1, 1), None)],
)
def test_a_tonnage_waits_for_the_plants_start_date(plant, since, reached):
    plant.amended_rules_from = since
    past_days(plant, NEW_YEAR, 1, voc_kg=3000)
    assert year(plant).voc.reached_on == reached


@pytest.mark.parametrize(
    ("kg", "months", "triggered"), [(2880, 12, True), (2879, 12, False), (9999, 11, False)]
)
def test_a_refinerys_so2_of_last_year(plant, kg, months, triggered):
    # With 120 kg outside events, 3,000 kg for 12 million barrels is 250 a million.
    plant.kind = Plant.Kind.REFINERY
    past_days(plant, date(2025, 6, 1), 1, sox_kg=kg)
    for month in range(1, months + 1):
        OtherFlaring.objects.create(
            plant=plant, month=date(2025, month, 1), so2_kg=10, crude_barrels=1_000_000
        )
    assert [plan.triggered_on for plan in Outlook(plant).plans] == [NEW_YEAR] * triggered


def test_approval_starts_30_days_to_fold_it_into_the_usage_plan(plant):
    ImprovementPlan.objects.create(
        plant=plant,
        year=2026,
        triggered_on=DAY,
        filed_on=date(2026, 4, 1),
        approved_on=date(2026, 6, 1),
    )
    (duty,) = duties.outstanding(Outlook(plant))
    assert (duty.kind, duty.due.date()) == ("fold-plan", date(2026, 7, 1))
