"""The samples that a file holds, and the choice of one."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from events.imports.lab import across, down, layout
from events.imports.lab.grid import Page, Sample, Table, cell, read_page
from events.imports.lab.margins import facts, pairs
from events.imports.lab.questions import Dialogue, Question, Unanswered
from events.imports.lab.ruled import ruled_page
from events.imports.lab.words import NAMING, PROPERTIES, Role, role_of
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow, parse_datetime
from events.rules.species import fold
from events.tables.grids import Sheet
from events.tables.problems import located
from events.tables.table import offered

MOST_LISTED = 30

_IDENTIFIES = re.compile(
    r"(?<![a-z])(?:id|no|number|name|label|description|tag|lot|batch|point|location)(?![a-z])"
    r"|[編單瓶批代]號|名稱|位置|地點",
    re.IGNORECASE,
)


def find_tables(sheets: Sequence[Sheet], sheet_name: str, talk: Dialogue) -> list[list[Table]]:
    """The tables of each sheet that has any. Text has one sheet, under its best delimiter."""
    pages = [read_page(sheet) for sheet in offered(sheets, sheet_name)]
    found = [tables for page in pages if (tables := layout.tables(page, talk))]
    if sheets[0].is_text:
        if (printed := ruled_page(sheets[0])) and (tables := layout.tables(printed, talk)):
            found = [tables]
        found = found or [
            tables for page in pages[1:2] if (tables := layout.tables(page.spaced(), talk))
        ]
        found = sorted(found, key=lambda tables: -len(tables[0].roles))[:1]
    found = [tables for tables in found if layout.is_titled(tables[0])] or found
    for page in [tables[0].page for tables in found] or pages[:1]:
        _refuse_broken(page)
    if not found:
        cause = Message(
            "No header row has the columns needed. Missing: %(columns)s.",
            columns="進廢氣成分 / species; 濃度 / concentration",
        )
        raise located(pages[0].sheet.place, cause)
    used = {tables[0].page.sheet.name for tables in found}
    for sheet in sheets:
        if sheet.name not in used and any(map(any, sheet.rows())):
            talk.note(Message("Sheet “%(sheet)s” was not used.", sheet=excerpt(sheet.name)))
    return found


def _refuse_broken(page: Page) -> None:
    if page.broken_at:
        place = Message("%(place)s, row %(row)s", place=page.sheet.place, row=page.broken_at)
        raise located(place, Message("A quotation mark is misplaced or never closed."))


def find_samples(sheets: list[list[Table]], talk: Dialogue) -> dict[str, Sample]:
    """By name, in the file's order."""
    found = [sample for tables in sheets for sample in _on_one_sheet(tables, talk)]
    if not found:
        raise located(sheets[0][0].page.sheet.place, Message("The table holds no concentrations."))
    if len(found) == 1:
        named = (excerpt(text) for role, text in facts(found[0]) if role is Role.SAMPLE)
        return {next(named, ""): found[0]}
    calls = [_calls(sample, with_sheet=len(sheets) > 1) for sample in found]
    for length in range(1, max(map(len, calls)) + 1):
        names = [" ".join(each[:length]) for each in calls]
        if all(names) and len(set(names)) == len(names):
            return dict(zip(names, found, strict=True))
    return {
        f"{' '.join(each[:1])} #{number}".strip(): sample
        for number, (each, sample) in enumerate(zip(calls, found, strict=True), 1)
    }


def _calls(sample: Sample, *, with_sheet: bool) -> list[str]:
    """What a sample may be called by, its name first."""
    own = [narrow(text) for text in sample.labels if text]
    stated = [text for _, text in sorted(facts(sample), key=lambda fact: NAMING.index(fact[0]))]
    named = [text for label, text in sample.facts if role_of(label) is Role.SAMPLE and text]
    sheet = [sample.table.page.sheet.name] * with_sheet
    return list(dict.fromkeys(map(excerpt, named + own + sheet + stated)))


def _other_ids(sample: Sample) -> Iterator[str]:
    """From the columns that hold one id or name throughout its rows."""
    table, rows = sample.table, {entry.row for entry in sample.entries}
    for index in table.having(Role.OTHER, Role.UNKNOWN):
        texts = {cell(cells, index) for row, cells in table.lines if row in rows} - {""}
        if len(texts) == 1 and _IDENTIFIES.search(cell(table.headings, index)):
            yield from texts


