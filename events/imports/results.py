"""A lab's result for one species, whichever way its table runs."""

import re
from typing import NamedTuple

from events.imports.units import (
    known_unit,
    parse_unit,
    ppb_as_ppm,
    refuse_mass_basis,
    split_concentration,
)
from events.rules.composition import PARTS, Component, total_percent
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow, parse_concentration
from events.rules.printing import exact
from events.rules.species import Catalogue, Species, fold
from events.tables.headers import Column
from events.tables.table import Row, Table

UNIT = Column(
    "unit", ("單位", "unit", "units", "濃度單位", "concentration unit", "uom"), required=False
)
BASIS = Column("basis", ("基準", "basis"), required=False)

_NOT_MEASURED = {"-", "--", "—", "n/a", "na", "未測", "未檢測", "未分析"}
_DRY = re.compile(r"乾基|\bdry\b", re.IGNORECASE)
_NAME_AND_UNIT = (
    re.compile(r"(.+?) ?[(\[,]([^()\[\],]+)[)\]]?"),
    re.compile(r"(.+?)[ _]?((?:vol|mol)? ?%|pp[mb]v?)", re.IGNORECASE),
)


class Result(NamedTuple):
    """`row` and `column` are where the species is named. `species` is None if it is unknown."""

    spelling: str
    species: Species | None
    unit: str
    text: str
    row: int
    column: int


def combine(
    table: Table, catalogue: Catalogue, species: Species, results: list[Result]
) -> Component:
    """Results that the plant mapped to one species are added. Any other repeat is refused."""
    seen: dict[str, Result] = {}
    for result in results:
        remembered = catalogue.is_remembered(result.spelling)
        first = seen.setdefault(fold(result.spelling) if remembered else "", result)
        if first is not result:
            cause = Message(
                "%(species)s is already in row %(row)s.", species=species.label, row=first.row
            )
            raise table.error(result.row, result.column, cause)
        if remembered:
            note = Message(
                "“%(spelling)s” was read as %(species)s, a spelling remembered for this plant.",
                spelling=excerpt(result.spelling),
                species=species.label,
            )
            table.note(("remembered", result.spelling), note)
    given = [result for result in results if result.text] or results[:1]
    parts = [Component(species, result.unit, result.text) for result in given]
    if len(parts) == 1:
        return parts[0]
    unit = "%" if any(part.unit == "%" for part in parts) else "ppm"
    total = total_percent(parts) * PARTS[unit] / 100
    whole = Component(species, unit, exact(total)) if total else parts[0]
    note = Message(
        "Added together as %(species)s: %(parts)s = %(total)s.",
        species=species.label,
        parts=" + ".join(f"{excerpt(each.spelling)} {each.text} {each.unit}" for each in given),
        total=f"{whole.text} {whole.unit}",
    )
    table.note(("added", species.key), note)
    return whole


def split_name(text: str) -> tuple[str, str | None]:
    """Labs that list everything else in % write "H2S (ppm)"."""
    refuse_mass_basis(text)
    for pattern in _NAME_AND_UNIT:
        parts = pattern.fullmatch(narrow(text[:200]))
        if parts and (unit := known_unit(parts[2])):
            return parts[1], unit
    return text, None


def refuse_mass_title(table: Table) -> None:
    """A line above the header may state the basis of the whole table."""
    for number, cells in enumerate(table.header.above, 1):
        with table.at(number, None):
            refuse_mass_basis(" ".join(cells))


def two_units(one: str, other: str) -> Message:
    return Message("The row gives two units: %(one)s and %(other)s.", one=one, other=other)


def concentration(
    row: Row, key: str, name_unit: str | None, heading_unit: str | None
) -> tuple[str, str]:
    """The figure as typed, and % or ppm. A row's own unit comes before the heading's."""
    row.optional("basis", _check_basis)
    typed = row.text(key)
    if not typed or narrow(typed).lower() in _NOT_MEASURED:
        if typed:
            note = Message(
                "Row %(row)s: “%(value)s” was read as not measured.", row=row.number, value=typed
            )
            row.table.note(("blank", row.number, key), note)
        unit = known_unit(row.text("unit")) or name_unit or heading_unit or "%"
        return "", "%" if unit == "%" else "ppm"
    figure, cell_unit = row.parse(key, split_concentration)
    units = sorted(filter(None, {cell_unit, name_unit, row.optional("unit", parse_unit)}))
    if len(units) > 1:
        raise row.error(key, two_units(units[0], units[1]))
    if not units and not heading_unit:
        cause = Message(
            "“%(value)s” has no unit. Give %% or ppm in a unit column, the heading or the cell.",
            value=excerpt(typed),
        )
        raise row.error(key, cause)
    unit = units[0] if units else str(heading_unit)
    if heading_unit and unit != heading_unit:
        note = Message(
            "Row %(row)s was read in its own unit, %(unit)s, not the heading's.",
            row=row.number,
            unit=unit,
        )
        row.table.note(("unit", row.number), note)
    if unit == "ppb":
        return row.parse(key, lambda _: _in_ppm(figure)), "ppm"
    return figure, unit


def _in_ppm(figure_ppb: str) -> str:
    figure = ppb_as_ppm(figure_ppb)
    parse_concentration(figure)
    return figure


def _check_basis(text: str) -> None:
    refuse_mass_basis(text)
    refuse_mass_basis(f"{text}%")
    if _DRY.search(text):
        raise BadInput("This is a dry basis. The form needs concentrations on a wet basis.")
