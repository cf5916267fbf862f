from datetime import date
from decimal import Decimal as D

import pytest

from events.rules import combustion
from plants.models import MeterGroup, UsageItem
from tests.factories import DAY, draft, sheet_of, submit

pytestmark = pytest.mark.usefixtures("preparer")


def by_the_table(assist, ht, v):
    """Art. 5's table, row by row as it is written."""
    if assist == "air":
        return ht >= 12 and v <= D("8.112") + D("0.615") * ht
    least, vmax = (12 if assist == "steam" else 8), 10 ** ((float(ht) + 29.9) / 34)
    return (
        (ht >= least and v < 17)
        or (ht > 40 and 17 <= v < 114)
        or (least <= ht <= 40 and v < vmax and v < 114)
    )


@pytest.mark.parametrize("assist", ["steam", "none", "air"])
def test_every_branch_and_edge_of_the_table(assist):
    heats = ["7.99", "8", "11.99", "12", "30", "40", "40.01", "100"]
    velocities = ["1", "13.1", "15.492", "15.493", "16.99", "17", "17.06", "17.08", "57.7", "57.8"]
    for ht in map(D, heats):
        for v in map(D, [*velocities, "113.7", "113.8", "113.99", "114"]):
            passes = combustion.is_rich_enough(assist, ht) and combustion.is_slow_enough(
                assist, ht, v
            )
            assert passes == by_the_table(assist, ht, v), (ht, v)


def verdicts(version):
    return [(each.met, each.detail.en) for each in sheet_of(version).conditions]


def warnings(version):
    return " ".join(each.text.en for each in sheet_of(version).warnings)


def test_missing_data_is_not_checked_and_never_passed(plant):
    assert [met for met, _ in verdicts(draft(plant))] == [None, None, None]
    plant.flares.update(assist="steam")
    assert [met for met, _ in verdicts(draft(plant, flare="A002"))] == [True, None, None]


def test_the_figures_and_limits_are_shown_and_a_breach_only_warns(client, plant, supervisor):
    plant.flares.update(assist="steam", tip_diameter_m=D("0.25"))
    # 48,000 Nm³ in 7,200 s through 0.04909 m²; 6,000 kg of steam for 60,000 kg of gas.
    version = draft(plant, steam_kg=D(6000), measured_molar_mass=28, measured_heating_value=30)
    assert verdicts(version) == [
        (True, "30.00 MJ/Nm³. It must be at least 12."),
        (False, "135.81 m/s on average while flaring. The limit at this heating value is 57.78."),
        (False, "10.00% by weight. It must be from 15 to 50%."),
    ]
    assert warnings(submit(version)).count("Art. 5 is not met") == 2
    client.force_login(supervisor)
    assert "135.81" in client.get(version.get_absolute_url()).text


@pytest.mark.parametrize(
    ("steam", "approved", "met"),
    [
        (9000, None, True),
        (8999, None, False),
        (30000, None, True),
        (30001, None, False),
        (36000, 60, True),
    ],
)
def test_the_steam_ratio(plant, steam, approved, met):
    plant.flares.update(assist="steam", most_steam_percent=approved)
    assert verdicts(draft(plant, steam_kg=D(steam), measured_molar_mass=28))[2][0] is met


def test_a_shared_meter_needs_the_groups_tip_area(plant):
    group = MeterGroup.objects.create(plant=plant, consent="同意函", consented_on=DAY)
    plant.flares.update(assist="none", tip_diameter_m=1, meter_group=group)
    version = draft(plant, DAY, group)
    assert verdicts(version)[1][0] is None
    MeterGroup.objects.update(tip_area_m2=2)
    assert verdicts(version)[1][1].startswith("3.33 m/s")


def test_a_day_under_the_threshold_is_a_warning_until_other_flares_make_it_up(plant):
    version = draft(plant, flow_reading=D(5000))
    assert "not over the event threshold of 5,000" in warnings(version)
    draft(plant, flare="A002", flow_reading=D("0.01"))
    assert warnings(version) == ""
    assert "of 15,000" in warnings(draft(plant, date(2025, 12, 31), flow_reading=D(9000)))


def test_exceeding_the_plans_flow_or_duration_is_a_warning(plant):
    version = draft(plant)  # 24,000 Nm³/hr for 2 hours
    UsageItem.objects.update(flow_nm3_per_hour=24000, batch_hours=2)
    assert warnings(version) == ""
    UsageItem.objects.update(flow_nm3_per_hour=23999, batch_hours=D("1.99"))
    assert "above the plan's 23,999" in warnings(version)
    assert "longer than the plan's 1.99" in warnings(version)
