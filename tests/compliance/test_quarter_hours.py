"""Art. 5 for each quarter hour."""

from decimal import Decimal

import pytest

from tests.factories import analysis, sheet_of
from tests.readings.meters import channel
from tests.readings.monitored_day import HOURS, drafted, load

pytestmark = pytest.mark.usefixtures("preparer")


def conditions(version):
    return [(each.met, each.detail.en) for each in sheet_of(version).conditions]


def test_a_day_that_passes_on_average_fails_for_its_lean_hour(plant):
    load(plant)
    plant.flares.update(assist="air", tip_diameter_m=1)
    (met, detail), _ = conditions(drafted(plant))
    # At 11:00 the gas has 0.2 × 10.8 + 0.15 × 35.9 + 0.04 × 59.1 + 0.01 × 86.1 = 10.8 MJ/Nm³.
    assert met is False
    assert "for 1 of 3 hours checked: 11:00–12:00. 1 hours had no data" in detail


def test_velocity_is_checked_in_each_quarter_with_a_lab_sample_too(plant):
    channel(plant, "flow", "nm3/h", [0] * 32 + [1000] * 7 + [40000] + [0] * 56)
    plant.flares.update(assist="none", tip_diameter_m=Decimal("0.3"))  # 157 m/s at the peak
    heat, velocity = conditions(drafted(plant, composition=analysis()))
    assert (heat[0], "quarter" in heat[1]) == (True, False)
    assert velocity[0] is False
    assert "whole: 23.09 m/s on average" in velocity[1]  # 11,750 ÷ 7,200 s ÷ 0.070686 m²
    assert "0.25 of 2 hours checked: 9:45–10:00" in velocity[1]


def test_steam_is_weighed_against_each_quarters_gas(plant):
    methane = (0, 0, 100, 0, 0)  # 2,240 Nm³ weigh 1,604 kg
    load(plant, dict.fromkeys((8, 9, 10), (2240, methane)))
    channel(plant, "steam", "kg/h", [0] * 8 + [400, 900, 300] + [0] * 13)
    plant.flares.update(assist="steam", tip_diameter_m=1)
    heat, velocity, steam = conditions(drafted(plant))
    assert (heat[0], velocity[0], steam[0]) == (True, True, False)
    assert "whole: 32.24% by weight" in steam[1]  # 1,600 kg to 6,720 Nm³ at 16.545
    assert "1 of 3 hours checked: 9:00–10:00" in steam[1]


def test_hours_with_no_analysis_are_never_a_pass(plant):
    load(plant, {hour: HOURS[hour] for hour in (9, 10)})
    plant.flares.update(assist="air", tip_diameter_m=1)
    assert conditions(drafted(plant))[0][0] is None
