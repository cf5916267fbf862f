"""Fields 19 to 25 as text, for a command that is run without --json."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from events.rules.printing import figure


def figure_line(value: Decimal | None, label: str) -> str:
    return f"{'-' if value is None else figure(value):>14}  {label}"


def result_lines(result: dict[str, Any]) -> Iterator[str]:
    """Of what events.figures.results gives."""
    if result["species"]:
        yield _("Inlet mass of each species (kg/day)")
        yield from (figure_line(row["kg"], row["name"]) for row in result["species"])
    yield _("Figures for the form")
    yield figure_line(result["voc_inlet_kg"], _("19 Total inlet VOCs (kg/day)"))
    yield figure_line(result["net_heating_value"], _("20 Net heating value (MJ/Nm³)"))
    yield figure_line(result["molar_mass"], _("22 Molar mass (kg/kmol)"))
    yield figure_line(result["sox_kg"], _("23 SOx (kg/day)"))
    yield figure_line(result["nox_kg"], _("24 NOx (kg/day)"))
    yield figure_line(result["voc_kg"], _("25 VOCs (kg/day)"))
    yield from (f"! {sentence}" for sentence in (*result["warnings"], *result["notes"]))
