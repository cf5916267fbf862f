from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from events.rules.hours import Burn, Totals, end_minute, span_minutes, year_to_date

periods = st.lists(st.integers(0, 1440), min_size=2, max_size=2, unique=True).map(
    lambda ends: tuple(sorted(ends))
)
days = st.integers(0, 5).map(lambda n: date(2025, 12, 30) + timedelta(n))
flares = st.sets(st.integers(1, 3), min_size=1).map(tuple)
burns = st.lists(
    st.builds(Burn, days, flares, st.lists(periods, max_size=3).map(tuple)), max_size=9
)


def test_the_forms_sample_day_is_24_hours():
    assert span_minutes([(0, end_minute(23 * 60 + 59))]) == 24 * 60


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(burns=burns, wanted=flares, through=days, data=st.data())
def test_totals_equal_a_minute_by_minute_count_in_any_order(burns, wanted, through, data):
    counted = [burn for burn in burns if date(through.year, 1, 1) <= burn.day <= through]
    own = [burn for burn in counted if set(burn.flares) & set(wanted)]
    minutes = {(burn.day, m) for burn in own for period in burn.periods for m in range(*period)}
    expected = Totals(len(minutes), len({b.day for b in own}), len({b.day for b in counted}))
    assert year_to_date(burns, wanted, through) == expected
    assert year_to_date(data.draw(st.permutations(burns)), wanted, through) == expected
