"""A lab's table with one column for each species, as analysers export it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from events.imports.results import (
    BASIS,
    UNIT,
    Result,
    concentration,
    refuse_mass_title,
    split_name,
    two_units,
)
from events.imports.units import is_unit, parse_unit, split_concentration
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.rules.species import Catalogue, Species
from events.tables.grids import Sheet
from events.tables.headers import Column, fold_heading, top_rows
from events.tables.table import Row, Table

_TOTALS = ("total", "sum", "合計", "總計", "總和")


def columns(sheets: Sequence[Sheet], catalogue: Catalogue) -> tuple[Column, ...]:
    """What to ask `find_table` for, if some row names at least two species."""
    for sheet in sheets:
        for cells in top_rows(sheet):
            named = {_named(cell, catalogue): cell for cell in cells if 0 < len(cell) <= 100}
            named.pop(None, None)
            if len(named) > 1:
                return (*(Column(cell, (cell,)) for cell in named.values()), UNIT, BASIS)
    return ()


def _named(heading: str, catalogue: Catalogue) -> Species | None:
    try:
        return catalogue.find(split_name(heading)[0])
    except BadInput:  # A mass basis, which `results` refuses with its place.
        return catalogue.find(heading.partition("(")[0])


def results(table: Table, catalogue: Catalogue) -> Iterator[Result]:
    refuse_mass_title(table)
    described = {table.index.get(column.key) for column in (UNIT, BASIS)}
    keys = {str(i): i for i, text in enumerate(table.headings) if text and i not in described}
    table.index |= keys
    header = Row(table, table.header.number, table.headings)
    known = [key for key in keys if _named(header.text(key), catalogue)]
    units, sample = _units_and_sample(table, known)
    for key, index in keys.items():
        if key not in known and not _holds_a_species(key, header, units, sample):
            note = Message("Column %(column)s was not used.", column=excerpt(header.text(key)))
            table.note(("column", index), note)
            continue
        spelling, unit = header.parse(key, split_name)
        if units and (below := units.optional(key, parse_unit)):
            if unit not in (None, below):
                raise units.error(key, two_units(str(unit), below))
            unit = below
        text, unit = concentration(sample, key, unit, None)
        yield Result(spelling, catalogue.find(spelling), unit, text, header.number, index)


def _units_and_sample(table: Table, known: list[str]) -> tuple[Row | None, Row]:
    rows = list(islice(table, 3))
    is_units = rows and any(_is_bare_unit(rows[0].text(key)) for key in known)
    units = rows.pop(0) if is_units else None
    if not rows:
        raise table.error(table.header.number, None, Message("The table holds no concentrations."))
    if len(rows) > 1:
        cause = Message(
            "This is a second row of results. A report takes one analysis: keep the headings and "
            "this event's row."
        )
        raise table.error(rows[1].number, None, cause)
    return units, rows[0]


def _is_bare_unit(text: str) -> bool:
    return is_unit(text) and not text[0].isdigit()


def _holds_a_species(key: str, header: Row, units: Row | None, sample: Row) -> bool:
    """An unknown column is a species if it holds a concentration, unlike a sample's name."""
    with suppress(BadInput):
        spelling, unit = split_name(header.text(key))
        cell_unit = split_concentration(sample.text(key))[1]
        has_unit = unit or cell_unit or sample.text("unit") or (units and is_unit(units.text(key)))
        return bool(has_unit) and fold_heading(spelling) not in _TOTALS
    return False
