"""One entry of a lab's table as a concentration: its sign, its unit and its basis."""

import re
from dataclasses import dataclass
from decimal import Decimal

from events.imports.lab.down import two_units
from events.imports.lab.grid import Entry
from events.imports.lab.margins import Margins
from events.imports.lab.questions import Dialogue, Question
from events.imports.lab.units import (
    MASS,
    PER_NM3,
    Unit,
    mentioned,
    needed_unit,
    ppb_as_ppm,
    says_mass,
    scaled,
    split_cell,
    split_name,
    unit_of,
)
from events.imports.lab.words import ABOVE, BALANCE, NOT_MEASURED, is_result
from events.rules.composition import PARTS, Component
from events.rules.messages import Message
from events.rules.parsing import excerpt, narrow, parse_concentration
from events.rules.species import Species

# An analyser's zero drifts. Further below 0 than this, the figure is a fault.
DRIFT = {"%": Decimal("0.1"), "ppm": Decimal(10)}

_BELOW = re.compile(r"<=?|[≤≦]|小於|低於|less than|lt|u", re.IGNORECASE)
_UNDETECTED = re.compile(
    r"(?:n\.?d\.?|bdl|未檢出|not detected)(?![a-z]).*"
    r"|(?:<|低於|小於|below) ?(?:the )?(?:mdl|lod|loq|q?dl|rl|detection|(?:方法)?(?:偵測|定量)).*",
    re.IGNORECASE,
)
_OF_A_LIMIT = re.compile(r"mdl|lod|limit|[極下]限|rsd|recovery|回收", re.IGNORECASE)


@dataclass(frozen=True)
class Result:
    """`unit` is %, ppm or mg/Nm³. `species` is None for a name that is unknown or left out."""

    entry: Entry
    spelling: str
    species: Species | None
    text: str
    unit: str
    basis: str = ""

    @property
    def is_balance(self) -> bool:
        return bool(BALANCE.fullmatch(self.text))

    @property
    def percent(self) -> Decimal:
        if not self.text or self.is_balance or self.unit == PER_NM3:
            return Decimal(0)
        return parse_concentration(self.text) * 100 / PARTS[self.unit]

    @property
    def rounding(self) -> Decimal:
        """The most, in %, that printing the figure can have moved it."""
        if not self.percent:
            return Decimal(0)
        last_place = Decimal(1).scaleb(int(parse_concentration(self.text).as_tuple().exponent))
        return last_place * 50 / PARTS[self.unit]

    @property
    def component(self) -> Component:
        assert self.species
        return Component(self.species, self.unit, self.text)


def spelling_of(entry: Entry) -> str:
    name, unit = split_name(entry.name)
    return name if unit else entry.name


def read_result(entry: Entry, species: Species | None, margins: Margins, talk: Dialogue) -> Result:
    spelling = spelling_of(entry)
    figure, cell_unit = split_cell(entry.text)
    figure = _qualified(entry, figure, talk)
    if not figure or NOT_MEASURED.fullmatch(figure):
        if figure:
            talk.note(
                Message(
                    "Row %(row)s: “%(value)s” was read as not measured.",
                    row=entry.row,
                    value=figure,
                )
            )
        stated = [unit_of(text) for text, *_ in entry.units] + [split_name(entry.name)[1]]
        unit = next(filter(None, stated), entry.heading_unit or Unit("%"))
        return Result(entry, spelling, species, "", "%" if unit.scale == "%" else "ppm")
    if BALANCE.fullmatch(figure):
        basis = entry.heading_unit.basis if entry.heading_unit else ""
        return Result(entry, spelling, species, figure, "%", basis)
    if not is_result(ABOVE.sub("", figure)):
        with entry.table.at(entry.row, entry.column):
            if says_mass(figure):
                needed_unit(figure)
            parse_concentration(figure)
    scale, basis = _unit(entry, species, cell_unit, margins, talk)
    if says_mass(entry.basis) or says_mass(f"{entry.basis}%") or any(map(says_mass, entry.remarks)):
        basis = MASS
    figure = _within_range(entry, figure, scale, talk)
    with entry.table.at(entry.row, entry.column):
        if scale == "ppb":
            figure, scale = ppb_as_ppm(figure), "ppm"
        elif scale == "fraction":
            figure, scale = scaled(figure, Decimal(100)), "%"
        parse_concentration(figure)
    return Result(entry, spelling, species, figure, scale, basis)


