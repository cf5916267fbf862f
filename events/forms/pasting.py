"""Cells pasted into the analysis. One column fills down; names with values go to the lab reader."""

from dataclasses import dataclass

from django.http import QueryDict
from django.utils.translation import gettext as _

from events.forms.rows import MOST_ROWS, Cells
from events.imports.lab.grid import cut
from events.imports.lab.units import ppb_as_ppm, split_concentration, unit_of
from events.imports.lab.words import NOT_MEASURED, is_result
from events.models.meters import shown_name
from events.rules.composition import Component
from events.rules.messages import BadInput
from events.rules.parsing import clean_text, narrow
from events.rules.species import Catalogue


@dataclass
class Filled:
    rows: list[Cells]
    summary: str
    doubts: list[str]


class Block:
    def __init__(self, text: str, known: Catalogue) -> None:
        self.known = known
        # A spreadsheet ends its last line too. Any further empty line is an empty cell.
        lines = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").split("\n")
        self.lines = [[clean_text(cell).strip() for cell in line.split("\t")] for line in lines]
        self.cells = [cell for line in self.lines for cell in line if cell]

    @property
    def has_names_and_values(self) -> bool:
        if any(len(line) > 1 for line in self.lines):
            words = (each for each in self.cells if not (_is_value(each) or unit_of(each)))
            return any(words) and any(map(_is_value, self.cells))
        # Copied from a PDF or an e-mail, with spaces between the cells.
        parts = (cut(each) for each in self.cells if not (_is_value(each) or self.known.find(each)))
        return any(any(map(_is_value, each[1:])) for each in parts)

    def fill(self, rows: list[Cells], first: int, column: str) -> Filled:
        """From row `first` down. It is all or nothing, so that no value lands a row out."""
        entries = self._entries()
        while first + len(entries) > len(rows) and entries and not entries[-1]:
            entries.pop()
        extra = max(first + len(entries) - len(rows), 0)
        if len(rows) + extra > MOST_ROWS:
            raise BadInput("An analysis can hold up to %(limit)s species.", limit=MOST_ROWS)
        rows = [
            *map(dict, rows),
            *({"species": "", "unit": "%", "text": ""} for _n in range(extra)),
        ]
        reached = rows[first : first + len(entries)]
        summary = _("Rows pasted: %(count)s, from row %(first)s down.") % {
            "count": len(entries),
            "first": first + 1,
        }
        if column == "species" and not any(map(_is_value, self.cells)):
            return Filled(self._name(rows, reached, entries), summary, [])
        doubts = _give_values(reached, entries)
        if extra:
            doubts.append(
                _(
                    "There are more values than rows. The last %(count)s are in new rows: name "
                    "their species, and check that the others are beside the right ones."
                )
                % {"count": extra}
            )
        return Filled(rows, summary, doubts)

    def _entries(self) -> list[str]:
        """One for each row, with its unit if that stood beside it. A single line is stood up."""
        if len(self.lines) == 1 and not any(map(unit_of, self.cells)):
            return list(self.lines[0])
        columns = {
            index
            for line in self.lines
            for index, cell in enumerate(line)
            if cell and not unit_of(cell)
        }
        if len(columns) > 1:
            raise BadInput("Copy one column of values, or the values with their species' names.")
        return [
            " ".join(sorted((cell for cell in line if cell), key=lambda cell: bool(unit_of(cell))))
            for line in self.lines
        ]

    def _name(self, rows: list[Cells], reached: list[Cells], names: list[str]) -> list[Cells]:
        """A value does not pass to another species, and an empty row gives way to its twin."""
        for row, name in zip(reached, names, strict=True):
            if not (species := self.known.find(name)) or species != self.known.find(row["species"]):
                row.update(species=shown_name(self.known, species) if species else name, text="")
        pasted = set(map(self.known.find, names)) - {None}
        return [
            row
            for row in rows
            if row["text"]
            or any(row is each for each in reached)
            or self.known.find(row["species"]) not in pasted
        ]


def _is_value(cell: str) -> bool:
    return is_result(cell) or bool(NOT_MEASURED.fullmatch(narrow(cell)))


def _give_values(rows: list[Cells], entries: list[str]) -> list[str]:
    """Gives the question to ask, if bare numbers fell in rows of different units."""
    bare = []
    for number, (row, entry) in enumerate(zip(rows, entries, strict=True), 1):
        try:
            row["text"], unit = _concentration(entry)
        except BadInput as cause:
            raise BadInput("Pasted line %(line)s: %(cause)s", line=number, cause=cause) from cause
        row["unit"] = unit or row["unit"]
        if row["text"] and not unit:
            bare.append(row)
    in_ppm = [f"{row['species']} {row['text']} ppm" for row in bare if row["unit"] == "ppm"]
    if not 0 < len(in_ppm) < len(bare):
        return []
    question = _(
        "The values came with no unit, so each took its row's. Is %(rows)s right? If not, change "
        "the unit."
    )
    return [question % {"rows": ", ".join(in_ppm)}]


def _concentration(entry: str) -> tuple[str, str | None]:
    first, _space, rest = narrow(entry).partition(" ")
    if not entry or (NOT_MEASURED.fullmatch(first) and (not rest or unit_of(rest))):
        return "", None
    if unit := unit_of(entry):
        return "", "%" if unit.scale == "%" else "ppm"
    figure, scale = split_concentration(entry)
    return (ppb_as_ppm(figure), "ppm") if scale == "ppb" else (figure, scale)


def typed_rows(data: QueryDict) -> list[Cells]:
    """The rows on the page as they stand, right or wrong."""
    return [
        {name: data.get(f"rows-{n}-{name}", "") for name in ("species", "unit", "text")}
        for n in range(2 * MOST_ROWS)
        if f"rows-{n}-text" in data and not data.get(f"rows-{n}-DELETE")
    ]


def not_given(rows: list[Cells], result: list[Component], known: Catalogue) -> list[Cells]:
    """The filled rows of which a pasted result says nothing."""
    given = {row.species for row in result if row.text}
    return [row for row in rows if row["text"] and known.find(row["species"]) not in given]


def with_kept(rows: list[Cells], kept: list[Cells], known: Catalogue) -> list[Cells]:
    rest = list(kept)
    merged = []
    for row in rows:
        species = known.find(row["species"])
        twin = next((each for each in rest if known.find(each["species"]) == species), None)
        merged.append(rest.pop(rest.index(twin)) if twin else row)
    return merged + rest
