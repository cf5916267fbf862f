from events.rules.composition import Component
from events.rules.species import Catalogue

# A made-up cracker gas. docs/calculations.md works it through.
EXAMPLE = {
    "H2": "18",
    "O2": "0.2",
    "N2": "22",
    "CO2": "0.8",
    "C1": "25",
    "C2": "6",
    "C2=": "14",
    "C3": "2.5",
    "C3=": "7",
    "C4's": "3",
    "C5's": "1",
    "C6+": "0.485",
    "H2S": "150",
}


def gas(concentrations):
    """H2S and NH3 are in ppm, the rest in %."""
    return [
        Component(Catalogue().find(name), "ppm" if name in ("H2S", "NH3") else "%", str(text))
        for name, text in concentrations.items()
    ]
