"""What the titles, footnotes and other rows outside a table say of its sample."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

from events.imports.lab.grid import Entry, Line, Sample, skipped
from events.imports.lab.questions import LEFT_OUT, Dialogue, Question
from events.imports.lab.units import Unit, mentioned, plain, says_dry, says_mass, split_cell
from events.imports.lab.words import NAMING, PROPERTIES, Role, is_result, role_of
from events.imports.readings.times import WHOLE_YEAR_LAST, proven_order, year_first
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, parse_date, parse_datetime, parse_minute
from events.rules.species import Species
from events.tables.headers import CLAUSES

_REMARK = re.compile(r"^(?:[※*#]+|(?:備註|附註|註|notes?|remarks?) ?\d* ?[:.、]) ?", re.IGNORECASE)
_LABEL_AND_VALUE = re.compile(r"(\D[^:=]*?) ?(?:[:=] ?| (?=[<≤]?\d))(.+)")
_PART_OF_A_VALUE = re.compile(
    r"^[<\d]|^\(?[a-z]+/[a-z\d]+\)?$|^\w*%|^pp[mb]|^[上下]午", re.IGNORECASE
)
_WORDS = re.compile(r"[A-Za-z][A-Za-z\d]+(?: [A-Za-z]+ide)?|[一-鿿]+")
_FILLERS = re.compile(r"單位|濃度|[之的為以及與和除外]")
_STATES_THE_UNIT = re.compile(r"(?<![測託驗樣析辦行請])單位|\bunits?\b|以上|\ball\b", re.IGNORECASE)
_OF_SOMETHING_ELSE = re.compile(
    r"熱值|密度|比重|總硫|[極下]限|濕度|不確定|回收|heating|calorific|[lhgn]hv|btu|density|gravity"
    r"|wobbe|total sul|mdl|limit|humidity|uncertain|recovery|rsd|area",
    re.IGNORECASE,
)


@dataclass
class Margins:
    """`mass` and `dry` hold the row that says so, and its words."""

    units: list[tuple[Unit, bool]] = field(default_factory=list)
    species_units: dict[Species, Unit] = field(default_factory=dict)
    mass: tuple[int, str] | None = None
    names_volume: bool = False
    dry: tuple[int, str] | None = None
    entries: list[Entry] = field(default_factory=list)


def pairs(cells: list[str]) -> Iterator[tuple[str, str]]:
    """Labels with their values, in one cell or in several."""
    texts = [_REMARK.sub("", plain(text)) for text, _ in groupby(filter(None, cells))]
    for index, text in enumerate(texts):
        parts = _LABEL_AND_VALUE.fullmatch(text)
        if parts and not text.endswith(":"):
            yield parts[1], parts[2]
            continue
        if after := texts[index + 1 : index + 3]:
            # A figure and its unit, or a date and its time, may have a cell each.
            belongs = _PART_OF_A_VALUE.search(after[-1]) and _PART_OF_A_VALUE.search(after[0])
            yield text.rstrip(": "), " ".join(after if belongs else after[:1])


def facts(sample: Sample) -> list[tuple[Role, str]]:
    """The sample's own names and times, and then those that its margins give."""
    outside = (pair for _, cells in sample.margins for pair in pairs(cells))
    found = ((role_of(label), text) for label, text in (*sample.facts, *outside))
    return [(role, text) for role, text in found if role in NAMING and text]


