"""Finding a table's headings, on one row or two, and proposing a role for each column."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from events.imports.mapping import LEAVE_OUT
from events.imports.readings.times import is_clock, is_date, zones_in
from events.imports.readings.units import split_unit
from events.imports.rows.layout import (
    BOTH_ENDS,
    HALF_DAY,
    UNTIL,
    Layout,
    Slot,
    closing_unit,
    unit_in_cell,
)
from events.imports.rows.roles import (
    DAY,
    DURATION,
    END,
    MOMENTS,
    START,
    UNIT,
    ZONE,
    Role,
    moment_heading,
    named,
)
from events.rules.parsing import narrow
from events.tables.grids import Sheet
from events.tables.headers import fold_heading, top_rows

_FIGURE = re.compile(r"[-+]?[\d,.]+|[A-Z]\d{3,}", re.IGNORECASE)
_UNIT_HEADING = re.compile(r"單位|\bunits?\b|uom", re.IGNORECASE)


def find_layout(
    sheet: Sheet, roles: Sequence[Role], chosen: Mapping[str, str], row: int = 0
) -> Layout:
    """`chosen` gives roles by folded heading, and `row` is that of the headings, if known."""
    top, by_key = top_rows(sheet), {role.key: role for role in roles}
    best, best_rank = Layout(sheet, by_key, top, 0, 0, []), None
    forced = [(row - 1, row, [(narrow(cell), "") for cell in top[row - 1]])] if row else []
    for first, last, pairs in forced or _candidates(top):
        slots = [Slot(index, " ".join(filter(None, pair))) for index, pair in enumerate(pairs)]
        layout = Layout(sheet, by_key, top, first, last, slots)
        _read_headings(layout, pairs)
        for slot in slots:
            if key := chosen.get(fold_heading(slot.heading)):
                layout.choose(slot, key)
        # Among rows that name nothing, the widest is the likeliest to be the headings.
        width = 0 if layout.fit[1] else len({slot.heading for slot in slots} - {""})
        rank = layout.fit, last - first == 2 and _belong_together(*top[first:last]), width
        if best_rank is None or rank > best_rank:
            best, best_rank = layout, rank
    if best.fit[1] or len(best.slots) > 1:
        _read_cells(best)
        _infer(best)
        _find_day(best)
    return best


def _candidates(top: list[list[str]]) -> Iterator[tuple[int, int, list[tuple[str, str]]]]:
    worded = [any(map(str.strip, row)) and not any(map(is_value, row)) for row in top]
    for index, row in enumerate(top):
        # Rows of data are not tried, but one heading may well be a number.
        if sum(map(is_value, row)) * 2 < len(set(row) - {""}):
            yield index, index + 1, [(narrow(cell), "") for cell in row]
    for index, row in enumerate(top[:-1]):
        if worded[index] and worded[index + 1] and len(set(row) - {""}) > 1:
            yield index, index + 2, list(_stacked(row, top[index + 1]))


def is_value(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(narrow(cell))) or is_date(cell) or is_clock(cell)


def _stacked(upper: list[str], lower: list[str]) -> Iterator[tuple[str, str]]:
    """Saved as text, a merged heading stands over only the first of its columns."""
    group = ""
    for above, below in zip_longest(map(narrow, upper), map(narrow, lower), fillvalue=""):
        heading = above or (group if below else "")
        group = heading if below and below != above else ""
        yield heading, "" if below == heading else below


def _belong_together(upper: list[str], lower: list[str]) -> bool:
    pairs = [pair for pair in zip(map(narrow, upper), map(narrow, lower), strict=False) if pair[1]]
    return any(above == below for above, below in pairs) or all(
        unit_in_cell(below)
        or below == "%"
        or moment_heading(below)
        or zones_in(below)
        or below[0] in "([-"
        for _, below in pairs
    )


def _readings(upper: str, lower: str) -> tuple[str, ...]:
    if not (upper and lower):
        return (upper or lower,)
    repeats = fold_heading(lower.strip("()[]")) in fold_heading(upper)
    return (upper,) if repeats else (upper + lower, lower, upper)


def _unit_beside(text: str, role: Role) -> str:
    """From the other row of a heading on two."""
    bare = text.strip("()[]")
    if role.measure and role.measure.factor(bare):
        return bare
    return unit_in_cell(closing_unit(text)) or split_unit(text)[1] or unit_in_cell(text)


def _read_headings(layout: Layout, pairs: list[tuple[str, str]]) -> None:
    plain = [role for role in layout.roles.values() if role.key not in MOMENTS]
    for loosely in (False, True):
        roles = [role for role in plain if not layout.having(role.key)]
        for slot in layout.having(""):
            upper, lower = pairs[slot.index]
            for text in _readings(upper, lower):
                if found := named(text, roles, loosely=loosely):
                    slot.role, slot.unit = found[0].key, found[1]
                    if lower and text in (upper, lower) and not slot.unit:
                        slot.unit = _unit_beside(lower if text == upper else upper, found[0])
                    break
    for slot in layout.having(DURATION):
        slot.unit = slot.unit or ("hr" if re.search("(?i)時數|hours", slot.heading) else "")
    if START in layout.roles:
        _read_moments(layout, pairs)


def _read_moments(layout: Layout, pairs: list[tuple[str, str]]) -> None:
    """A bare 日期 or 時 goes with the column before it, or is the start's, then the end's."""
    said = {
        slot.index: found
        for slot in layout.having("")
        if (found := moment_heading(slot.heading) or _sided(pairs[slot.index][1]))
    }
    sides = {side for side, _ in said.values()}
    seen: set[str] = set()
    before = ""
    for slot in layout.slots:
        if slot.index not in said:
            before = before if not slot.heading else ""
            continue
        side, slot.part = said[slot.index]
        word = slot.part or fold_heading(slot.heading)
        is_day = slot.part in ("year", "month", "day") or bool(re.search("日期|date", word))
        if side:
            slot.role = side
        elif word in seen:
            slot.role = END
        elif is_day:
            slot.role = before if slot.part and before else DAY
        elif before or START not in sides:
            slot.role = END if before == END else START
        seen.add("" if side else word)
        before = slot.role if slot.role != DAY else ""
    # 發生時間 beside 開始時間 is some other time.
    for slot in layout.having(START):
        if "發生" in slot.heading and any("開始" in each.heading for each in layout.having(START)):
            slot.role = DAY if "日期" in slot.heading else ""


def _sided(heading: str) -> tuple[str, str] | None:
    found = moment_heading(heading)
    return found if found and found[0] else None


def _read_cells(layout: Layout) -> None:
    """Propose roles for the columns that their headings leave open."""
    width = 0 if layout.sheet.is_text else max(map(len, layout.top[layout.last :]), default=0)
    layout.slots += [Slot(index, "") for index in range(len(layout.slots), width)]
    timed = START in layout.roles
    halves = []
    for before, slot in zip([None, *layout.slots], layout.slots, strict=False):
        if slot.chosen or not (cells := list(filter(None, layout.cells(slot)))):
            continue
        twin = (
            before and before.heading == slot.heading and layout.cells(before) == layout.cells(slot)
        )
        if timed and all(map(HALF_DAY.fullmatch, cells)):
            halves.append(slot)
        elif twin and slot.role not in MOMENTS:
            slot.role = LEAVE_OUT  # One column, merged across two
        elif before and before.role in MOMENTS and not slot.heading and _are_clocks(cells):
            slot.role = before.role
        elif before and _is_length(layout, before, slot):
            slot.role = "" if layout.having(DURATION) else DURATION
            slot.unit, slot.part = closing_unit(slot.heading), ""
        elif slot.role and not (_UNIT_HEADING.search(slot.heading) and unit_in_cell(cells[0])):
            continue
        elif UNIT.key in layout.roles and any(map(unit_in_cell, set(cells))):
            slot.role, slot.unit = UNIT.key, ""
        elif timed and any(zones_in(cell) and not is_date(cell) for cell in set(cells)):
            slot.role = ZONE.key
    if not layout.having(END):
        for slot in layout.having(START):
            if any(map(UNTIL.search, layout.cells(slot))):
                slot.part = BOTH_ENDS
    for slot, side in zip(halves, (START, END) if len(halves) == 2 else (DAY,), strict=False):
        if not _sided(slot.heading):
            slot.role, slot.part = side, ""


def _infer(layout: Layout) -> None:
    """Only where one column fits one role: a choice between two is the person's."""
    fitting = [
        (role.key, slot)
        for role in layout.roles.values()
        if role.wording and not layout.having(role.key)
        for slot in layout.having("")
        if _fits(layout, slot, role)
    ]
    for key, slot in fitting:
        is_single = not layout.roles[key].several
        if sum((is_single and other == key) or rival is slot for other, rival in fitting) == 1:
            slot.role, slot.unit, slot.inferred = key, closing_unit(slot.heading), True


