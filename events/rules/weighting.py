"""A monitor's analyses as one figure for the day. docs/calculations.md has a worked example."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

HOLD_MINUTES = 60  # The longest that an analysis, or a historian's point, stands for
MOST_UNANALYSED_PERCENT = Decimal(25)


class Portion(NamedTuple):
    """Some of the day's gas. `value` is its concentration, say, and None with no analysis."""

    flow_nm3: Decimal
    value: Decimal | None
    is_above_idle: bool


class Weighted(NamedTuple):
    mean: Decimal
    analysed_percent: Decimal
    fill: Decimal  # What the flow with no analysis took


def analysed(portions: Iterable[Portion]) -> tuple[Decimal, Decimal]:
    """Σq and Σ(q × x), over the portions that have an analysis."""
    flow = product = Decimal(0)
    for flow_nm3, value, _ in portions:
        if value is not None:
            flow += flow_nm3
            product += flow_nm3 * value
    return flow, product


def is_mostly_analysed(analysed_nm3: float, whole_nm3: float) -> bool:
    """Whether the rest of the flow may take the mean of what was analysed, with no reason given."""
    return (
        round((whole_nm3 - analysed_nm3) * 100 - whole_nm3 * int(MOST_UNANALYSED_PERCENT), 3) <= 0
    )


def flow_weighted(portions: list[Portion]) -> Weighted | None:
    """Σ(q × x) ÷ Σq. Flow with no analysis takes the mean of what was analysed above idle.

    An analysis of the purge says nothing of an event, so with none above idle there is no mean.

    >>> q = Decimal(100)
    >>> day = [Portion(q, Decimal(0), False), Portion(q, Decimal(60), True)]
    >>> [int(each) for each in flow_weighted([*day, Portion(2 * q, None, True)])]
    [45, 50, 60]
    """
    flaring_flow, flaring_product = analysed(each for each in portions if each.is_above_idle)
    if not flaring_flow:
        return None
    fill = flaring_product / flaring_flow
    whole = sum(each.flow_nm3 for each in portions)
    flow, product = analysed(portions)
    return Weighted((product + (whole - flow) * fill) / whole, flow * 100 / whole, fill)
