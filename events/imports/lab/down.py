"""A table with one species a row. Its samples may lie side by side or one under another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from events.imports.lab.grid import Entry, Line, Sample, Table, cell
from events.imports.lab.layout import names_a_species
from events.imports.lab.questions import Dialogue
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
from events.imports.lab.words import NAMING, Role, is_result, read_heading, role_of
from events.rules.messages import Message
from events.rules.species import fold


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
    for facts, own in _one_under_another(table, lines, names, talk):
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


def _one_under_another(
    table: Table, lines: list[Line], names: int, talk: Dialogue
) -> list[tuple[list[tuple[str, str]], list[Line]]]:
    """The rows of each sample, with what its naming columns say."""
    naming = table.having(*NAMING)
    listed = {row for row, cells in lines if names_a_species(cell(cells, names), talk)}

    def grouped(indexes: list[int]) -> dict[tuple[str, ...], list[Line]]:
        groups: dict[tuple[str, ...], list[Line]] = {}
        key, loose = ("",) * len(indexes), []
        for row, cells in lines:
            if row in listed or any(is_result(cell(cells, i)) for i in table.having(Role.VALUE)):
                # A sample is often named on its first row only.
                key = tuple(cell(cells, i) or last for i, last in zip(indexes, key, strict=True))
                groups.setdefault(key, []).append((row, cells))
            else:
                loose.append((row, cells))
        return {key: sorted(own + loose) for key, own in groups.items()}

    def repeats(groups: dict[tuple[str, ...], list[Line]]) -> int:
        spelled = [[fold(c[names]) for row, c in own if row in listed] for own in groups.values()]
        return sum(len(each) - len(set(each)) for each in spelled)

    def facts(indexes: list[int], key: tuple[str, ...]) -> list[tuple[str, str]]:
        return [(table.headings[i], text) for i, text in zip(indexes, key, strict=True) if text]

    if together := repeats(grouped([])):
        for indexes in (naming, *([*naming, i] for i in table.having(Role.UNKNOWN, Role.OTHER))):
            groups = grouped(indexes)
            if repeats(groups) < together and 2 * len(groups) <= len(listed):
                return [(facts(indexes, key), own) for key, own in groups.items()]
    return [(facts(naming, next(iter(grouped(naming)), ("",) * len(naming))), lines)]


def _fill(
    sample: Sample, lines: list[Line], names: int, group: list[Values], talk: Dialogue
) -> None:
    table = sample.table
    last = max((row for row, c in lines if names_a_species(cell(c, names), talk)), default=0)
    for row, cells in lines:
        filled = [each for each in group if cell(cells, each.index)]
        column = _clearest(cells, filled) if filled else group[0]
        entry = _entry(table, row, cells, names, column)
        is_listed = names_a_species(entry.name, talk) or names_a_species(entry.cas, talk)
        if is_listed or (is_result(entry.text) and role_of(entry.name) not in NAMING):
            table.refuse_overflow(row, cells)
            sample.entries.append(entry)
        elif role_of(entry.name) in NAMING and entry.text and (row < last or column.label):
            sample.facts.append((entry.name, entry.text))
        elif row < last and (unit := unit_of(entry.text) or _unit_of_subheading(entry)):
            heading = " ".join(cells)
            group = [replace(each, unit=unit, heading=heading) for each in group]
        elif len(table.roles) < len(cells) and any(map(is_result, cells)) and row < last:
            table.refuse_overflow(row, cells)
        elif entry.text[:1].isdigit() and row < last and role_of(entry.name) is Role.UNKNOWN:
            sample.entries.append(entry)
        else:
            sample.margins.append((row, cells))


def _unit_of_subheading(entry: Entry) -> Unit | None:
    if role_of(entry.name) is Role.OTHER:
        return None
    return split_name(entry.text)[1] or (None if entry.text else split_name(entry.name)[1])


def _clearest(cells: list[str], filled: list[Values]) -> Values:
    """Of one result in both % and ppm, the ppm has more digits for a trace."""
    filled = [each for each in filled if is_result(cells[each.index])] or filled
    in_ppm = [each for each in filled if each.unit and each.unit.scale == "ppm"]
    return (in_ppm or filled)[0]


def _entry(table: Table, row: int, cells: list[str], names: int, column: Values) -> Entry:
    def texts(*roles: Role) -> list[str]:
        return [text for index in table.having(*roles) if (text := cell(cells, index))]

    units = table.having(Role.UNIT)
    if len(units) > 1:
        units = [min(units, key=lambda index: (abs(index - column.index), -index))]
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
        remarks=tuple(texts(Role.REMARK, Role.UNKNOWN)),
    )
