"""Finding the floor that a flare's readings sit on while it only takes purge gas."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, Context, Decimal

LEAST_MINUTES = 120
FLOOR_SPREAD = Decimal(2)  # A floor's readings are within this factor of its usual one
MARGIN = Decimal("1.1")


def proposed_level(rates: Iterable[tuple[Decimal, int]], threshold_nm3: Decimal) -> Decimal | None:
    """A level just above the floor, from each reading's Nm³/hr and minutes. None if there is none.

    The floor is where the lowest tenth of the time ends. It must hold a fifth of the time, and a
    steady flow that alone makes a day an event is no floor.

    >>> day = [(Decimal(rate), 60) for rate in [13, 14, 15] * 6 + [2000] * 6]
    >>> str(proposed_level(day, Decimal(5000))), proposed_level(day[-6:], Decimal(5000))
    ('17', None)
    """
    ordered = sorted(rates)
    whole = sum(minutes for _, minutes in ordered)
    passed, usual = 0, Decimal(0)
    for usual, minutes in ordered:  # noqa: B007  # The last one is wanted.
        passed += minutes
        if passed * 10 >= whole:
            break
    floor = [(rate, minutes) for rate, minutes in ordered if rate <= usual * FLOOR_SPREAD]
    held = sum(minutes for _, minutes in floor)
    if not usual or held < max(LEAST_MINUTES, whole / 5) or usual * 24 > threshold_nm3:
        return None
    return Context(prec=2, rounding=ROUND_CEILING).plus(floor[-1][0] * MARGIN) + 0
