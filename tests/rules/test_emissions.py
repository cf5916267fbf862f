from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from events.rules import emissions
from events.rules.composition import Component, check_total, nitrogen_balance_percent
from events.rules.messages import BadInput
from events.rules.printing import figure
from events.rules.species import BUILT_IN
from tests.rules.gases import EXAMPLE, gas

FLOW = Decimal(48000)


def test_the_worked_example():
    components = gas(EXAMPLE)
    masses = emissions.emissions(components, FLOW)
    assert figure(masses.species_kg[6]) == "8,416.20"
    assert figure(masses.voc_inlet_kg) == "27,134.71"
    assert figure(emissions.net_heating_value(components)) == "37.21"
    assert figure(emissions.molar_mass(components)) == "23.62"
    assert figure(masses.sox_kg) == "20.57"
    assert figure(masses.nox_kg) == "21.74"
    assert figure(masses.voc_kg) == "542.69"


@pytest.mark.parametrize(("h2s", "sox"), [("", "4.42"), ("ND", "0.00"), ("<0.5", "0.00")])
def test_unmeasured_sulfur_takes_the_default_factor_but_undetected_is_zero(h2s, sox):
    assert figure(emissions.emissions(gas(EXAMPLE | {"H2S": h2s}), FLOW).sox_kg) == sox


def test_ammonia_raises_nox():
    assert figure(emissions.emissions(gas(EXAMPLE | {"NH3": "200"}), FLOW).nox_kg) == "35.29"


def test_total_sulfur_replaces_h2s():
    masses = emissions.emissions(gas(EXAMPLE), FLOW, total_sulfur_ppm=Decimal(300))
    assert masses.sox_kg == Decimal("41.14224")  # 48 × 28.571 × 0.03


def test_voc_follows_the_control_efficiency():
    masses = emissions.emissions(gas(EXAMPLE), FLOW, efficiency_percent=Decimal(90))
    assert figure(masses.voc_kg) == "2,713.47"


# NIST, usnistgov/AGA8, TESTDATA/Tables.xls.
NIST_SPECIES = ["C1", "N2", "CO2", "C2", "C3", "iC4", "nC4", "iC5", "nC5", "nC6"]
NIST_GASES = [
    ("96.5222 0.2595 0.5956 1.8186 0.4596 0.0977 0.1007 0.0473 0.0324 0.0664", 16.7989),
    ("90.6724 3.1284 0.4676 4.5279 0.828 0.1037 0.1563 0.0321 0.0443 0.0393", 17.595),
    ("85.9063 1.0068 1.4954 8.4919 2.3015 0.3486 0.3506 0.0509 0.048 0", 18.7677),
    ("81.441 13.465 0.985 3.3 0.605 0.1 0.104 0 0 0", 18.6483),
    ("81.212 5.702 7.585 4.303 0.895 0.151 0.152 0 0 0", 19.8285),
]


@pytest.mark.parametrize(("percents", "published"), NIST_GASES)
def test_molar_mass_of_the_nist_gases(percents, published):
    components = gas(dict(zip(NIST_SPECIES, percents.split(), strict=True)))
    assert float(emissions.molar_mass(components)) == pytest.approx(published, rel=5e-5)


@pytest.mark.parametrize(
    ("percents", "published"),
    [
        ({"C1": 93.3212, "C2": 2.5656, "C3": 1.5368, "N2": 1.035, "CO2": 1.5414}, 17.38843),
        ({"C1": 93.1819, "C2": 2.5618, "N2": 1.0335, "CO2": 1.5391, "H2O": 1.6837}, 16.98917),
    ],
)
def test_molar_mass_of_iso_6976_examples_d2_and_d3(percents, published):
    assert float(emissions.molar_mass(gas(percents))) == pytest.approx(published, rel=1e-5)


def test_heating_value_of_iso_6976_example_d4():
    names = [*NIST_SPECIES, "neopentane"]
    percents = "92.2393 1.023 1.5236 2.5358 1.519 0.1512 0.0523 0.2832 0.2846 0.2865 0.1015"
    value = emissions.net_heating_value(gas(dict(zip(names, percents.split(), strict=True))))
    # The standard's figure is for a real gas, and Art. 5's for an ideal one.
    assert float(value) == pytest.approx(37.85228, rel=0.003)


@settings(derandomize=True, deadline=None, database=None, max_examples=50)
@given(
    shares=st.dictionaries(st.sampled_from(sorted(BUILT_IN)), st.integers(1, 9999), min_size=1),
    flow=st.integers(1, 10**8),
)
def test_species_masses_add_up_to_the_mass_of_the_gas(shares, flow):
    total = sum(shares.values())
    components = [
        Component(BUILT_IN[key], "%", f"{100 * share / total:.12f}")
        for key, share in shares.items()
    ]
    masses = emissions.emissions(components, Decimal(flow))
    whole_kg = flow / 22.4 * float(emissions.molar_mass(components))
    assert float(sum(masses.species_kg)) == pytest.approx(whole_kg)
    assert masses.voc_inlet_kg <= sum(masses.species_kg)


@pytest.mark.parametrize(
    ("total", "warned"), [("98", False), ("102", False), ("90", True), ("110", True)]
)
def test_a_total_away_from_100_is_a_warning(total, warned):
    assert bool(check_total(gas({"C1": total}), molar_mass_known=False)) is warned


def test_a_total_above_110_is_refused():
    with pytest.raises(BadInput, match="above 110%"):
        check_total(gas({"C1": "110.01"}), molar_mass_known=True)


def test_a_total_below_90_needs_a_measured_molar_mass():
    with pytest.raises(BadInput, match="Below 90%"):
        check_total(gas({"C1": "89.9"}), molar_mass_known=False)
    assert "89.9%" in str(check_total(gas({"C1": "89.9"}), molar_mass_known=True))


def test_the_nitrogen_balance_replaces_the_nitrogen_given():
    assert nitrogen_balance_percent(gas({"C1": "60", "N2": "5"})) == 40
