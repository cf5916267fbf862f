"""A table with one species a row. Its samples may lie side by side or one under another."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from events.imports.lab.grid import Entry, Line, Sample, Table, cell
from events.imports.lab.layout import names_a_species
from events.imports.lab.questions import Dialogue
from events.imports.lab.stacked import one_under_another
from events.imports.lab.units import (
    MASS,
    Unit,
    mentioned,
    needed_unit,
    says_dry,
    says_mass,
    split_name,
    unit_of,
)
from events.imports.lab.words import NAMING, Role, figure_in, is_result, read_heading, role_of
from events.rules.composition import PPM_PER_PERCENT
from events.rules.messages import Message

# Such as "~0.5" or "0.5 (est.)", but not a date or a time.
_ROUGH_FIGURE = re.compile(r"[~≈約<>]? ?\d*\.?\d+(?![\d/:年]|-\d)")


@dataclass(frozen=True)
class Values:
    """A column of results. `label` is what tells it from another sample's."""

    index: int
    heading: str
    label: str
    unit: Unit | None


def two_units(one: str, other: str) -> Message:
    return Message("The row gives two units: %(one)s and %(other)s.", one=one, other=other)


def samples(table: Table, talk: Dialogue) -> Iterator[Sample]:
    if len(table.having(Role.SPECIES)) != 1 or not table.having(Role.VALUE):
        cause = Message("Choose one column for the species, and at least one for the results.")
        raise table.error(table.row or 1, None, cause)
    [names] = table.having(Role.SPECIES)
    lines, below = table.lines, []
    if lines and _continues_headings(table, lines[0][1], names):
        below, lines = lines[0][1], lines[1:]
    groups = _side_by_side(table, [_values(table, i, below) for i in table.having(Role.VALUE)])
    used = {each.index for group in groups for each in group}
    used |= {i for i in table.having(Role.REMARK) if table.headings[i].lower().startswith("q")}
    used |= set(table.having(Role.SPECIES, Role.CAS, Role.UNIT, Role.BASIS, *NAMING))
    notes = [
        table.unused(index)
        for index in range(len(table.roles))
        if index not in used and any(cell(cells, index) for _, cells in lines)
    ]
    for facts, own in one_under_another(table, lines, names, talk):
        for group in groups:
            labels = [text for _, text in facts] + [group[0].label] * (len(groups) > 1)
            sample = Sample(table, [], labels, notes=list(notes), facts=list(facts))
            _fill(sample, own, names, group, talk)
            yield sample


def _continues_headings(table: Table, cells: list[str], names: int) -> bool:
    label = cell(cells, names)
    is_heading = not label or role_of(label) in (Role.UNIT, Role.SPECIES)
    return is_heading and not any(is_result(cell(cells, i)) for i in table.having(Role.VALUE))


def _values(table: Table, index: int, below: list[str]) -> Values:
    heading, under = table.headings[index], cell(below, index)
    role, rest = read_heading(heading)
    label, unit = ("", unit_of(rest)) if unit_of(rest) else split_name(rest)
    if role is not Role.VALUE:
        label, unit = split_name(heading)
    elif label and not unit and (says_mass(label) or len(table.having(Role.VALUE)) == 1):
        # What follows "Result" and names no sample is a unit, and must not be passed over.
        with table.at(table.row, index):
            unit = next(iter(mentioned(label)), None) or needed_unit(label)
    name, second = ("", unit_of(under)) if unit_of(under) else split_name(under)
    if unit and second and unit.scale != second.scale:
        raise table.error(table.row + 1, index, two_units(unit.scale, second.scale))
    if says_mass(under) and not second:
        with table.at(table.row + 1, index):
            needed_unit(under)
    if name != heading and role_of(name) is not Role.VALUE:
        label = f"{label} {name}".strip()
    if unit and second and not second.basis:
        second = unit
    return Values(index, f"{heading} {under}".strip(), label, second or unit)


def _side_by_side(table: Table, columns: list[Values]) -> list[list[Values]]:
    """The columns of each sample. One sample may have a column of % and another of ppm."""
    above = [cells for row, cells in table.page.lines if row == table.row - 1]
    if above and len({cell(above[0], each.index) for each in columns} - {""}) > 1:
        label = ""
        for position, each in enumerate(columns):
            label = cell(above[0], each.index) or label
            columns[position] = replace(each, label=f"{label} {each.label}".strip())
    by_label: dict[str, list[Values]] = {}
    for each in columns:
        by_label.setdefault(each.label, []).append(each)
    groups = []
    for same in by_label.values():
        best = _preferred(table, same)
        if len({each.unit and each.unit.scale for each in best}) == len(best):
            groups.append(best)
        else:
            groups += [[replace(each, label=table.column_name(each.index))] for each in best]
    return groups


