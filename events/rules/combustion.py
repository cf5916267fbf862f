"""Art. 5: how lean and how fast the gas may be, and how much steam may go with it."""

import math
from decimal import Decimal

from events.rules import regulation
from events.rules.emissions import mass_kg


def tip_area_m2(diameter_m: Decimal) -> Decimal:
    return Decimal(math.pi) * diameter_m**2 / 4


def velocity_m_s(flow_nm3: Decimal, flaring_minutes: int, tip_area_m2: Decimal) -> Decimal:
    """The mean exit velocity while flaring: Nm³/s ÷ tip area.

    >>> velocity_m_s(Decimal(36000), 60, Decimal("0.5")) == 20
    True
    """
    return flow_nm3 / (flaring_minutes * 60) / tip_area_m2


def vmax_m_s(heating_value: Decimal) -> Decimal:
    """log₁₀ Vmax = (HT + 29.9) ÷ 34.0

    >>> round(vmax_m_s(Decimal(12)), 2), round(vmax_m_s(Decimal(30)), 2)
    (Decimal('17.07'), Decimal('57.78'))
    """
    return 10 ** ((heating_value + Decimal("29.9")) / 34)


def velocity_limit_m_s(assist: str, heating_value: Decimal) -> Decimal:
    if assist == "air":
        return Decimal("8.112") + Decimal("0.615") * heating_value
    if heating_value > regulation.RICH_HEATING_VALUE:
        return regulation.HIGHEST_VELOCITY
    return min(max(regulation.LOW_VELOCITY, vmax_m_s(heating_value)), regulation.HIGHEST_VELOCITY)


def is_rich_enough(assist: str, heating_value: Decimal) -> bool:
    return heating_value >= regulation.LEAST_HEATING_VALUE[assist]


def is_slow_enough(assist: str, heating_value: Decimal, velocity: Decimal) -> bool:
    """An air-assisted flare may reach its limit. The others must stay below theirs."""
    limit = velocity_limit_m_s(assist, heating_value)
    return velocity <= limit if assist == "air" else velocity < limit


def steam_percent(steam_kg: Decimal, flow_nm3: Decimal, molar_mass: Decimal) -> Decimal:
    """Steam's weight against the waste gas's."""
    return steam_kg * 100 / mass_kg(flow_nm3, molar_mass)
