"""Expected values are worked by hand: kg = Nm³ × fraction × molar mass ÷ 22.4."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from events.compliance.outlook import Outlook
from events.models import FactorSet, ReadingMark
from events.monitoring.changes import save_mark
from events.monitoring.runs import Run, second_of
from events.monitoring.store import Target
from tests.factories import DAY, draft
from tests.readings import monitored_day
from tests.readings.meters import channel, put

FIRST = date(2026, 1, 1)
ETHYLENE = 28.054 / 22.4
A_DAY = 2400 * 0.1 * ETHYLENE * 0.02  # 100 Nm³/hr at 10%, burned at 98%


@pytest.fixture(autouse=True)
def in_february(at):
    at("2026-02-01 09:00")


def hourly(plant, quantity, unit, value, days=31, flare="A001"):
    texts = "\n".join([str(value)] * 24 * days)
    run = Run(second_of(FIRST), 3600, unit, 3600 * (unit == "nm3"), texts)
    put(plant, (Target(plant.flares.get(code=flare), quantity), run))


@pytest.fixture
def january(plant):
    """The analyses come in a later file than the flow."""
    hourly(plant, "flow", "nm3", 100)
    hourly(plant, "flow", "nm3", 0, flare="A002")
    hourly(plant, "ethylene", "%", 10)
    hourly(plant, "methane", "%", 90)
    return plant


def voc(plant):
    trigger = Outlook(plant).year(2026).voc
    return float(trigger.value), trigger.is_floor


def about(kg, is_floor=False):
    return pytest.approx(kg, rel=1e-4), is_floor


def test_idle_days_count_with_the_efficiency_of_their_day(january):
    flare = january.flares.first()
    flare.change_settings({"idle_nm3_per_hour": Decimal(150)}, None)
    assert voc(january) == about(31 * A_DAY)
    flare.change_settings({"efficiency_percent": Decimal(99)}, date(2026, 1, 22))
    assert voc(january) == about(21 * A_DAY + 10 * A_DAY / 2)
    flare.change_settings({"is_exempt": True}, date(2026, 1, 22))
    assert voc(january) == about(21 * A_DAY)


def test_a_reports_figure_takes_the_place_of_its_flares_day(january, preparer):
    draft(january, FIRST, other_voc_kg=Decimal(2400))
    draft(january, FIRST + timedelta(1), composition=[])
    assert voc(january) == about(2400 + 30 * A_DAY)
    # 100 kg more takes 17 days at 6.01 kg.
    assert Outlook(january).year(2026).voc.reached_on == date(2026, 1, 18)


def test_a_typed_month_stands_in_only_for_readings_that_are_not_whole(january):
    typed = january.other_flaring.create(month=FIRST, voc_kg=500)
    assert voc(january) == about(31 * A_DAY)
    save_mark(
        ReadingMark(
            meter_day=january.meter_days.order_by("meter", "day").first(),
            kind="faulty",
            start_minute=0,
            end_minute=720,
        )
    )
    assert voc(january) == about(500)
    typed.voc_kg = 20
    typed.save()
    assert voc(january) == about(30.5 * A_DAY, True)


def test_a_flare_with_no_readings_keeps_it_a_floor(january):
    january.flares.create(code="A003")
    assert voc(january) == about(31 * A_DAY, True)


@pytest.mark.parametrize(("hours", "days", "is_floor"), [(6, 31, False), (12, 30.5, True)])
def test_only_a_quarter_of_a_days_flow_may_take_its_mean(january, hours, days, is_floor):
    channel(january, "ethylene", "%", ["|Bad"] * hours + [10] * (24 - hours), FIRST)
    assert voc(january) == about(days * A_DAY, is_floor)


def test_a_species_that_other_days_have_is_lacking(january):
    hourly(january, "propane", "%", 0, days=20)
    assert voc(january) == about(31 * A_DAY, True)


def test_flow_alone_gives_no_vocs_and_leaves_typed_months_as_they_were(plant):
    plant.kind = "refinery"
    for flare in ("A001", "A002"):
        hourly(plant, "flow", "nm3", 50, flare=flare)
    assert voc(plant) == (0, True)
    assert Outlook(plant).year(2026).so2_tonnage.kg == Decimal("74.4") * Decimal("0.092")
    plant.other_flaring.create(month=FIRST, voc_kg=40, so2_kg=3, crude_barrels=500_000)
    assert (voc(plant), Outlook(plant).year(2026).so2.value) == ((40, False), 6)


def test_so2_follows_the_sulfur_channel_and_the_days_factors(january):
    hourly(january, "hydrogen-sulfide", "ppm", 100)
    hourly(january, "sulfur", "ppm", 150)
    FactorSet.objects.create(effective_from=date(2026, 1, 31), sox_per_sulfur_percent=30)
    found = Outlook(january).year(2026).so2_tonnage
    assert (float(found.kg), found.is_floor) == about(2.4 * 0.015 * (30 * 28.571 + 30))


def test_an_unreported_event_adds_to_a_typed_month(plant, preparer, at):
    at("2026-03-05 09:00")
    monitored_day.load(plant)
    for month in (1, 2, 3):
        plant.other_flaring.create(month=date(2026, month, 1), voc_kg=10)
    # The hour with no analysis is over a quarter of the flow, so it is left out.
    kg = (300 + 4000 + 40) * ETHYLENE + (100 + 1600 + 10) * 42.081 / 22.4
    assert voc(plant) == about(30 + kg * 0.02, True)
    draft(plant, DAY, other_voc_kg=Decimal(267))
    assert voc(plant) == about(297)


@pytest.mark.parametrize("step", [1, 8, 15, 60])
@pytest.mark.parametrize("blanks", [0, 0.3])
def test_the_stored_sums_match_a_count_by_the_minute(plant, step, blanks):
    random = Random(step)
    flows = [random.randint(50, 90) for _ in range(288)]
    gas = [
        "" if random.random() < blanks else random.choice([*range(1, 40), "|Bad"])
        for _ in range(1440 // step)
    ]
    channel(plant, "ethylene", "%", gas, FIRST)
    channel(plant, "flow", "nm3/h", flows, FIRST)
    analysed = product = 0
    for minute in range(1440):
        held = [x for i, x in enumerate(gas) if x != "" and minute - 60 < i * step <= minute]
        if held and held[-1] != "|Bad":
            analysed += flows[minute // 5] / 60
            product += flows[minute // 5] / 60 * held[-1] / 100
    stored, whole = plant.meter_days.get(), sum(flows) / 12
    scale = whole / analysed if analysed >= 0.75 * whole else 1
    assert stored.voc_analysed_nm3 == pytest.approx(analysed)
    assert stored.voc_inlet_kg == pytest.approx(product * scale * ETHYLENE, rel=1e-4)


def test_the_pages_show_one_total_and_load_no_readings(january, preparer, client):
    draft(january, FIRST, other_voc_kg=Decimal(1000))
    client.force_login(preparer)
    with CaptureQueriesContext(connection) as queries:
        client.get(reverse("home"))
        page = client.get(reverse("plant", args=[january.control_no]))
        sources = client.get(reverse("improvement", args=[january.control_no]))
    assert not [each for each in queries if "events_channelday" in each["sql"]]
    assert page.text.count(f"{1000 + 30 * A_DAY:,.2f}") == 4  # Gauge, chart, month and year
    assert f">{30 * A_DAY:,.2f}<" in sources.text


def test_the_running_month_lacks_only_the_days_before_its_last_reading(january, at):
    at("2026-02-20 09:00")
    assert voc(january) == about(31 * A_DAY)
    channel(january, "flow", "nm3/h", [0] * 24, date(2026, 2, 10))
    assert voc(january) == about(31 * A_DAY, True)
