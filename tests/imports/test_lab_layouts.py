import io
import random
from contextlib import suppress
from datetime import time

import pytest
import xlwt

from events.documents.wording import say
from events.imports.lab.analysis import UnknownSpecies, read_analysis
from events.rules.messages import BadInput
from events.rules.species import Catalogue
from events.tables.grids import pasted, read_sheets
from tests.imports.files import as_xls, as_xlsx, saved
from tests.imports.test_analysis import EXPECTED, read

ACROSS = [
    ["Sample", "C2=", "H2S", "Total", "MW"],
    ["", "mol%", "ppm", "%", "g/mol"],
    [7, 99.5, 150, 99.515, 28.1],
]


@pytest.mark.parametrize(
    "source",
    [
        as_xlsx(ACROSS),
        as_xls(ACROSS),
        "GC-2\n日期,乙烯 (%),硫化氫 (ppm)\n115/3/4,99.5,150",
        "C2H4 vol%\tH2S ppm\n99.5\t150",
        "C2=\tH2S\n99.5%\t150 ppm",
        "成分,乙烯,硫化氫\n單位,(%),(ppm)\n濃度,99.5,150",
        "Species,Result\n,vol%\nC2=,99.5\nH2S,150 ppm",
    ],
    ids=range(7),
)
def test_species_across_the_top_and_units_under_the_headings(source):
    assert read(source) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("H2,CH4\n%,%\n40,60\n41,59", "several samples: #1, #2"),
        ("H2,CH4\nwt%,wt%\n40,60", "row 2, column A .* mass basis"),
        ("H2 (wt%),CH4 (wt%)\n40,60", "mass basis"),
        ("Species,Result\n,wt%\nH2,100", "mass basis"),
        ("H2,CH4\n40,60", "has no unit"),
        ("H2 (ppm),CH4\n%,%\n40,60", "two units"),
        ("H2,CH4\n%,%", "no concentrations"),
        ("H2,CH4,Methane\n%,%,%\n40,30,30", "already in"),
    ],
)
def test_a_doubtful_table_is_refused(text, message):
    with pytest.raises(BadInput, match=message):
        read(text)


def test_an_unknown_column_with_a_unit_is_an_unknown_species():
    with pytest.raises(UnknownSpecies) as raised:
        read("No,H2,CH4,Heavies\n,%,%,%\n1,40,55,5")
    assert raised.value.spellings == ["Heavies"]


@pytest.mark.parametrize(
    ("one", "other", "whole"),
    [
        ("1.5%", "2,500 ppm", ("%", "1.75")),
        ("20 ppm", "ND ppm", ("ppm", "20")),
        ("ND %", "<0.5%", ("%", "ND")),
        ("", "3%", ("%", "3")),
    ],
)
def test_results_mapped_to_one_lump_are_added(one, other, whole):
    text = f"Species\tValue\nBut-A\t{one}\nBut-B\t{other}"
    assert read(text, **{"But-A": "c4", "But-B": "c4"}) == [("c4", *whole)]


def test_the_notes_show_remembered_spellings_and_sums():
    known = Catalogue(aliases={"But-A": "c4"})
    analysis = read_analysis(pasted("Species,%\nC4's,1\nBut-A,2"), "lab", known)
    assert [say(note) for note in analysis.notes] == [
        "“But-A” was read as C4's, a spelling remembered for this plant.",
        "Added together as C4's: C4's 1 % + But-A 2 % = 3 %.",
    ]


def test_a_remembered_spelling_listed_twice_is_still_refused():
    with pytest.raises(BadInput, match="already in row 2"):
        read("Species,%\nHeavies,1\nheavies,2", Heavies="c6-plus")


def test_xls_cells_read_as_they_are_shown():
    book = xlwt.Workbook()
    row = book.add_sheet("Lab").row(0)
    cells = [(0.18, "0%"), (18, '0"%"'), (time(8, 5), "h:mm"), (1, "[h]:mm")]
    for column, (value, shown) in enumerate(cells):
        row.write(column, value, xlwt.easyxf(num_format_str=shown))
    row.set_cell_error(4, "#DIV/0!")
    [sheet] = read_sheets(io.BytesIO(saved(book)), "lab")
    assert list(sheet.rows()) == [["18%", "18%", "8:05", "24:00", "#DIV/0!"]]


def test_no_jumble_of_cells_crashes_the_reader():
    chance = random.Random(4)
    cells = ["H2", "CH4 (%)", "H2S ppm", "%", "wt%", "1.5", "ND", "", "Total", "unit", "X", '"']
    accepted = 0
    for _ in range(1500):
        rows = [chance.choices(cells, k=chance.randint(1, 3)) for _ in range(chance.randint(1, 3))]
        with suppress(BadInput):
            found = read("\n".join(map(",".join, rows)))
            assert {text for *_, text in found} <= {"1.5", "ND", ""}
            accepted += 1
    assert accepted
