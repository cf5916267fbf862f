"""A lab's gas analysis: one species a row, with its concentration and unit."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from events.imports.headers import Column, Header, Heading, top_rows
from events.imports.sheets import Sheet, located, read_sheets
from events.imports.table import NoHeader, Row, Table, find_table, offered
from events.imports.units import (
    known_unit,
    parse_unit,
    ppb_as_ppm,
    refuse_mass_basis,
    split_concentration,
)
from events.rules.composition import Component
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow, parse_concentration
from events.rules.species import Catalogue, Species

MAX_SPECIES = 300

_SPECIES_NAMES = (
    *(
        "進廢氣成分",
        "species",
        "進廢氣成份",
        "成分",
        "成份",
        "組成",
        "組分",
        "物種",
        "化合物",
        "名稱",
    ),
    *(
        "成分名稱",
        "物種名稱",
        "化合物名稱",
        "廢氣成分",
        "氣體成分",
        "分析項目",
        "檢測項目",
        "檢驗項目",
    ),
    *("項目", "component", "components", "component name", "compound", "compound name", "name"),
    *("analyte", "constituent", "gas", "substance", "chemical"),
)
_CAS_NAMES = ("CAS 編號", "CAS", "CAS no", "CAS number", "CAS RN", "CAS#", "CAS 號碼")
_VALUE_NAMES = (
    *(
        "濃度",
        "concentration",
        "含量",
        "數值",
        "結果",
        "測值",
        "濃度值",
        "檢測值",
        "分析值",
        "檢測結果",
    ),
    *(
        "分析結果",
        "檢驗結果",
        "體積濃度",
        "conc",
        "value",
        "result",
        "results",
        "amount",
        "content",
    ),
)
# A heading may be the unit alone. Mass units are listed so that they are refused by name.
_UNIT_HEADINGS = (
    *("%", "vol%", "mol%", "mole%", "volume%", "v/v%", "%v/v", "%vol", "%mol", "percent"),
    *("ppm", "ppmv", "ppb", "ppbv", "體積百分比", "莫耳百分比"),
    *("wt%", "weight%", "mass%", "ppmw", "重量百分比", "質量百分比", "重量%", "質量濃度"),
)
_UNIT = Column(
    "unit", ("單位", "unit", "units", "濃度單位", "concentration unit", "uom"), required=False
)
_BASIS = Column("basis", ("基準", "basis"), required=False)
_CAS = Column("cas", _CAS_NAMES, required=False)
_BY_NAME = Column("species", _SPECIES_NAMES)
_VALUE = Column("value", _VALUE_NAMES, takes_unit=True)
_LAYOUTS = (
    (_BY_NAME, _VALUE, _UNIT, _BASIS, _CAS),
    (_BY_NAME, Column("value", _UNIT_HEADINGS, takes_unit=True), _UNIT, _BASIS, _CAS),
    (Column("species", _CAS_NAMES), _VALUE, _UNIT, _BASIS),
)
_NOT_MEASURED = {"-", "--", "—", "n/a", "na", "未測", "未檢測", "未分析"}
_WET = re.compile(r"[ ,(]*(?:濕基|wet(?: basis)?)[ ,)]*", re.IGNORECASE)
_DRY = re.compile(r"乾基|\bdry\b", re.IGNORECASE)
_NAME_AND_UNIT = re.compile(r"(.+?) ?[(\[,]([^()\[\],]+)[)\]]?")


@dataclass(frozen=True)
class Analysis:
    components: list[Component]
    notes: list[Message]


class UnknownSpecies(BadInput):
    """The rest of the file is sound. Give `spellings` to a Catalogue as aliases and read again."""

    def __init__(self, place: Message | str, rows: dict[str, int]) -> None:
        listed = "; ".join(f"“{excerpt(name)}” ({row})" for name, row in rows.items())
        cause = Message(
            "Unknown species, with their rows: %(species)s. Use the form's label, a Chinese or "
            "English name, or a CAS number.",
            species=listed,
        )
        super().__init__("%(place)s: %(cause)s", place=place, cause=cause)
        self.spellings = list(rows)


def read_analysis(
    file: IO[bytes], name: str, catalogue: Catalogue, *, sheet_name: str = ""
) -> Analysis:
    """The rows in the file's order. The total is left to `composition.check_total`."""
    table = _find_table(read_sheets(file, name), catalogue, sheet_name)
    heading_unit = _heading_unit(table)
    components: list[Component] = []
    seen: dict[str, int] = {}
    unknown: dict[str, int] = {}
    for count, row in enumerate(table, 1):
        if count > MAX_SPECIES:
            cause = Message("An analysis can hold up to %(limit)s species.", limit=MAX_SPECIES)
            raise table.error(row.number, None, cause)
        spelling, name_unit = row.parse("species", _split_name)
        species = _species(row, spelling, catalogue)
        text, unit = _concentration(row, name_unit, heading_unit)
        if species is None:
            unknown.setdefault(spelling, row.number)
        elif (first := seen.setdefault(species.key, row.number)) != row.number:
            cause = Message(
                "%(species)s is already in row %(row)s.", species=species.label, row=first
            )
            raise row.error("species", cause)
        else:
            components.append(Component(species, unit, text))
    if unknown:
        raise UnknownSpecies(table.sheet.place, unknown)
    if not any(component.text for component in components):
        raise located(table.sheet.place, Message("The table holds no concentrations."))
    return Analysis(components, table.notes)


