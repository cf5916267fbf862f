from decimal import Decimal

import pytest

from events.rules import printing


@pytest.mark.parametrize(
    ("value", "printed"),
    [
        ("2.125", "2.13"),
        ("999.995", "1,000.00"),
        ("0.1225", "0.123"),
        ("0.5", "0.500"),
        ("0.000000012345", "0.0000000123"),
        ("1E+9", "1,000,000,000.00"),
    ],
)
def test_figures_round_half_up_to_two_places_or_three_digits(value, printed):
    assert printing.figure(Decimal(value)) == printed


@pytest.mark.parametrize(
    ("minutes", "printed"), [(0, "0"), (600, "10"), (615, "10.25"), (1, "0.02")]
)
def test_hours_drop_trailing_zeros(minutes, printed):
    assert printing.hours(minutes) == printed
