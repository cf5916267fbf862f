import io

import pytest

from events.imports.lab.analysis import UnknownSpecies, read_analysis
from events.rules.messages import BadInput
from events.rules.species import Catalogue
from events.tables.grids import pasted
from tests.imports.files import saved, workbook

EXPECTED = [("ethylene", "%", "99.5"), ("hydrogen-sulfide", "ppm", "150")]


def read(source, **aliases):
    file = pasted(source) if isinstance(source, str) else io.BytesIO(source)
    analysis = read_analysis(file, "lab", Catalogue(aliases=aliases))
    return [(row.species.key, row.unit, row.text) for row in analysis.components]


@pytest.mark.parametrize(
    "text",
    [
        "進廢氣成分,單位,濃度\nEthylene(C2=),%,99.5\nH2S,ppm,150",
        "Lab 7\nRESULT,Unit,Component\n99.5,mol%,C2=\n150,PPMV,7783-06-4\n99.515,,Total",
        "成份,濃度\n乙烯,９９．５％\n硫化氫,150 ppm",
        "Species,Conc. (vol%)\nC2H4,99.5\nH2S (ppm),150",
        "成分,濃度(濕基),單位\n乙烯,99.5,%\n硫化氫,150,ppm",
        "Species,Mol %\nethene,99.5\nH2S,150ppm",
        'CAS No.,Value,Unit\n74-85-1,99.5,%(v/v)\n7783-06-4,"150,000",ppb',
        "Name,CAS,Value,Unit\nMonomer,74-85-1,99.5,%\nH2S,,150,ppm",
        "Ethylene\t%\t99.5\nH2S\tppm\t150\n",
        "Ethylene\t99.5\tvol%\nH2S\t150\tppm\n",
    ],
)
def test_layouts_and_units(text):
    assert read(text) == EXPECTED


def test_a_percent_formatted_cell_is_not_a_hundred_times_too_small():
    book = workbook(Lab=[["成分", "單位", "濃度"], ["C2=", "%", 0.995], ["H2S", "ppm", 150]])
    book["Lab"]["C2"].number_format = "0.0%"
    assert read(saved(book)) == EXPECTED


def test_undetected_stays_as_typed_and_blank_stays_blank():
    rows = read("species,ppm\nH2S,N.D.\nNH3,<0.5\nCO,\nCOS,-\nCS2,<20 ppb")
    assert [text for *_, text in rows] == ["N.D.", "<0.5", "", "", "<0.02"]


def test_unknown_species_are_all_named_and_can_be_mapped():
    text = "species,%\nMethan,90\nC2,5\nHeavies,5"
    with pytest.raises(UnknownSpecies, match=r"“Methan” \(2\); “Heavies” \(4\)") as raised:
        read(text)
    assert raised.value.spellings == ["Methan", "Heavies"]
    mapped = read(text, Methan="methane", Heavies="c6-plus")
    assert [key for key, *_ in mapped] == ["methane", "ethane", "c6-plus"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("species,unit,value\nC1,wt%,90", "row 2, column B (unit): “wt%” is a mass basis"),
        ("species,value\nC1,90 ppmw", "“ppmw” is a mass basis"),
        ("species,value (mg/Nm³)\nC1,90", "is a mass basis"),
        ("成分,重量百分比\n甲烷,90", "is a mass basis"),
        ("Composition (wt%)\nspecies,value\nC1,90%", "row 1: “wt%” is a mass basis"),
        ("species,%,basis\nC1,90,weight", "is a mass basis"),
        ("species,%,basis\nC1,90,Dry", "This is a dry basis"),
        ("species,value\nC1,90", "“90” has no unit"),
        ("species,unit,value\nC1,ppt,90", "“ppt” is not a unit we know"),
        ("species,unit,value\nC1,ppm,90%", "two units: % and ppm"),
        ("species,%\nC1,90\nCH4,5", "row 3, column A (species): Methane (C1) is already in row 2"),
        ("species,%\nC1,-5", "is negative"),
        ("species,%\n,5", "row 2, column A (species): The cell is empty"),
        ("species,%\nC1,", "holds no concentrations"),
        ("species,cas,%\nC2,74-85-1,5", "CAS number of Ethylene(C2=), not of Ethane (C2)"),
        ("flare,hours\nA001,5", "Missing: 進廢氣成分 / species; 濃度 / concentration"),
    ],
)
def test_what_is_unclear_is_refused(text, message):
    with pytest.raises(BadInput) as raised:
        read(text)
    assert message in str(raised.value)


@pytest.mark.parametrize(
    "text",
    ["成分,濃度\nCH4,100%\nH2,0%\n總硫,42 ppm", "CH4 (%),H2 (%),Total Sulfur (ppm)\n100,0,42"],
)
def test_total_sulfur_is_named_and_not_taken_for_a_species(text):
    analysis = read_analysis(pasted(text), "lab", Catalogue())
    assert [row.species.key for row in analysis.components] == ["methane", "hydrogen"]
    assert "Total sulfur, 42 ppm" in " ".join(map(str, analysis.notes))
