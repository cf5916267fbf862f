"""From a file to rows that an importer can take, with all that was asked on the way."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from openpyxl.utils import get_column_letter

from events.imports.mapping import LEAVE_OUT, Answers, Interview, shape_of
from events.imports.rows import doubts
from events.imports.rows.layout import MOST_ROWS, Layout
from events.imports.rows.proposing import find_layout, is_value
from events.imports.rows.roles import DAY, START, Role
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow
from events.tables.grids import Sheet, is_copy
from events.tables.headers import fold_heading
from events.tables.limits import check_rows
from events.tables.problems import located
from events.tables.table import Row, Table, offered

_NOTHING = re.compile(r"[-—─―_/]+|#?n[/.]?a\.?|nil|null|不適用|無資料|未[填測]|\(空白\)", re.I)
_NO_FIGURE = ("無", "none")
_DITTO = ("同上", "〃", '"', "ditto")
_TOTAL = re.compile(r".{0,16}(?:[合總小]計|\b(?:sub)?total):?(?:\(.*\))?", re.IGNORECASE)
# A row of data in one cell, or a code alone, is to be refused and not passed over.
_RUN_TOGETHER = re.compile(r"^[A-Z]\d{3,}[,; ]|\d:\d\d.*\d:\d\d|^[\w.-]+$", re.ASCII)
_SIGNED = re.compile(r"(?:製表|填表|承辦|審核|核准|主管|列印|資料來源|說明|單位|時區)\D{0,4}(:.*)?")


def choose_layout(
    sheets: Sequence[Sheet],
    roles: Sequence[Role],
    interview: Interview,
    ask_sheet: Callable[[list[Sheet]], str],
) -> Layout:
    sheets = [sheet.repeating_amounts() for sheet in sheets]
    chosen = _mapped(interview.answers.get("map") or [], roles)
    layouts = [find_layout(sheet, roles, chosen) for sheet in offered(sheets, "")]
    fitting = [each.sheet for each in layouts if not each.missing]
    if name := ask_sheet(fitting or [layouts[0].sheet]):
        layouts = [find_layout(sheet, roles, chosen) for sheet in offered(sheets, name)]
    layout = max(layouts, key=lambda each: (each.fit, len(each.slots)))
    if (row := interview.header_row(layout.top, layout.number)) != layout.number:
        layout = find_layout(layout.sheet, roles, chosen, row)
    by_letter = {get_column_letter(slot.index + 1).lower(): slot for slot in layout.slots}
    for heading in sorted(chosen.keys() - {fold_heading(slot.heading) for slot in layout.slots}):
        if heading not in by_letter:
            cause = Message("No column is headed “%(heading)s”.", heading=excerpt(heading))
            raise located(layout.sheet.place, cause)
        layout.choose(by_letter[heading], chosen[heading])
    return layout


def _mapped(flags: Sequence[str], roles: Sequence[Role]) -> dict[str, str]:
    keys = {fold_heading(name): role.key for role in roles for name in (*role.names, role.word)}
    chosen = {}
    for flag in flags:
        heading, _, word = flag.rpartition("=")
        key = LEAVE_OUT if word == LEAVE_OUT else keys.get(fold_heading(word))
        if not (heading and key):
            raise BadInput(
                "“%(value)s” is not HEADING=ROLE. The roles are: %(roles)s.",
                value=excerpt(flag),
                roles=", ".join([*(role.word for role in roles), LEAVE_OUT]),
            )
        chosen[fold_heading(heading)] = key
    return chosen


def settle_roles(layout: Layout, interview: Interview) -> Answers:
    """Show each column's role, and take the person's. Stops if no row could be read yet."""
    sheet = layout.sheet
    about = interview.about(shape_of(slot.heading for slot in layout.slots), sheet.file_name)
    shown = about.show_table(sheet.place, layout.top, layout.number, layout.last)
    choices = [(role.key, role.label) for role in layout.roles.values()]
    doubts.propose_statuses(layout, doubts.flagged_statuses(about))
    questions = [doubts.about_figures(layout, slot) for slot in layout.slots]
    for slot, (question, flag) in zip(layout.slots, questions, strict=True):
        proposed = slot.role or LEAVE_OUT
        role = about.role(shown, slot.index, slot.heading, choices, proposed, question, flag)
        if role and (question or role != proposed):
            slot.give(role)
    twins = [
        slots
        for key, role in layout.roles.items()
        if len(slots := layout.having(key)) > 1 and not role.several
    ]
    for first, second, *_ in twins:
        question = Message(
            "Columns %(first)s and %(second)s mean the same. Leave one of them out.",
            first=first.name,
            second=second.name,
        )
        flag = f"--map {get_column_letter(second.index + 1)}=-"
        about.ask(f"twin-{first.role}", located(sheet.place, question), flag)
    if missing := layout.missing:
        question = Message(
            "No column has a heading that is known to mean: %(columns)s. Say which column it is.",
            columns="; ".join(map(str, missing)),
        )
        flag = " ".join(f"--map HEADING={role.word}" for role in missing)
        about.ask("missing", located(sheet.place, question), flag)
    if twins or missing:
        interview.insist()
    return about


def data_rows(layout: Layout, table: Table, summed: Sequence[str]) -> list[Row]:
    """With a dash read as a blank, and what is given once carried down to the rows beneath."""
    for slot in layout.slots:
        if slot.inferred and (role := layout.roles.get(slot.role)):
            note = Message(
                "Column %(column)s was read as: %(role)s.", column=slot.name, role=role.label
            )
            table.note(("inferred", slot.index), note)
    optional = [
        (slot.index, bool(role.measure))
        for slot in layout.slots
        if (role := layout.roles.get(slot.role)) and not role.required
    ]
    carried = [
        slot
        for key, role in layout.roles.items()
        if role.carries_down
        for slot in layout.having(key)
    ]
    above: dict[int, str] = {}
    rows = []
    figures = layout.having(*summed)
    for row in table:
        if not any(cell.strip() and not is_copy(cell) for cell in row.cells):
            continue
        if _is_outside(row):
            if row.number in table.outside:
                above.clear()  # It may head another plant's rows
            continue
        cells = list(row.cells)
        for slot in figures:
            if is_copy(cells[slot.index]):
                cells[slot.index] = ""
                note = Message(
                    "A figure merged over several rows of column %(column)s counts once, in the "
                    "first.",
                    column=slot.name,
                )
                table.note(("merged", slot.index), note)
        for index, is_figure in optional:
            text = narrow(cells[index])
            if _NOTHING.fullmatch(text) or (is_figure and text.lower() in _NO_FIGURE):
                cells[index] = ""
        # Beneath another plant, a blank flare is no longer the one above.
        for slot in carried:
            text = narrow(cells[slot.index])
            if text and text not in _DITTO:
                if above.get(slot.index, text) != text and slot is carried[0]:
                    above.clear()
                above[slot.index] = text
            elif slot.index in above and not (slot.role == DAY and _is_dated(layout, cells)):
                cells[slot.index] = above[slot.index]
                note = Message(
                    "A blank in column %(column)s was read as the value above it.", column=slot.name
                )
                table.note(("carried", slot.index), note)
        rows.append(replace(row, cells=cells))
        check_rows(len(rows), MOST_ROWS)
    if not rows:
        raise located(table.sheet.place, Message("There are no rows under the header."))
    return rows


def _is_dated(layout: Layout, cells: list[str]) -> bool:
    starts = (narrow(cells[slot.index]) for slot in layout.having(START))
    return any(re.search(r"\d[-/.月]\d|\d{7}|^\d{5}", text) for text in starts)


def _is_outside(row: Row) -> bool:
    """Set aside a labelled total, a footnote, or a line of signatures."""
    first = next(filter(None, map(narrow, row.cells)))
    others = {text for cell in row.cells if (text := narrow(cell))} - {first}
    named = [narrow(row.cells[index]) for index in list(row.table.index.values())[:2]]
    figures = all(re.fullmatch(r"[\d,.]+|-", text) or _TOTAL.fullmatch(text) for text in others)
    is_total = figures and any(map(_TOTAL.fullmatch, (first, *named)))
    is_prose = not others and len(row.cells) > 1 and narrow(row.cells[0]) == first
    is_prose = is_prose and not is_value(first) and not _RUN_TOGETHER.search(first)
    signed = _SIGNED.fullmatch(first)
    is_signed = signed and (signed[1] or not any(map(is_value, others)))
    if is_outside := bool(is_total or is_prose or is_signed):
        row.table.set_aside(row.number, row.cells, is_total=is_total)
    return is_outside
