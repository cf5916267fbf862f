"""However readings are cut up and ordered, each day holds the same gas."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from events.models import ReadingMark
from events.monitoring import runs
from events.monitoring.changes import save_mark, sum_again
from events.monitoring.days import plant_day
from events.monitoring.runs import Layer, Run, second_of
from events.monitoring.store import Target
from tests.factories import DAY
from tests.readings.meters import put

QUICK = settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])


def rates(start, step, values, **more):
    return Run(second_of(DAY, start), step, runs.NM3, 3600, "\n".join(map(str, values)), **more)


def store(plant, *found):
    return put(plant, *((Target(plant.flares.first()), run) for run in found))


def volumes(plant):
    days = plant.meter_days.filter(flow_nm3__gt=0)
    return {(each.day - DAY).days: float(each.flow_nm3) for each in days}


def by_hand(spans):
    """Each day's volume, from (start, end, rate)."""
    days = {}
    for start, end, rate in spans:
        for day in range(start // 86400, end // 86400 + 1):
            seconds = min(end, (day + 1) * 86400) - max(start, day * 86400)
            days[day] = days.get(day, 0) + Fraction(rate * seconds, 3600)
    return pytest.approx({day: float(v) for day, v in days.items() if v}, abs=1e-6)


@QUICK
@given(
    step=st.sampled_from([1, 7, 60, 420, 900, 3600]),
    before_midnight=st.integers(0, 30),
    offset=st.integers(0, 3599),
    values=st.lists(st.integers(0, 9000) | st.sampled_from(["", "|Bad"]), min_size=1, max_size=40),
    data=st.data(),
)
def test_no_step_offset_split_order_or_repeat_changes_a_volume(
    plant, step, before_midnight, offset, values, data
):
    start = 86400 - before_midnight * step - offset % step
    cuts = sorted({0, len(values), *data.draw(st.lists(st.integers(0, len(values)), max_size=4))})
    # Each piece overlaps the next by a reading, and the first comes twice.
    pieces = [rates(start + a * step, step, values[a : b + 1]) for a, b in pairwise(cuts)]
    pieces = data.draw(st.permutations([*pieces, pieces[0]]))
    files = [pieces] if data.draw(st.booleans()) else [[piece] for piece in pieces]
    with transaction.atomic():
        assert not [change for file in files for change in store(plant, *file).changes]
        spans = [(start + i * step, start + i * step + step, v) for i, v in enumerate(values)]
        assert volumes(plant) == by_hand(span for span in spans if isinstance(span[2], int))
        assert not store(plant, *pieces).altered_days
        for each in plant.meter_days.all():
            series = plant_day(plant, each.day).outlets[0].series
            assert round(series.flow_nm3, 6) == each.flow_nm3
        transaction.set_rollback(True)


@QUICK
@given(
    points=st.dictionaries(st.integers(78000, 95000), st.integers(1, 9000), min_size=1, max_size=9),
    data=st.data(),
)
def test_a_historians_points_hold_until_the_next_in_any_order(plant, points, data):
    times = sorted(points)
    ends = [
        min(at + 3600, following) for at, following in zip(times, [*times[1:], 10**6], strict=True)
    ]
    with transaction.atomic():
        for at in data.draw(st.permutations([*times, times[0]])):
            assert not store(plant, rates(at, 3600, [points[at]], is_point=True)).changes
        assert volumes(plant) == by_hand(
            (a, b, points[a]) for a, b in zip(times, ends, strict=True)
        )
        transaction.set_rollback(True)


@pytest.mark.parametrize("order", [1, -1])
def test_the_same_hour_at_two_steps_counts_once_and_keeps_the_finer(plant, order):
    both = [rates(28800, 3600, [6000]), rates(28800, 900, [4000, 6000, 8000, 6000])]
    assert not [change for run in both[::order] for change in store(plant, run).changes]
    assert volumes(plant) == {0: 6000}
    assert plant.meter_days.get().peak_nm3_per_hour == 8000


def test_a_reading_that_differs_replaces_only_its_own_time(plant):
    store(plant, rates(28800, 3600, [6000]))
    (change,) = store(plant, rates(29700, 900, [2000])).changes
    assert ([old.text for old in change.old], change.new.text) == (["6000"], "2000")
    assert volumes(plant) == {0: 4500 + 500}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("quarters", "hour", "volume"),
    [
        ([400, 400, 400, 800], "900", 500),
        ([400, "0|NA20", 400, 800], "900", 900),
        ([400, "0|NA20", 400, 800], "0|NA30", 400),
        (["", "", "", 800], "900~", 900),
    ],
)
def test_quarters_count_where_all_four_are_valid_and_else_the_hour(
    plant, order, quarters, hour, volume
):
    both = [rates(28800, 900, quarters), rates(28800, 3600, [hour], layer=Layer.LIVE_HOURS)]
    for run in both[::order]:
        store(plant, run)
    assert volumes(plant) == {0: volume}


def test_a_day_of_thirds_that_equals_the_threshold_is_not_over_it(plant):
    store(plant, Run(second_of(DAY), 420, runs.NM3, 420, "1000\n1000\n3000"))
    day = plant_day(plant, DAY)
    assert (day.total.is_over, day.crossed_at) == (False, None)


def test_a_crossing_is_known_only_when_its_reading_ends(plant):
    store(plant, rates(8 * 3600 + 420, 3600, [9000]))
    assert plant_day(plant, DAY).crossed_at == 9 * 60 + 7


def test_summing_again_changes_nothing(plant):
    store(plant, rates(-3600, 60, ["12.5", "|Bad", "", "7~"] * 50))
    before = list(plant.meter_days.order_by("day").values())
    sum_again(plant.meters.get())
    assert list(plant.meter_days.order_by("day").values()) == before
    assert plant.meter_days.get(day=DAY - timedelta(1)).flow_nm3 == Decimal("4.875")


def test_the_kept_crossing_follows_readings_marks_and_the_threshold(plant):
    store(plant, rates(28800, 3600, [3000, 3000, 30000]))
    assert plant_day(plant, DAY).crossed_at == plant.crossings.get().minute == 600
    store(plant, rates(0, 3600, [2500]))
    assert plant_day(plant, DAY).crossed_at == 540
    faulty = {"kind": "faulty", "start_minute": 480, "end_minute": 600, "reason": "校正"}
    save_mark(ReadingMark(meter_day=plant.meter_days.get(), **faulty))
    assert plant_day(plant, DAY).crossed_at == 660
    store(plant, rates(36000, 3600, [3000, 30000]))
    plant.kind = "refinery"
    assert plant_day(plant, DAY).crossed_at == 720
