"""Flow that never reads zero."""

from datetime import timedelta
from decimal import Decimal

import pytest

from events.drafts import from_readings
from events.monitoring import idle
from events.monitoring.changes import built_on_old_readings
from events.monitoring.days import plant_day
from tests.factories import DAY, draft, fresh, sheet_of
from tests.readings.meters import channel
from tests.readings.monitored_day import drafted, load

pytestmark = pytest.mark.usefixtures("preparer")


def warnings(version):
    return " ".join(warning.text.en for warning in sheet_of(version).warnings)


def test_every_cubic_metre_counts_but_only_the_time_above_the_level(plant):
    load(plant)
    day = plant_day(plant, DAY)
    assert (day.total.flow_nm3, day.crossed_at) == (Decimal("17515.2"), 600)
    assert [(str(each), each.periods) for each in day.burning] == [("A001", [(480, 720)])]
    assert [str(each) for each in day.idle] == ["A002"]
    (step,) = [step for step in sheet_of(drafted(plant)).trail if step.field == "12"]
    assert "idle level of 20 Nm³/hr" in step.source.en


def test_flow_at_the_level_is_idle_and_periods_are_to_the_minute(plant):
    channel(plant, "flow", "nm3/h", [20] * 487 + [9000] * 61 + [20] * 892)
    plant.flares.update(idle_nm3_per_hour=20)
    assert drafted(plant).periods == [[487, 548]]


def test_with_no_level_a_draft_that_burns_all_day_is_offered_one(plant, preparer):
    load(plant, level=None)
    first, second = from_readings.draft_day(preparer, plant, DAY)
    assert first.periods == second.periods == [[0, 1440]]
    assert "such as 16 Nm³/hr" in warnings(first)  # 14 and a tenth, rounded up
    assert "such as 11 Nm³/hr" in warnings(second)

    for flare in plant.flares.all():
        idle.set_level(flare, Decimal(20), None)
    assert set(built_on_old_readings(plant)) == {first, second}
    assert from_readings.take_readings(preparer, fresh(first)).periods == [[480, 720]]
    assert "Does this flare need a report?" in warnings(second)


def test_a_level_holds_from_its_date(plant):
    load(plant, level=None)
    idle.set_level(plant.flares.get(code="A002"), Decimal(20), DAY + timedelta(1))
    assert [str(each) for each in plant_day(plant, DAY).burning] == ["A001", "A002"]


@pytest.mark.parametrize(("second", "burning"), [("108", []), ("109", ["A001", "A002"])])
def test_levels_are_set_aside_when_idle_flow_alone_passes_the_threshold(plant, second, burning):
    channel(plant, "flow", "nm3/h", [100] * 24)
    channel(plant, "flow", "nm3/h", [second] * 24, flare="A002")  # 4,992 or 5,016 Nm³ in all
    plant.flares.update(idle_nm3_per_hour=150)
    assert [str(each) for each in plant_day(plant, DAY).burning] == burning


def test_a_typed_report_names_the_idle_flares_too(plant):
    load(plant)
    assert sheet_of(draft(plant)).idle_flows == {"A002": Decimal("235.2")}


@pytest.mark.parametrize(
    "rates", [[0] * 20 + [3000] * 4, [2000] * 24, [10 * 2**hour for hour in range(24)]]
)
def test_no_level_is_proposed_without_a_floor(plant, rates):
    channel(plant, "flow", "nm3/h", rates)
    assert idle.proposal(plant_day(plant, DAY).outlets[0]) is None