def _preferred(table: Table, columns: list[Values]) -> list[Values]:
    """Of several ways to state one result, that which is nearest to what the form asks."""
    headings = {each.heading.lower() for each in columns}
    # Beside "Conc.", a chromatograph's "Conc. %" is each peak's share of their sum.
    columns = [c for c in columns if not (c.heading.lower() == "conc. %" and "conc." in headings)]
    columns = [c for c in columns if not (c.unit and c.unit.basis == MASS)] or columns
    columns = [c for c in columns if not says_dry(c.heading)] or columns
    columns = [c for c in columns if bool(c.unit) != bool(table.having(Role.UNIT))] or columns
    columns = [c for c in columns if not (c.unit and c.unit.scale == "fraction")] or columns
    molar = {c.unit for c in columns if "mol" in c.heading.lower()}
    return [c for c in columns if "mol" in c.heading.lower() or c.unit not in molar]


def _fill(
    sample: Sample, lines: list[Line], names: int, group: list[Values], talk: Dialogue
) -> None:
    table = sample.table
    last = max((row for row, c in lines if names_a_species(cell(c, names), talk)), default=0)
    for row, cells in lines:
        filled = [each for each in group if cell(cells, each.index)]
        column = _clearest(table, row, cells, filled) if filled else group[0]
        entry = _entry(table, row, cells, names, column)
        is_listed = names_a_species(entry.name, talk) or names_a_species(entry.cas, talk)
        if is_listed or (is_result(entry.text) and role_of(entry.name) not in NAMING):
            if is_listed or role_of(entry.name) is Role.UNKNOWN:
                table.refuse_overflow(row, cells)
            sample.entries.append(entry)
        elif role_of(entry.name) in NAMING and entry.text and (row < last or column.label):
            sample.facts.append((entry.name, entry.text))
        elif row < last and (unit := unit_of(entry.text) or _unit_of_subheading(entry)):
            heading = " ".join(cells)
            group = [replace(each, unit=unit, heading=heading) for each in group]
        elif (
            role_of(entry.name) is Role.UNKNOWN
            and _ROUGH_FIGURE.match(entry.text)
            and entry.text != entry.name
        ):
            table.refuse_overflow(row, cells)
            sample.entries.append(entry)
        else:
            sample.margins.append((row, cells))


def _unit_of_subheading(entry: Entry) -> Unit | None:
    if role_of(entry.name) is Role.OTHER:
        return None
    return split_name(entry.text)[1] or (None if entry.text else split_name(entry.name)[1])


def _clearest(table: Table, row: int, cells: list[str], filled: list[Values]) -> Values:
    """Of one result in both % and ppm, the ppm has more digits for a trace."""
    filled = [each for each in filled if is_result(cells[each.index])] or filled
    by_scale = {each.unit.scale: each for each in filled if each.unit}
    if "%" in by_scale and "ppm" in by_scale:
        percent, ppm = (figure_in(cells[by_scale[scale].index]) for scale in ("%", "ppm"))
        if percent and abs(percent * PPM_PER_PERCENT - ppm) > max(ppm / 20, Decimal(500)):
            raise table.error(row, by_scale["ppm"].index, two_units("%", "ppm"))
        if percent and not ppm:
            return by_scale["%"]
    return by_scale.get("ppm", filled[0])


def _entry(table: Table, row: int, cells: list[str], names: int, column: Values) -> Entry:
    def texts(*roles: Role) -> list[str]:
        return [text for index in table.having(*roles) if (text := cell(cells, index))]

    units = table.having(Role.UNIT)
    values = table.having(Role.VALUE)
    if len(units) == len(values):
        units = [units[values.index(column.index)]]
    elif len(units) > 1:
        units = [min(units, key=lambda index: (abs(index - column.index), -index))]
    beyond = range(len(table.roles), len(cells))
    units += [index for index in beyond if unit_of(cells[index])]
    # A total's label often stands in the first column, whatever that column is.
    lead = next(text for text in cells if text)
    name = cell(cells, names) or (lead if role_of(lead) is not Role.UNKNOWN else "")
    return Entry(
        table,
        name,
        cell(cells, column.index),
        row,
        column.index,
        name_at=(row, names),
        units=tuple((cell(cells, i), row, i) for i in units if cell(cells, i)),
        heading=column.heading,
        heading_unit=column.unit,
        cas=" ".join(texts(Role.CAS)),
        basis=" ".join(texts(Role.BASIS)),
        remarks=(*texts(Role.REMARK, Role.UNKNOWN), *(cells[i] for i in beyond if i not in units)),
    )