def sampled(sample: Sample, talk: Dialogue) -> tuple[date | None, int | None]:
    """The day and minute. A column headed only "Date" or "Time" is taken for the sampling's."""
    stated = [text for role, text in facts(sample) if role is Role.SAMPLED]
    own = [text for label, text in sample.facts if role_of(label) is Role.TIME]
    day = minute = None
    # Any date on the page may show whether the day or the month comes first.
    page = " ".join(text for _, cells in sample.table.page.lines for text in cells)
    order = proven_order(WHOLE_YEAR_LAST.findall(page)) or ""
    for text in (*stated, *own) or sample.labels:
        if stated or own or not text.isdigit():
            with suppress(BadInput):
                text = year_first(text, order)
        with suppress(BadInput):
            day = day or parse_date(text)
            parse_date(text)
            continue
        with suppress(BadInput):
            moment = parse_datetime(text)
            day = day or moment.date()
            minute = moment.hour * 60 + moment.minute if minute is None else minute
            continue
        if minute is None and (stated or own or ":" in text):
            with suppress(BadInput):
                minute = parse_minute(text)
                continue
        if (stated or own) and day is None:
            talk.note(
                Message(
                    "“%(value)s” was not read as the sampling date or time.", value=excerpt(text)
                )
            )
    return day, minute


def read_margins(sample: Sample, talk: Dialogue) -> Margins:
    found = Margins()
    remarks: list[Line] = [(sample.entries[0].row, [t]) for label, t in sample.facts if not label]
    for row, cells in sorted(sample.margins) + remarks:
        if talk.answers.get(f"row:{row}") == LEFT_OUT and not _strays(sample, row, cells, talk):
            talk.note(skipped(row, cells))
            continue
        before = len(found.entries), len(found.units), len(found.species_units)
        found.entries += _figures(sample, row, cells, talk)
        text = plain(" ".join(dict.fromkeys(cells)))
        for clause in CLAUSES.split(text):
            if not _OF_SOMETHING_ELSE.search(clause):
                _read_clause(found, row, clause, talk)
        is_used = before != (len(found.entries), len(found.units), len(found.species_units))
        if not is_used and not any(role_of(label) in NAMING[:2] for label, _ in pairs(cells)):
            talk.note(skipped(row, cells))
    return found


def _read_clause(found: Margins, row: int, clause: str, talk: Dialogue) -> None:
    units = mentioned(clause)
    named = list(filter(None, map(talk.species, _WORDS.findall(_FILLERS.sub(" ", clause)))))
    if named and len(set(units)) == 1 and not re.search(r"除|except|other than", clause, re.I):
        found.species_units |= dict.fromkeys(named, units[0])
        return
    found.units += [(unit, bool(_STATES_THE_UNIT.search(clause))) for unit in units]
    found.names_volume |= any(unit.basis == "volume" for unit in units)
    if words := says_mass(clause):
        found.mass = found.mass or (row, words)
    if says_dry(clause):
        found.dry = found.dry or (row, clause)


def _strays(sample: Sample, row: int, cells: list[str], talk: Dialogue) -> list[Entry]:
    """Concentrations of species that stand outside the table."""
    # Under the table's headings, a bare figure may be a result that has slipped out of its column.
    is_below = (row, cells) in sample.table.lines
    return [
        Entry(sample.table, label, text, row, 0, (row, 0))
        for clause in (cells, *([each.strip()] for each in CLAUSES.split(plain(cells[0]))[1:]))
        for label, text in pairs([CLAUSES.split(plain(clause[0]))[0], *clause[1:]])
        if talk.species(label) and is_result(text) and (is_below or split_cell(text)[1])
    ]


def _figures(sample: Sample, row: int, cells: list[str], talk: Dialogue) -> list[Entry]:
    entries = [
        Entry(sample.table, label, text, row, 0, (row, 0))
        for label, text in pairs(cells)
        if role_of(label) in PROPERTIES
    ]
    listed = {talk.species(entry.name) for entry in sample.entries if entry.text}
    if strays := [
        e for e in _strays(sample, row, cells, talk) if talk.species(e.name) not in listed
    ]:
        cause = Message(
            "“%(text)s” stands outside the table. Is it one of this sample's results?",
            text=excerpt(" ".join(dict.fromkeys(cells))),
        )
        question = Question(
            f"row:{row}",
            sample.table.error(row, None, cause),
            f"--use-row {row}, --skip-row {row}",
            (("use", Message("Use it")), (LEFT_OUT, Message("Leave it out"))),
        )
        if talk.ask(question) == "use":
            entries += strays
    return entries
