"""A lab's gas analysis: one species a row or, through `across`, one a column."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from events.imports import across
from events.imports.results import (
    BASIS,
    UNIT,
    Result,
    combine,
    concentration,
    refuse_mass_title,
    split_name,
    two_units,
)
from events.imports.units import (
    is_unit,
    known_unit,
    parse_unit,
    refuse_mass_basis,
)
from events.rules.composition import Component
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.rules.species import Catalogue, Species, fold
from events.tables.grids import Sheet, read_sheets
from events.tables.headers import Column, Header, Heading, fold_heading, top_rows
from events.tables.problems import located
from events.tables.table import NoHeader, Row, Table, find_table, offered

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
_CAS = Column("cas", _CAS_NAMES, required=False)
_BY_NAME = Column("species", _SPECIES_NAMES)
_VALUE = Column("value", _VALUE_NAMES, takes_unit=True)
_LAYOUTS = (
    (_BY_NAME, _VALUE, UNIT, BASIS, _CAS),
    (_BY_NAME, Column("value", _UNIT_HEADINGS, takes_unit=True), UNIT, BASIS, _CAS),
    (Column("species", _CAS_NAMES), _VALUE, UNIT, BASIS),
)
_TOTAL_SULFUR = set(map(fold, ("總硫", "總硫濃度", "總硫分", "total sulfur", "total sulphur")))
_WET = re.compile(r"[ ,(]*(?:濕基|wet(?: basis)?)[ ,)]*", re.IGNORECASE)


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
    """The species in the file's order. The total is left to `composition.check_total`."""
    table = _find_table(read_sheets(file, name), catalogue, sheet_name)
    read = _results if "species" in table.index else across.results
    by_species: dict[Species, list[Result]] = {}
    unknown: dict[str, int] = {}
    for count, result in enumerate(read(table, catalogue), 1):
        if count > MAX_SPECIES:
            cause = Message("An analysis can hold up to %(limit)s species.", limit=MAX_SPECIES)
            raise table.error(result.row, None, cause)
        if result.species:
            by_species.setdefault(result.species, []).append(result)
        elif fold(result.spelling) in _TOTAL_SULFUR:
            note = Message(
                "Total sulfur, %(value)s, is not a species and was not used. Enter it in field 28.",
                value=f"{result.text or '—'} {result.unit}",
            )
            table.note("total sulfur", note)
        else:
            unknown.setdefault(result.spelling, result.row)
    components = [combine(table, catalogue, *each) for each in by_species.items()]
    if unknown:
        raise UnknownSpecies(table.sheet.place, unknown)
    if not any(component.text for component in components):
        raise located(table.sheet.place, Message("The table holds no concentrations."))
    return Analysis(components, table.notes)


def _results(table: Table, catalogue: Catalogue) -> Iterator[Result]:
    heading_unit = _heading_unit(table)
    for count, row in enumerate(table):
        if not count and _is_units_row(row):
            unit = row.parse("value", parse_unit)
            if heading_unit not in (None, unit):
                raise row.error("value", two_units(str(heading_unit), unit))
            heading_unit = unit
            continue
        spelling, name_unit = row.parse("species", split_name)
        species = _species(row, spelling, catalogue)
        text, unit = concentration(row, "value", name_unit, heading_unit)
        yield Result(spelling, species, unit, text, row.number, table.index["species"])


def _is_units_row(row: Row) -> bool:
    label = fold_heading(row.text("species"))
    return (not label or label in UNIT.names) and is_unit(row.text("value"))


def _find_table(sheets: Sequence[Sheet], catalogue: Catalogue, sheet_name: str) -> Table:
    for columns in _LAYOUTS:
        with suppress(NoHeader):
            return find_table(sheets, columns, sheet_name=sheet_name)
    for sheet in offered(sheets, sheet_name):
        if sheet.is_text and (header := _implied_header(sheet, catalogue)):
            return Table(sheet, header)
    if species_columns := across.columns(offered(sheets, sheet_name), catalogue):
        return find_table(sheets, species_columns, sheet_name=sheet_name, others_are_data=True)
    return find_table(sheets, _LAYOUTS[0], sheet_name=sheet_name)


def _implied_header(sheet: Sheet, catalogue: Catalogue) -> Header | None:
    """Cells are often pasted without their header: a species, then a figure and maybe a unit."""
    first = next(filter(any, top_rows(sheet)), [])
    if len(first) not in (2, 3) or not catalogue.find(first[0]) or catalogue.find(first[1]):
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
    refuse_mass_title(table)
    heading, rest = table.headings[index], _WET.sub("", table.unit("value"))
    with table.at(table.header.number, index):
        refuse_mass_basis(heading)
        return known_unit(heading) or (parse_unit(rest) if rest else None)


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
