from collections import Counter
from datetime import datetime, timedelta
from fractions import Fraction

from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.imports.test_readings_kinds import load, volumes

EVENING = datetime.fromisoformat("2026-03-04 21:00")
TO_MIDNIGHT = 3 * 3600


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    rates=st.lists(st.integers(0, 50_000), min_size=7, max_size=8),
    step=st.sampled_from([20, 60, 120, 300, 600, 900, 1200, 1800, 3600]),
    offset=st.integers(0, 119).map(lambda halves: halves * 30),
    stamp=st.sampled_from(["start", "end"]),
    chance=st.randoms(use_true_random=False),
)
def test_no_step_offset_split_order_or_repeat_changes_a_days_volume(
    plant, rates, step, offset, stamp, chance
):
    """The gas has one rate for each hour, and the hours begin `offset` seconds late."""
    expected = Counter()
    for hour, rate in enumerate(rates):
        before = min(3600, max(0, TO_MIDNIGHT - offset - hour * 3600))
        expected["A001", 4] += Fraction(rate * before, 3600)
        expected["A001", 5] += Fraction(rate * (3600 - before), 3600)
    first = EVENING + timedelta(seconds=offset + step * (stamp == "end"))
    rows = [
        f"{first + timedelta(seconds=second)},{rates[second // 3600]}"
        for second in range(0, len(rates) * 3600, step)
    ]
    cuts = sorted(chance.sample(range(3, len(rows) - 2, 3), chance.randint(0, 1 + (step < 3600))))
    parts = [
        rows[max(0, start - chance.randint(0, 2)) : stop]
        for start, stop in zip([0, *cuts], [*cuts, None], strict=True)
    ]
    files = ["\n".join(["時間,A001 (Nm3/h)", *part[:: chance.choice([1, -1])]]) for part in parts]
    files.append(chance.choice(files))
    chance.shuffle(files)
    together = chance.randint(1, len(files))
    with transaction.atomic():
        for group in (files[:together], *([file] for file in files[together:])):
            assert load(plant, *group, stamp=stamp).changed == 0
        found = volumes()
        transaction.set_rollback(True)
    assert found.keys() == expected.keys()
    assert all(abs(Fraction(found[key]) - expected[key]) < 1e-5 for key in expected)
