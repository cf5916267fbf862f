from dataclasses import replace

import pytest
from chemicals import Hfg, Tb, combustion_data, molecular_weight, simple_formula_parser

from events.rules.species import BUILT_IN, FORM_ROWS, Catalogue

COMPOUNDS = [species for species in BUILT_IN.values() if species.cas]


def test_constants_agree_with_the_chemicals_package():
    for species in COMPOUNDS:
        mass = molecular_weight(simple_formula_parser(species.formula))
        heat = -combustion_data(species.formula, Hf=Hfg(species.cas)).LHV / 1000
        # The two sources differ by 0.9% on hydrogen cyanide.
        tolerance = 0.01 if species.key == "hydrogen-cyanide" else 0.002
        assert float(species.molar_mass) == pytest.approx(mass, rel=1e-4), species.key
        assert float(species.net_heat_kj_mol) == pytest.approx(heat, tolerance, 0.5), species.key


def test_a_voc_is_organic_boils_by_250_degrees_and_is_not_exempt():
    exempt = {"CH4", "CO", "CO2", "CS2", "COS", "CHN"}
    for species in COMPOUNDS:
        organic = "C" in simple_formula_parser(species.formula) and species.formula not in exempt
        assert species.is_voc == (organic and Tb(species.cas) <= 523.15), species.key


@pytest.mark.parametrize(
    ("lump", "model"), [("c4", "n-butane"), ("c5", "n-pentane"), ("c6-plus", "n-hexane")]
)
def test_a_lump_takes_the_normal_alkanes_properties(lump, model):
    assert BUILT_IN[lump].molar_mass == BUILT_IN[model].molar_mass
    assert BUILT_IN[lump].net_heat_kj_mol == BUILT_IN[model].net_heat_kj_mol


def test_the_default_rows_carry_the_forms_labels():
    assert "|".join(BUILT_IN[key].label for key, _ in FORM_ROWS) == (
        "Hydrogen (H2)|Oxygen (O2)|Nitrogen (N2)|Carbon Dioxide|Methane (C1)|Ethane (C2)|"
        "Ethylene(C2=)|Propane (C3)|Propylene (C3=)|C4's|C5's|C6+|H2S"
    )


def test_no_two_species_share_a_name():
    catalogue = Catalogue()
    for species in catalogue:
        for name in filter(None, (species.label, species.name_zh, species.cas, *species.spellings)):
            assert catalogue.find(name) == species, name


@pytest.mark.parametrize(
    ("key", "spellings"),
    [
        ("ethane", ["C2", "ＥＴＨＡＮＥ", "乙烷", "74-84-0", "c2h6", "乙烷 Ethane", "Ethane/乙烷"]),
        ("ethylene", ["C2=", "Ｃ２＝", "Ethylene (gaseous)", "乙烯(C2H4)", "Ethylene (C2=)"]),
        ("hydrogen", ["Hydrogen (H 2 )", "H₂", "氫氣H2"]),
        ("isobutane", ["iC4", "i-Butane", "Butane, i", "異丁烷", "Isobutane (C4H10)"]),
        ("1-3-butadiene", ["1,3-BUTADIENE", "Butadiene, 1-3"]),
        ("carbon-monoxide", ["CO", "co", "ＣＯ"]),
        ("c5", ["C5", "C5’s", "Pentanes"]),
    ],
)
def test_a_species_is_found_however_it_is_written(key, spellings):
    assert [Catalogue().find(spelling) for spelling in spellings] == [BUILT_IN[key]] * len(
        spellings
    )


@pytest.mark.parametrize(
    "spelling",
    [
        *("", "Co", "C02", "C5+", "C3-", "C4H10", "Methan", "Methane (C2)", "Nitrogen oxide"),
        *("NOx", "VOC", "VOC (C5's)", "Opacity", "Sulfur dioxide", "Propane/Propylene Mix"),
        *("C5+ (not including benzene)", "非甲烷", "1-Butene + Isobutylene"),
    ],
)
def test_a_near_miss_is_no_match(spelling):
    assert Catalogue().find(spelling) is None


def test_a_plants_own_species_and_spellings_are_its_alone():
    lump = replace(BUILT_IN["c5"], key="plant-1", label="C5+")
    catalogue = Catalogue([lump], {"Heavies": "plant-1", "Fuel gas": "methane", "Old": "gone"})
    assert catalogue.find("c5+") == catalogue.find("HEAVIES") == catalogue.get("plant-1") == lump
    assert catalogue.find("fuel gas") == BUILT_IN["methane"]
    assert catalogue.find("Old") is None
    assert Catalogue().find("Heavies") is None
