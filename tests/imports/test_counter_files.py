"""A counter whose readings come in several imports."""

from itertools import permutations

import pytest

from tests.imports.test_readings_kinds import load

COUNTS = {
    "3/4 23:15": 1000, "3/4 23:30": 1300, "3/4 23:45": 1700, "3/5 0:00": 2200, "3/5 0:15": 2800,
    "3/5 0:30": 3500,
}  # fmt: skip


def imported(plant, *times):
    rows = "".join(f"2026/{time},{COUNTS.get(time, 9000)}\n" for time in times)
    return load(plant, f"時間,A001 (Nm3)\n{rows}", map=["A001=A001:counter"])


def volumes(plant):
    return {each.day.day: each.flow_nm3 for each in plant.meter_days.all()}


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_no_split_order_or_repeat_loses_an_interval(plant, order):
    times = list(COUNTS)
    files = [times[:3], times[3:4], times[4:]]
    for index in (*order, order[0]):
        imported(plant, *files[index])
    assert volumes(plant) == {4: 2200 - 1000, 5: 3500 - 2200}


def test_a_missing_file_is_a_gap_and_not_spread(plant):
    imported(plant, "3/4 23:15", "3/4 23:30")
    imported(plant, "3/5 9:00", "3/5 9:15")
    assert volumes(plant) == {4: 300, 5: 0}