def choose(samples: dict[str, Sample], talk: Dialogue) -> str:
    wanted, names = talk.answers.get("sample", ""), list(samples)
    if len(names) == 1 and not wanted:
        return names[0]
    listed = ", ".join(filter(None, names[:MOST_LISTED])) + ("…" if names[MOST_LISTED:] else "")
    matching = [name for name in names if name == wanted] or [
        name
        for name, sample in samples.items()
        if wanted and _key(wanted) in map(_key, [name, *_calls(sample, with_sheet=True)])
    ]
    if wanted and not matching:
        matching = [name for name in names if _key(wanted) in map(_key, _other_ids(samples[name]))]
    cause = Message("The file holds several samples: %(samples)s. Choose one.", samples=listed)
    if wanted and not matching:
        cause = Message(
            "There is no sample “%(name)s”. The file holds: %(samples)s.",
            name=excerpt(wanted),
            samples=listed or Message("one sample with no name"),
        )
    text = located(samples[names[0]].table.page.sheet.file_name, cause)
    choices = tuple((name, _described(name, sample)) for name, sample in samples.items())
    question = Question("sample", text, "--sample NAME", choices)
    talk.asked["sample"] = question
    if len(matching) != 1:
        raise Unanswered(question)
    return matching[0]


def _described(name: str, sample: Sample) -> str:
    """A lab's number says little without where and when the sample was taken."""
    others = [each for each in _calls(sample, with_sheet=False) if each not in name]
    return " · ".join(filter(None, [name, *others]))


def _key(name: str) -> str:
    with suppress(BadInput):
        return str(parse_datetime(name))
    return fold(name).lstrip("0")


def _on_one_sheet(tables: list[Table], talk: Dialogue) -> list[Sample]:
    """A sample may run over several tables, one for each detector, or have one to itself."""
    parts = [list(across.samples(t) if t.is_across else down.samples(t, talk)) for t in tables]
    inside = {t.row for t in tables} | {row for t in tables for row, _ in t.lines}
    loose = {row: cells for row, cells in tables[0].page.lines if row not in inside}
    loose |= {row: cells for part in parts for each in part for row, cells in each.margins}
    for entry in (entry for part in parts for each in part for entry in each.entries):
        loose.pop(entry.row, None)
    found: list[Sample] = []
    end = 0
    for table, part in zip(tables, parts, strict=True):
        above = [(row, loose[row]) for row in sorted(loose) if end < row < table.row]
        for sample in (replace(each, margins=list(above)) for each in part if each.entries):
            if earlier := _continued(found, sample, talk):
                said = {(fold(entry.name), entry.text) for entry in earlier.entries}
                earlier.entries += [e for e in sample.entries if (fold(e.name), e.text) not in said]
                earlier.notes += sample.notes
            else:
                found.append(sample)
        end = max((entry.row for each in part for entry in each.entries), default=end)
    # Another sample's name, time and properties are its own. A unit or a basis may be everyone's.
    is_stacked = len({sample.table.row for sample in found}) > 1
    shared = [line for line in sorted(loose.items()) if not (is_stacked and _is_personal(line[1]))]
    for sample in found:
        own = dict(sample.margins)
        sample.margins += [line for line in shared if line[0] not in own]
    return found


def _is_personal(cells: list[str]) -> bool:
    return any(role_of(label) in (*NAMING, *PROPERTIES) for label, _ in pairs(cells))


def _continued(found: list[Sample], sample: Sample, talk: Dialogue) -> Sample | None:
    """The earlier sample of which this is a further part, if any."""
    for earlier in reversed(found):
        if earlier.table is sample.table or earlier.labels != sample.labels:
            continue
        names = [
            {text for role, text in facts(s) if role is Role.SAMPLE} for s in (earlier, sample)
        ]
        if all(names) and names[0] != names[1]:
            return None
        counts = Counter(
            species
            for each in (earlier, sample)
            for species in {talk.species(entry.name) or entry.name for entry in each.entries}
        )
        repeated = sum(count > 1 for count in counts.values())
        return earlier if 2 * repeated <= len(counts) else None
    return None