def _fits(layout: Layout, slot: Slot, role: Role) -> bool:
    unit = closing_unit(slot.heading) if role.measure else ""
    if role.measure and not role.measure.factor(unit):
        return False
    name = re.sub(r"[\W_]", "", fold_heading("".join(slot.heading.rsplit(unit or " ", 1))))
    if not re.fullmatch(role.wording, name):
        return False
    cells = set(layout.cells(slot)) - {"", slot.heading}
    return bool(cells) and all(re.fullmatch(role.looks, cell, re.IGNORECASE) for cell in cells)


def _find_day(layout: Layout) -> None:
    """Where the starts have no dates, a 時間 that holds nothing else gives them."""
    starts = (cell for slot in layout.having(START) for cell in layout.cells(slot))
    if START not in layout.roles or layout.having(DAY) or any(map(is_date, starts)):
        return
    days = [
        slot
        for slot in layout.having("")
        if moment_heading(slot.heading)
        and (cells := set(layout.cells(slot)) - {""})
        and all(map(is_date, cells))
    ]
    if len(days) == 1:
        days[0].role, days[0].inferred = DAY, True


def _is_length(layout: Layout, before: Slot, slot: Slot) -> bool:
    """使用時間 after a column that already has the time of day is how long it lasted."""
    if slot.role not in (START, END) or slot.role != before.role or _sided(slot.heading):
        return False
    return any(
        re.search(r"(?:[1-9]0?:\d\d|0:(?!00))|^\d{5}\.", cell) for cell in layout.cells(before)
    )


def _are_clocks(cells: list[str]) -> bool:
    return all(is_clock(cell) or re.fullmatch(r"0?\.\d+|0|\d{3,4}", cell) for cell in cells)
