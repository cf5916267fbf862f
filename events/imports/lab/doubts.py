"""What stands beside a lab's results and puts them in doubt: a status, or other figures."""

import re
from collections.abc import Iterator

from events.imports.lab.grid import Sample, Table, cell
from events.imports.lab.margins import pairs
from events.imports.lab.questions import LEFT_OUT, Dialogue, Question, column_key, name_key
from events.imports.lab.units import split_name
from events.imports.lab.words import Role, is_result
from events.imports.rows.doubts import VOID
from events.rules.messages import Message
from events.rules.parsing import excerpt, narrow

_STATUS = re.compile(r"status|state|quality|mode|type|狀態|品質|模式|類[別型]", re.IGNORECASE)
_NOT_THE_GAS = re.compile(
    r"(?:auto[- ]?)?cal(?:ib(?:rati(?:on|ng))?)?(?: (?:gas|run|std|standard))?|(?:span|zero) gas"
    r"|validation|maintenance|reject(?:ed)?|bad|fault|error|superseded"
    r"|(?:校[正準]|維[修護]|保養)中?|標準氣體|故障|退件",
    re.IGNORECASE,
)
_ANOTHER_RESULT = re.compile(
    r"[修更]正後?[值結濃]|[修更校]正後|[複覆重][測驗]|corrected|adjusted|re-?(?:test|run)|\bA\d{3}\b",
    re.IGNORECASE,
)
_USE, _LEAVE = ("use", Message("Use it")), (LEFT_OUT, Message("Leave it out"))


def ask_about_statuses(sample: Sample, talk: Dialogue) -> None:
    """One result can be left out. Where a status is the whole sample's, nothing would be left."""
    table, rows = sample.table, {entry.row for entry in sample.entries}
    marked = dict(_marked(table, rows))
    if is_whole := marked.keys() == rows:
        marked = {min(marked): marked[min(marked)]}
    asked = [(row, index, text, is_whole) for row, (index, text) in marked.items()]
    for row, cells in sample.margins:
        stated = (text for label, text in pairs(cells) if _STATUS.search(label))
        asked += [(row, 0, text, True) for text in stated if _is_doubtful(text)]
    for row, index, text, is_whole in asked:
        cause = Message(
            "“%(value)s” says that this may not be a valid result for the flare's gas.",
            value=excerpt(text),
        )
        flag = f"--use-row {row}" + f", --skip-row {row}" * (not is_whole)
        choices = (_USE,) if is_whole else (_USE, _LEAVE)
        place = table.error(row, index if row in rows else None, cause)
        talk.ask(Question(f"row:{row}", place, flag, choices))


def _marked(table: Table, rows: set[int]) -> Iterator[tuple[int, tuple[int, str]]]:
    columns = table.having(Role.REMARK, Role.UNKNOWN)
    columns += [i for i in table.having(Role.OTHER) if _STATUS.search(cell(table.headings, i))]
    for row, cells in table.lines:
        for index in columns if row in rows else ():
            if _is_doubtful(text := cell(cells, index)):
                yield row, (index, text)


def _is_doubtful(text: str) -> bool:
    """A lab's "duplicate" is a second run, and as good as the first."""
    word = narrow(text).lower()
    return bool(_NOT_THE_GAS.fullmatch(word) or (VOID.search(word) and "duplicate" not in word))


def ask_about_columns(sample: Sample, talk: Dialogue) -> None:
    """Figures with no role, if their heading or their place suggests that they are results."""
    table = sample.table
    if (wanted := talk.answers.get("results")) and wanted not in table.headings:
        cause = Message("No column is headed “%(heading)s”.", heading=excerpt(wanted))
        raise table.error(table.row, None, cause)
    if table.is_across:
        return  # There they are unknown species.
    lines = dict(table.lines)
    for index in table.having(Role.UNKNOWN):
        heading = cell(table.headings, index)
        beside = [e for e in sample.entries if is_result(cell(lines.get(e.row, []), index))]
        is_suspect = _ANOTHER_RESULT.search(heading) or not any(entry.text for entry in beside)
        answer = talk.answers.get(name_key(split_name(heading)[0]))
        if not (beside and is_suspect) or answer == LEFT_OUT:
            continue
        cause = Message(
            "Column %(column)s has figures, and it is not clear what they are. Give it a role, or "
            "leave it out.",
            column=table.column_name(index),
        )
        flag = f"--results '{heading}', --map '{heading}=-'"
        key = column_key(index, heading)
        talk.ask(Question(key, table.error(table.row, None, cause), flag, (_LEAVE,)))
