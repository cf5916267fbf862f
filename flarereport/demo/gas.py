"""The simulated gas: purge nitrogen, mixed with as much process gas as is flowing."""

from decimal import Decimal
from random import Random

from events.rules import emissions
from events.rules.composition import Component
from events.rules.species import BUILT_IN

# Percent by volume. The rest is nitrogen.
PROCESS_GAS = {
    "hydrogen": 24,
    "methane": 26,
    "ethane": 2.5,
    "ethylene": 9,
    "propane": 1.2,
    "propylene": 4,
    "c4": 1.3,
}
SULFUR_PPM = 35
STEAM_SHARE = 0.3  # Of the gas's weight
COOLING_STEAM_KG_PER_HOUR = 12

_PURE = {
    key: [Component(BUILT_IN[key], "%", "", Decimal(100))] for key in (*PROCESS_GAS, "nitrogen")
}
_HEAT = {key: float(emissions.net_heating_value(pure) or 0) for key, pure in _PURE.items()}
_MASS = {key: float(BUILT_IN[key].molar_mass) for key in _PURE}
_KMOL_PER_NM3 = float(emissions.mass_kg(Decimal(1), Decimal(1)))


def measure(
    purge: float, surge: float, random: Random
) -> tuple[dict[str, float], dict[str, float]]:
    """What the analyser reads, and what the flare's other instruments do, at these Nm³/hr."""

    def noise(spread: float) -> float:
        return 1 + spread * (2 * random.random() - 1)

    # A little process gas always leaks past the relief valves.
    share = (surge + 0.02 * purge) / (surge + purge) if surge + purge else 0
    percents = {key: share * percent * noise(0.06) for key, percent in PROCESS_GAS.items()}
    percents["nitrogen"] = 100 - sum(percents.values())
    molar_mass = sum(_MASS[key] * x for key, x in percents.items()) / 100
    analysis = percents | {
        "heating-value": sum(_HEAT[key] * x for key, x in percents.items()) / 100,
        "molar-mass": molar_mass,
        "sulfur": share * SULFUR_PPM * noise(0.2),
    }
    steam = COOLING_STEAM_KG_PER_HOUR + STEAM_SHARE * surge * molar_mass * _KMOL_PER_NM3
    return analysis, {
        "steam": steam * noise(0.1),
        "pilot-temperature": (640 + 120 * share) * noise(0.03),
        "seal-pressure": (45 + surge**0.5 * 2) * noise(0.05),
    }
