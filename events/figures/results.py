"""Fields 19 to 25 as JSON, in the one shape that the commands and the API give."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from events.documents.wording import say
from events.rules.composition import Component
from events.rules.emissions import Emissions
from events.rules.messages import Message


def results(
    components: Sequence[Component],
    masses: Emissions | None,
    *,
    molar_mass: Decimal | None,
    net_heating_value: Decimal | None,
    warnings: Iterable[Message],
    notes: Iterable[Message],
) -> dict[str, Any]:
    """`masses` is None with no analysis, and so is every figure that needs one."""
    return {
        "molar_mass": molar_mass,
        "net_heating_value": net_heating_value,
        "voc_inlet_kg": masses and masses.voc_inlet_kg,
        "sox_kg": masses and masses.sox_kg,
        "nox_kg": masses and masses.nox_kg,
        "voc_kg": masses and masses.voc_kg,
        "species": masses
        and [
            {"name": row.species.label, "kg": kg}
            for row, kg in zip(components, masses.species_kg, strict=True)
        ],
        "warnings": [say(warning) for warning in warnings],
        "notes": [say(note) for note in notes],
    }
