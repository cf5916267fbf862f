from dataclasses import replace

import pytest
from chemicals import Hfg, Tb, combustion_data, molecular_weight, simple_formula_parser

from events.rules.species import BUILT_IN, FORM_ROWS, Catalogue, proposal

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


@pytest.mark.parametrize(
    ("key", "spelling"),
    [
        ("1-2-4-trimethylbenzene", "1,2,4-三甲基苯"),
        ("m-ethyltoluene", "Ethyltoluene, m-"),
        ("acetonitrile", "乙腈 (CH3CN)"),
        ("mapd", "MA/PD"),
        ("air", "空氣"),
        ("dicyclopentadiene", "DCPD"),
    ],
)
def test_what_analysers_report_is_built_in(key, spelling):
    assert Catalogue().find(spelling) == BUILT_IN[key]


def test_mixtures_lie_among_their_parts():
    for lump, suffix in (
        ("trimethylbenzenes", "-trimethylbenzene"),
        ("ethyltoluenes", "-ethyltoluene"),
        ("mapd", ("methylacetylene", "propadiene")),
    ):
        heats = [each.net_heat_kj_mol for each in COMPOUNDS if each.key.endswith(suffix)]
        assert min(heats) < BUILT_IN[lump].net_heat_kj_mol + 1 < max(heats), lump
    air = 0.7812 * 28.0134 + 0.2096 * 31.9988 + 0.0092 * 39.948
    assert float(BUILT_IN["air"].molar_mass) == pytest.approx(air, rel=1e-4)


@pytest.mark.parametrize(
    ("key", "spellings"),
    [
        ("c5", ["C5+", "Ｃ５＋", "C5's +", "C5 Plus", "Pentanes+", "C5+ (not including benzene)"]),
        ("n-heptane", ["C7+", "C7以上", "Heptanes plus"]),
        (None, ["C5+C6", "C4+C5", "C15+", "C8+", "C5+ olefins", ""]),
    ],
)
def test_an_open_ended_lump_is_proposed_and_never_assumed(key, spellings):
    for spelling in spellings:
        assert (Catalogue().find(spelling), proposal(spelling)) == (None, BUILT_IN.get(key))
