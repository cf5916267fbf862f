"""Finding a sheet's tables, however far down, and proposing a role for each column."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, zip_longest

from events.imports.lab.grid import Line, Page, Table, cell
from events.imports.lab.questions import Dialogue, column_key
from events.imports.lab.units import split_name, unit_of, without_moisture
from events.imports.lab.words import Role, is_result, role_of

# A sample's number, or normalised results where the file has no others.
_COULD_BE_RESULTS = re.compile(r"^(?!.*(?:area|height|面積)).*(?:\d|norm|歸一|正規)", re.IGNORECASE)
_SECTION = re.compile(r"\[[^\]]+\]")


def tables(page: Page, talk: Dialogue) -> list[Table]:
    """Tables with a heading for their species or, failing those, whatever names species."""
    headed = [table for table in _headed(page, talk) if _holds_results(table, talk)]
    if titled := [table for table in headed if is_titled(table)]:
        # An instrument lists its peaks, and then the same figures by compound.
        headed = [table for table in titled if not _lists_peaks(table)] or titled
    found = headed or list(_across(page, talk)) or list(_unheaded(page, talk))
    return [_as_answered(table, talk) for table in found]


def is_titled(table: Table) -> bool:
    """Whether a heading says outright which column holds the results."""
    return not table.is_across and Role.VALUE in map(role_of, table.headings)


def names_a_species(text: str, talk: Dialogue) -> bool:
    return 0 < len(text) <= 100 and bool(talk.species(split_name(without_moisture(text))[0]))


def _as_answered(table: Table, talk: Dialogue) -> Table:
    given = [talk.answers.get(column_key(*each), "") for each in enumerate(table.headings)]
    if (wanted := talk.answers.get("results")) and wanted in table.headings and not table.is_across:
        roles: list[Role] = [Role.OTHER if each is Role.VALUE else each for each in table.roles]
        roles[table.headings.index(wanted)] = Role.VALUE
        return replace(table, roles=roles)
    roles = [
        Role(answer) if answer in list(Role) else proposed
        for answer, proposed in zip(given, table.roles, strict=True)
    ]
    return replace(table, roles=roles)


def _is_header(cells: list[str], talk: Dialogue) -> bool:
    roles = [role_of(text) for text in cells if text]
    if len(set(filter(None, cells))) < 2 or not {Role.SPECIES, Role.CAS} & set(roles):
        return False
    return not any(names_a_species(text, talk) for text in cells)


def _headed(page: Page, talk: Dialogue) -> Iterator[Table]:
    starts = [i for i, (_, cells) in enumerate(page.lines) if _is_header(cells, talk)]
    for start, end in pairwise([*starts, len(page.lines)]):
        row, headings = page.lines[start]
        yield from _down(page, row, headings, _to_next_section(page.lines[start + 1 : end]), talk)


def _to_next_section(lines: list[Line]) -> list[Line]:
    ends = (i for i, (_, cells) in enumerate(lines) if _SECTION.fullmatch("".join(cells)))
    return lines[: next(ends, len(lines))]


def _down(
    page: Page, row: int, headings: list[str], lines: list[Line], talk: Dialogue
) -> Iterator[Table]:
    """One table or, where a long list is printed in two halves, one for each."""
    if not page.sheet.is_text or not row:
        width = max(len(cells) for _, cells in [(row, headings), *lines])
        headings = headings + [""] * (width - len(headings))
    roles = [_role(heading, [cell(c, i) for _, c in lines]) for i, heading in enumerate(headings)]
    known = Counter(
        index
        for _, cells in lines[:400]
        for index, text in enumerate(cells[: len(roles)])
        if roles[index] in (Role.SPECIES, Role.CAS, Role.UNKNOWN) and names_a_species(text, talk)
    )
    named = [i for i, role in enumerate(roles) if role is Role.SPECIES]
    if not any(known[index] for index in named):
        named = [i for i in known if roles[i] is not Role.CAS] or named or list(known)
    halves = [
        after
        for before, after in pairwise(named)
        if headings[after] in [headings[i] for i in named if i < after]
        and Role.VALUE in roles[before:after]
    ]
    for first, end in pairwise([0, *halves, len(roles)]):
        if own := [index for index in named if first <= index < end]:
            half = [role if first <= i < end else Role.OTHER for i, role in enumerate(roles)]
            half = [Role.OTHER if i in own else role for i, role in enumerate(half)]
            half[max(own, key=known.__getitem__)] = Role.SPECIES
            yield _with_values(Table(page, row, headings, half, lines), talk)


def _role(heading: str, texts: list[str]) -> Role:
    role, filled = role_of(heading), [text for text in texts if text]
    if role is Role.UNKNOWN and len(filled) < 2 * sum(bool(unit_of(text)) for text in filled):
        return Role.UNIT
    return role


def _with_values(table: Table, talk: Dialogue) -> Table:
    """Where no heading says "result", the columns of figures are samples side by side."""
    if table.having(Role.VALUE):
        return table
    [names] = table.having(Role.SPECIES)
    rows = [cells for _, cells in table.lines if names_a_species(cell(cells, names), talk)]
    roles = list(table.roles)
    for index in table.having(Role.UNKNOWN, Role.SAMPLE) + table.having(Role.OTHER):
        heading = table.headings[index]
        could_be = roles[index] is not Role.OTHER or _COULD_BE_RESULTS.search(heading)
        if roles[index] is Role.OTHER and Role.VALUE in roles and not re.search(r"\d", heading):
            continue
        if could_be and index > names and any(is_result(cell(cells, index)) for cells in rows):
            roles[index] = Role.VALUE
    return replace(table, roles=roles)


def _holds_results(table: Table, talk: Dialogue) -> bool:
    [names] = table.having(Role.SPECIES)
    values, titled = table.having(Role.VALUE), is_titled(table)
    return bool(values) and any(
        names_a_species(cell(cells, names), talk)
        or (titled and any(is_result(cell(cells, index)) for index in values))
        for _, cells in table.lines
    )


def _lists_peaks(table: Table) -> bool:
    return any(heading.lower() == "peak#" for heading in table.headings)


def _across(page: Page, talk: Dialogue) -> Iterator[Table]:
    starts = [i for i, (_, cells) in enumerate(page.lines) if _lists_species(cells, talk)]
    for start, end in pairwise([*starts, len(page.lines)]):
        row, headings = page.lines[start]
        lines = _to_next_section(page.lines[start + 1 : end])
        if not page.sheet.is_text:
            width = max(len(cells) for _, cells in [(row, headings), *lines])
            headings = headings + [""] * (width - len(headings))
        roles = [
            Role.VALUE
            if names_a_species(heading, talk)
            else _role_across(heading, [cell(cells, index) for _, cells in lines], index)
            for index, heading in enumerate(headings)
        ]
        yield Table(page, row, headings, roles, lines, is_across=True)


def _lists_species(cells: list[str], talk: Dialogue) -> bool:
    if any(map(is_result, cells)):
        return False
    names = (split_name(without_moisture(text))[0] for text in cells if 0 < len(text) <= 100)
    return len(set(filter(None, map(talk.species, names)))) > 1


def _role_across(heading: str, texts: list[str], index: int) -> Role:
    role = role_of(heading)
    if role in (Role.SPECIES, Role.VALUE) or not (heading or index):
        return Role.SAMPLE
    return Role.VALUE if role is Role.UNKNOWN and any(map(is_result, texts)) else role


def _unheaded(page: Page, talk: Dialogue) -> Iterator[Table]:
    """Pasted cells often lack their headings, and a lab may have headings of its own."""
    for first, (_, cells) in enumerate(page.lines):
        names = next((i for i, text in enumerate(cells) if names_a_species(text, talk)), None)
        if names is None or not any(map(is_result, cells[names + 1 :])):
            continue
        # The list may open with a name that we do not know.
        start = first
        while start and _is_data(page.lines[start - 1][1], names):
            start -= 1
        row, headings = page.lines[start - 1] if start else (0, [])
        if len(set(filter(None, headings[names + 1 :])) - {cell(headings, names)}) < 1 or (
            role_of(cell(headings, names)) in (Role.SAMPLED, Role.TIME, Role.OTHER)
            and len(headings) < 3
        ):
            row, headings = 0, [""] * len(cells)
        lines = page.lines[start:]
        roles = [
            Role.SPECIES if index == names else _role(heading, [cell(c, index) for _, c in lines])
            for index, (heading, _) in enumerate(zip_longest(headings, cells, fillvalue=""))
        ]
        roles = [Role.OTHER if r is Role.SPECIES and i != names else r for i, r in enumerate(roles)]
        headings = headings + [""] * (len(roles) - len(headings))
        yield _with_values(Table(page, row, headings, roles, lines), talk)
        return


def _is_data(cells: list[str], names: int) -> bool:
    name = cell(cells, names)
    return bool(name) and role_of(name) is Role.UNKNOWN and any(map(is_result, cells[names + 1 :]))
