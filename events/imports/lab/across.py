"""A table with one species a column and one sample a row, as analysers export it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from events.imports.lab.grid import Entry, Line, Sample, Table, cell
from events.imports.lab.units import says_mass, split_cell, split_name, unit_of
from events.imports.lab.words import NAMING, PROPERTIES, Role, figure_in, is_result, role_of
from events.rules.messages import Message
from events.rules.parsing import excerpt, narrow

_SIGN = re.compile(r"[<>≤≥≦≧]=?|U")
WHOLE = Decimal("0.1")


def samples(table: Table) -> Iterator[Sample]:
    values = table.having(Role.VALUE)
    units: Line = (0, [])
    found: list[Sample] = []
    margins: list[Line] = []
    for row, cells in table.lines:
        texts = [cell(cells, index) for index in values]
        # Such as a row of detection limits, or a telephone number under the table.
        label = "" if 0 in values and is_result(cells[0]) else cells[0]
        is_aside = role_of(label) in (Role.OTHER, Role.TOTAL) and not any(map(str.isdigit, label))
        if any(map(is_result, texts)) and not is_aside:
            table.refuse_overflow(row, cells)
            found.append(_sample(table, row, cells, units))
        elif not found and any(unit_of(text) or says_mass(text) for text in texts):
            units = (row, cells)
        else:
            margins.append((row, cells))
    for sample in found:
        sample.margins = list(margins)
        yield sample


def _sample(table: Table, row: int, cells: list[str], units: Line) -> Sample:
    def texts(*roles: Role) -> list[str]:
        return [text for index in table.having(*roles) if (text := cell(cells, index))]

    read = table.having(Role.VALUE, Role.TOTAL, *PROPERTIES)
    own_unit = [(cell(cells, index), row, index) for index in table.having(Role.UNIT)]
    signs = _signs(table, row, cells)
    entries = []
    for index in read:
        stated = [(cell(units[1], index), units[0], index), *own_unit]
        entry = Entry(
            table,
            table.headings[index] or table.column_name(index),
            cell(cells, index),
            row,
            index,
            name_at=(table.row, index),
            units=tuple(each for each in stated if each[0]),
            basis=" ".join(texts(Role.BASIS)),
            remarks=tuple(signs.get(index, ())),
        )
        entries.append(entry)
    entries = _with_evident_units(entries)
    unused = table.having(Role.OTHER, Role.UNKNOWN, Role.REMARK, Role.CAS)
    return Sample(
        table,
        entries,
        labels=texts(*NAMING) or texts(Role.UNKNOWN),
        notes=[table.unused(index) for index in unused if cell(cells, index)],
        facts=[(table.headings[i], cell(cells, i)) for i in table.having(*NAMING)]
        + [("", text) for text in texts(Role.REMARK, Role.UNKNOWN)],
    )


def _with_evident_units(entries: list[Entry]) -> list[Entry]:
    """One heading with no unit among headings in % is in % too, if that makes the total 100."""
    results = [e for e in entries if e.table.roles[e.column] is Role.VALUE and is_result(e.text)]
    units = {e.column: split_name(e.name)[1] or split_cell(e.text)[1] for e in results}
    bare = [entry for entry in results if not units[entry.column] and not entry.units]
    percents = [e for e in results if (unit := units[e.column]) and unit.scale == "%"]
    if len(bare) != 1 or not percents:
        return entries
    lacking = 100 - sum(figure_in(entry.text) for entry in percents)
    if abs(lacking - figure_in(bare[0].text)) <= WHOLE < lacking:
        unit = units[percents[0].column]
        return [replace(e, heading_unit=unit) if e is bare[0] else e for e in entries]
    return entries


def _signs(table: Table, row: int, cells: list[str]) -> dict[int, list[str]]:
    """A sign in a column of its own goes with the result that it is headed for, or next to."""
    values, found = table.having(Role.VALUE), {}
    for index in table.having(Role.REMARK, Role.UNKNOWN):
        if _SIGN.fullmatch(sign := narrow(cell(cells, index))):
            beside = [each for each in values if abs(each - index) == 1]
            word = re.split(r"[ _(]", table.headings[index])[0]
            owners = [e for e in beside if split_name(table.headings[e])[0] == word] or beside
            if len(owners) != 1:
                cause = Message(
                    "It is not clear which result “%(sign)s” belongs to. Write it in that "
                    "result's cell.",
                    sign=excerpt(sign),
                )
                raise table.error(row, index, cause)
            found[owners[0]] = [sign]
    return found
