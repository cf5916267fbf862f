from decimal import Decimal

import pytest

from events.live.now import Now
from plants.clock import moment
from tests.factories import DAY
from tests.live.feeding import at, deliver
from tests.readings.meters import meter


def test_readings_that_people_import_are_no_feed(plant, django_assert_num_queries):
    with at(24):
        meter(plant, {0: 100})
        with django_assert_num_queries(1):
            assert not Now(plant).is_fed


def test_it_gives_the_latest_figures_and_the_crossing_at_the_present_rate(plant):
    plant.flares.update(tip_diameter_m=1)
    pilots = {"A001:pilot-temperature:A": 30, "A001:pilot-temperature:B": 700}
    deliver(plant, 8, {"A001": 8000, "A001:methane": 100} | pilots)
    with at(8.3):
        now = Now(plant)
        first, second = now.flares[:2]
        assert (now.total_nm3, now.crossed_at, now.is_stale) == (2000, None, False)
        quarters_left = (now.threshold_nm3 - 2000) / 2000
        assert now.expected_at == moment(DAY, float(495 + 15 * quarters_left))
        assert first.rate == (8000, moment(DAY, 495), False)
        assert float(first.velocity.amount) == pytest.approx(8000 / 3600 / 0.7854, rel=1e-4)
        assert abs(first.heating_value.amount - Decimal("35.8")) < Decimal("0.2")
        assert first.pilot.amount == 700
        assert (second.rate, second.is_fed) == (None, False)


def test_old_values_are_stale_and_foretell_nothing(plant):
    deliver(plant, 8, {"A001": 8000, "A001:pilot-temperature": 700})
    deliver(plant, 8.25, {"A001": "|Bad"})
    with at(9.1):
        now = Now(plant)
        flare = now.flares[0]
        assert (now.is_stale, flare.rate.is_stale, flare.pilot.is_stale) == (True, True, True)
        assert (now.expected_at, flare.is_flaring) == (None, False)


def test_just_after_midnight_the_last_reading_is_still_the_present(plant):
    deliver(plant, 23.75, {"A001": 100})
    with at(24.1):
        now = Now(plant)
        assert (now.total_nm3, now.flares[0].rate) == (None, (100, moment(DAY, 1440), False))