def _qualified(entry: Entry, figure: str, talk: Dialogue) -> str:
    """A sign may stand in a column of its own, or among the remarks."""
    is_plain = figure[:1].isdigit() or figure[:1] == "."
    for remark in map(narrow, entry.remarks):
        if is_plain and (_BELOW.fullmatch(remark) or _UNDETECTED.fullmatch(remark)):
            signed = f"<{figure}"
        elif is_plain and ABOVE.fullmatch(remark):
            signed = f">{figure}"
        elif (not figure or NOT_MEASURED.fullmatch(figure)) and _UNDETECTED.fullmatch(remark):
            signed = "ND"
        else:
            continue
        talk.note(
            Message(
                "Row %(row)s was read as %(value)s, because of “%(remark)s” beside it.",
                row=entry.row,
                value=signed,
                remark=excerpt(remark),
            )
        )
        return signed
    return figure


def _within_range(entry: Entry, figure: str, scale: str, talk: Dialogue) -> str:
    if sign := ABOVE.match(figure):
        cause = Message(
            "“%(value)s” is above the range that was measured, so the true figure is higher. Ask "
            "the lab for it, or use the limit.",
            value=excerpt(figure),
        )
        choices = (("limit", Message("Use the limit")),)
        talk.ask(Question("above", entry.error(cause), "--above-range", choices))
        talk.note(
            entry.error(Message("“%(value)s” was taken at its limit.", value=excerpt(figure)))
        )
        return figure[sign.end() :]
    if re.fullmatch(r"-\d*\.?\d+(?:[eE]-\d\d?)?", figure) and -Decimal(figure) <= DRIFT.get(
        scale, 0
    ):
        talk.note(Message("Row %(row)s: “%(value)s” was read as 0.", row=entry.row, value=figure))
        return "0"
    return figure


def _unit(
    entry: Entry, species: Species | None, cell_unit: Unit | None, margins: Margins, talk: Dialogue
) -> Unit:
    """A row's own unit comes before its heading's, and that before a title's."""
    own = [cell_unit, split_name(entry.name)[1]]
    for text, row, column in entry.units:
        if not NOT_MEASURED.fullmatch(text):
            with entry.table.at(row, column):
                own.append(needed_unit(text))
    own += [u for text in entry.remarks if not _OF_A_LIMIT.search(text) for u in mentioned(text)]
    units = [unit for unit in own if unit]
    if species in margins.species_units:
        units.append(margins.species_units[species])
    scales = sorted({unit.scale for unit in units})
    if len(scales) > 1:
        raise entry.error(two_units(*scales[:2]))
    heading = entry.heading_unit
    if not units:
        return _general_unit(entry, margins, talk)
    if heading and scales[0] != heading.scale:
        talk.note(
            Message(
                "Row %(row)s was read in its own unit, %(unit)s, not the heading's.",
                row=entry.row,
                unit=scales[0],
            )
        )
    bases = [unit.basis for unit in (*units, heading) if unit and unit.basis]
    return Unit(scales[0], next(iter(bases), ""))


def _general_unit(entry: Entry, margins: Margins, talk: Dialogue) -> Unit:
    heading = entry.heading_unit
    stated = [unit for unit, outright in margins.units if outright]
    if heading and (not stated or heading.scale in {unit.scale for unit in stated}):
        return heading
    titled = stated or [unit for unit, _ in margins.units]
    if not heading and len({unit.scale for unit in titled}) == 1:
        # Whether a title's mass basis holds is asked once, for the whole table.
        return Unit(titled[0].scale)
    cause = Message(
        "“%(value)s” has no unit. Give %% or ppm in a unit column, the heading or the cell.",
        value=excerpt(entry.text),
    )
    if heading:
        cause = Message(
            "The heading says %(one)s, but a row outside the table says %(other)s.",
            one=heading.scale,
            other=stated[0].scale,
        )
    choices = tuple((unit, unit) for unit in PARTS)
    answer = talk.ask(Question("unit", entry.error(cause), "--unit %|ppm", choices))
    return Unit(answer, heading.basis if heading else "")