def _find_table(sheets: Sequence[Sheet], catalogue: Catalogue, sheet_name: str) -> Table:
    for columns in _LAYOUTS:
        with suppress(NoHeader):
            return find_table(sheets, columns, sheet_name=sheet_name)
    for sheet in offered(sheets, sheet_name):
        if sheet.is_text and (header := _implied_header(sheet, catalogue)):
            return Table(sheet, header)
    return find_table(sheets, _LAYOUTS[0], sheet_name=sheet_name)


def _implied_header(sheet: Sheet, catalogue: Catalogue) -> Header | None:
    """Cells are often pasted without their header: a species, then a figure and maybe a unit."""
    first = next(filter(any, top_rows(sheet)), [])
    if len(first) not in (2, 3) or not catalogue.find(first[0]):
        return None
    if len(first) == 2:
        keys = ["species", "value"]
    elif known_unit(first[1]):
        keys = ["species", "unit", "value"]
    else:
        keys = ["species", "value", "unit"]
    return Header(cells=keys, found={key: [Heading(index)] for index, key in enumerate(keys)})


def _heading_unit(table: Table) -> str | None:
    index = table.index["value"]
    for number, cells in enumerate(table.header.above, 1):
        try:
            refuse_mass_basis(" ".join(cells))
        except BadInput as cause:
            raise table.error(number, None, cause) from cause
    heading, rest = table.headings[index], _WET.sub("", table.unit("value"))
    try:
        refuse_mass_basis(heading)
        return known_unit(heading) or (parse_unit(rest) if rest else None)
    except BadInput as cause:
        raise table.error(table.header.number, index, cause) from cause


def _split_name(text: str) -> tuple[str, str | None]:
    """Labs that list everything else in % write "H2S (ppm)"."""
    refuse_mass_basis(text)
    parts = _NAME_AND_UNIT.fullmatch(narrow(text[:200]))
    if parts and (unit := known_unit(parts[2])):
        return parts[1], unit
    return text, None


def _species(row: Row, spelling: str, catalogue: Catalogue) -> Species | None:
    named, numbered = catalogue.find(spelling), catalogue.find(row.text("cas"))
    if named and numbered and named.cas and named != numbered:
        cause = Message(
            "This is the CAS number of %(other)s, not of %(species)s.",
            other=numbered.label,
            species=named.label,
        )
        raise row.error("cas", cause)
    return named or numbered


def _concentration(row: Row, name_unit: str | None, heading_unit: str | None) -> tuple[str, str]:
    """The figure as typed, and % or ppm. A row's own unit comes before the heading's."""
    row.optional("basis", _check_basis)
    typed = row.text("value")
    if not typed or narrow(typed).lower() in _NOT_MEASURED:
        if typed:
            note = Message(
                "Row %(row)s: “%(value)s” was read as not measured.", row=row.number, value=typed
            )
            row.table.note(("blank", row.number), note)
        unit = known_unit(row.text("unit")) or name_unit or heading_unit or "%"
        return "", "%" if unit == "%" else "ppm"
    figure, cell_unit = row.parse("value", split_concentration)
    units = sorted(filter(None, {cell_unit, name_unit, row.optional("unit", parse_unit)}))
    if len(units) > 1:
        cause = Message(
            "The row gives two units: %(one)s and %(other)s.", one=units[0], other=units[1]
        )
        raise row.error("value", cause)
    if not units and not heading_unit:
        cause = Message(
            "“%(value)s” has no unit. Give %% or ppm in a unit column, the heading or the cell.",
            value=excerpt(typed),
        )
        raise row.error("value", cause)
    unit = units[0] if units else str(heading_unit)
    if heading_unit and unit != heading_unit:
        note = Message(
            "Row %(row)s was read in its own unit, %(unit)s, not the heading's.",
            row=row.number,
            unit=unit,
        )
        row.table.note(("unit", row.number), note)
    if unit == "ppb":
        return row.parse("value", lambda _: _in_ppm(figure)), "ppm"
    return figure, unit


def _in_ppm(figure_ppb: str) -> str:
    figure = ppb_as_ppm(figure_ppb)
    parse_concentration(figure)
    return figure


def _check_basis(text: str) -> None:
    refuse_mass_basis(text)
    refuse_mass_basis(f"{text}%")
    if _DRY.search(text):
        raise BadInput("This is a dry basis. The form needs concentrations on a wet basis.")
