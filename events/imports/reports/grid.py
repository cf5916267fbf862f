"""Find the form on a worksheet: each label, and the cells that belong to it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from openpyxl.utils import get_column_letter

from events.documents import source
from events.documents.cell_text import cell_text
from events.documents.layout import LABELS
from events.imports.reports import labels
from events.imports.reports.labels import Label
from events.rules.messages import BadInput, Message
from events.rules.parsing import clean_text
from events.tables.grids import Sheet, is_copy
from events.tables.problems import located, locating
from events.tables.xlsx import Unescaped

T = TypeVar("T")
Spot = tuple[int, int]
"""A row and a column, counted from 0."""

MOST_ROWS = 20_000
PROSE = ("16", "17", "18", "26", "27", "28")

_FEWEST_LABELS = 10
_NEEDED = ("7", "8", "9", "10", "21")
_COLUMNS = (labels.SPECIES, labels.UNIT, labels.CONCENTRATION, labels.INLET)
_PRINTED_UNIT = re.compile(
    r"mj/nm3|nm3/(日|天|d|day)|kg/(日|天|d|day|kmol)|g/mole?|小時|hr|日|天|/"
)
_INSTRUCTIONS = re.compile(r"填表說明\s*([:：]|$)")
_BELOW_THE_TABLE = re.compile(r"(經營主管|廠長|主管|經辦)\s*([:：]|$)|報告編號 ")


@dataclass(frozen=True)
class Box:
    """What was typed for one label, and where."""

    text: str = ""
    place: Message | str = ""

    def error(self, cause: Message) -> BadInput:
        return located(self.place, cause)

    def parsed(self, parse: Callable[[str], T]) -> T:
        with locating(self.place):
            return parse(self.text)


@dataclass(frozen=True)
class Line:
    """A row of sections 三 and 四."""

    species: Box
    unit: Box
    concentration: Box
    kg: Box


@dataclass(frozen=True)
class Form:
    """`boxes` has every field. `strays` are the cells that belong to no label.

    Those that lie where a time, the flow or the analysis is typed are also listed apart.
    """

    boxes: dict[str, Box]
    lines: list[Line]
    strays: list[Box]
    beside_figures: Sequence[Box] = ()
    beside_analysis: Sequence[Box] = ()


class Grid:
    def __init__(self, sheet: Sheet) -> None:
        self.place = sheet.place
        rows = sheet.rows()
        cells = {
            (row, column): text
            for row, line in enumerate(islice(rows, MOST_ROWS))
            for column, text in enumerate(line)
            if text
        }
        self._copies = {at: cells.pop(at) for at, text in list(cells.items()) if is_copy(text)}
        self._among_lines: list[Spot] = []
        self.is_cut_short = any(map(any, rows))
        marked = [spot for spot, text in cells.items() if text.startswith(source.MARK + '{"')]
        pieces = [
            spot
            for spot, text in cells.items()
            if marked and spot[0] == marked[0][0] and text.startswith(source.MARK)
        ]
        self.source = source.read_source([_stored(cells.pop(spot)) for spot in pieces])
        self.has_lost_source = bool(pieces) and not self.source
        # The digest was taken of cells as they were written, where a date is its midnight.
        dated = {str(day): cell_text(day)} if (day := self.source and self.source.sheet.day) else {}
        self.digest = source.digest((*at, dated.get(t, _stored(t))) for at, t in cells.items())
        self.cells = {at: kept for at, text in cells.items() if (kept := clean_text(text).strip())}
        self._drop_instructions()
        self._found = {at: found for at, t in self.cells.items() if (found := labels.label_in(t))}
        self._labels: dict[str, Spot] = {}
        self._taken: set[Spot] = set()

    @property
    def holds_form(self) -> bool:
        """The form's instructions repeat many labels, but none of the first six, 8, 9 or 10."""
        keys = {label.key for label in self._found.values()} & LABELS.keys()
        return len(keys) >= _FEWEST_LABELS and bool(keys & {"1", "2", "8", "9", "10"})

    def form(self) -> Form:
        self._place_labels()
        for field in _NEEDED:
            if field not in self._labels:
                cause = Message("No cell has the label “%(label)s”.", label=LABELS[field])
                raise located(self.place, cause)
        lines = list(self._lines())
        boxes = {field: self._box(field) for field in LABELS}
        strays = {
            spot: Box(text, self._at(spot))
            for spot, text in self.cells.items()
            if spot not in self._taken and not _is_printed_unit(text)
        }
        near = [
            spot
            for field in _NEEDED
            for spot in self._area(self._labels[field])
            if spot[0] <= self._labels[field][0] + 2
        ]
        beside = (
            [strays[at] for at in spots if at in strays] for spots in (near, self._among_lines)
        )
        return Form(boxes, lines, list(strays.values()), *beside)

    def _drop_instructions(self) -> None:
        """They may be printed under the table."""
        for (row, _), text in self.cells.items():
            if _INSTRUCTIONS.match(text) and row > _FEWEST_LABELS:
                self.cells = {spot: text for spot, text in self.cells.items() if spot[0] < row}
                return

    def _place_labels(self) -> None:
        """Of several cells that read as one label, the others are what someone typed."""
        candidates: dict[str, list[Spot]] = defaultdict(list)
        for spot, label in self._found.items():
            candidates[label.key].append(spot)
        self._taken.update(candidates.pop(labels.HEADING, []))
        for spot in sorted(candidates.pop(labels.EXPLANATION, [])):
            # Both are called 說明. 28 is the one that comes under 26.
            under = any(spot[0] > row and spot[1] >= column for row, column in candidates["26"])
            candidates["28" if under else "18"].append(spot)
        for key, spots in candidates.items():
            ranked = sorted(spots, key=lambda spot: _rank(self._found[spot]))
            if key in LABELS and ranked[1:]:
                first, second = ranked[:2]
                if _rank(self._found[first]) == _rank(self._found[second]):
                    cause = Message(
                        "The label “%(label)s” is also in cell %(cell)s. A sheet can hold only "
                        "one report.",
                        label=LABELS[key],
                        cell=_address(first),
                    )
                    raise located(self._at(second), cause)
            if ranked:
                self._labels[key] = ranked[0]
        self._taken.update(self._labels.values())
        # Text under the labels 18 and 28 is theirs, however it starts.
        last = max(row + (key in PROSE) for key, (row, _) in self._labels.items())
        self._taken.update(
            at for at, text in self.cells.items() if at[0] > last and _BELOW_THE_TABLE.match(text)
        )
        self._fences = set(self._taken)

    def _area(self, label: Spot, right: int | None = None) -> list[Spot]:
        """Filled cells from a label to the next block on its right and the next label below."""
        top, left = label
        starts = [at for key, at in self._labels.items() if key in LABELS or key == labels.SPECIES]
        edges = [at[1] for at in starts if at[1] > left + (at[0] != top)]
        right = right or min(edges, default=None)
        inside = [
            (row, column)
            for row, column in self.cells
            if row >= top and column >= left and (right is None or column < right)
        ]
        bottom = min((at[0] for at in inside if at[0] > top and at in self._fences), default=None)
        return [at for at in inside if at not in self._taken and (not bottom or at[0] < bottom)]

    def _box(self, field: str) -> Box:
        if not (label := self._labels.get(field)):
            return Box("", self.place)
        rest, spots = self._found[label].rest, self._area(label)
        if field not in PROSE:
            # A flow in kilograms, or for an hour, must not pass for the day's volume.
            spots = [
                spot
                for spot in spots
                if not _is_printed_unit(self.cells[spot])
                or (field == "21" and re.search("kg|hr|小時", labels.fold(self.cells[spot])))
            ]
            row = label[0] if rest or not spots else min(spots[0][0], label[0] + 1)
            spots = [spot for spot in spots if spot[0] == row]
        self._taken.update(spots)
        text = "\n".join(filter(None, [rest, *(self.cells[spot] for spot in spots)]))
        return Box(text, self._at(spots[0] if spots and not rest else label))

    def _lines(self) -> Iterator[Line]:
        heads = {key: self._labels[key] for key in _COLUMNS if key in self._labels}
        if labels.SPECIES not in heads or labels.CONCENTRATION not in heads:
            self._among_lines = [at for head in heads.values() for at in self._area(head)]
            return
        starts = sorted((column, key) for key, (_, column) in heads.items())
        beyond = [at[1] for at in self._labels.values() if at[1] > starts[-1][0]]
        rows: dict[int, dict[str, Box]] = defaultdict(dict)
        top = heads[labels.SPECIES][0]
        self._among_lines = self._area((top, starts[0][0]), min(beyond, default=starts[-1][0] + 1))
        for spot in self._among_lines:
            key = max(start for start in starts if start[0] <= spot[1])[1]
            if spot[0] > top and key not in rows[spot[0]]:
                rows[spot[0]][key] = Box(self.cells[spot], self._at(spot))
                self._taken.add(spot)
        for row, found in rows.items():
            blank = Box("", self._at((row, starts[0][0])))
            # One unit may be merged down over several species.
            if labels.UNIT in heads and (at := (row, heads[labels.UNIT][1])) in self._copies:
                found.setdefault(labels.UNIT, Box(self._copies[at].strip(), self._at(at)))
            yield Line(*(found.get(key, blank) for key in _COLUMNS))

    def _at(self, spot: Spot) -> Message:
        return Message("%(place)s, cell %(cell)s", place=self.place, cell=_address(spot))


def _stored(text: str) -> str:
    return text.stored if isinstance(text, Unescaped) else text


def _rank(label: Label) -> tuple[bool, bool]:
    return not label.is_numbered, bool(label.rest)


def _address(spot: Spot) -> str:
    return f"{get_column_letter(spot[1] + 1)}{spot[0] + 1}"


def _is_printed_unit(text: str) -> bool:
    return bool(_PRINTED_UNIT.fullmatch(labels.fold(text)))
