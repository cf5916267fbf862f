"""Fields 19 to 25 and section 四, at full precision. docs/calculations.md explains each."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from events.rules.composition import PPM_PER_PERCENT, Component, measured, percent_of
from events.rules.species import Species

MOLAR_VOLUME = Decimal("22.4")  # Nm³/kmol, the value behind the form's own 28.571
HEAT_CONSTANT = Decimal("1.87E-7")  # Art. 5
KJ_PER_KCAL = Decimal("4.184")
DEFAULT_EFFICIENCY_PERCENT = Decimal(98)
MEASURED_TOLERANCE_PERCENT = Decimal(5)


@dataclass(frozen=True)
class Factors:
    """Kilograms per 1,000 Nm³ of waste gas. The defaults are from the form's filling notes."""

    sox_unmeasured: Decimal = Decimal("0.092")
    sox_per_sulfur_percent: Decimal = Decimal("28.571")
    nox_base: Decimal = Decimal("0.453")
    nox_per_ammonia_percent: Decimal = Decimal("14.107")


FORM_FACTORS = Factors()


def molar_mass(components: Sequence[Component]) -> Decimal | None:
    """Field 22, kg/kmol: Σ(x × M) ÷ Σx. None until something above 0 has been measured."""
    rows = list(measured(components))
    total = sum(x for _, x in rows)
    return sum((x * s.molar_mass for s, x in rows), Decimal(0)) / total if total else None


def net_heat_kcal_mol(species: Species) -> Decimal:
    return species.net_heat_kj_mol / KJ_PER_KCAL


def net_heating_value(components: Sequence[Component]) -> Decimal | None:
    """Field 20, MJ/Nm³: Σ 1.87×10⁻⁷ × ppm × H, with H in kcal/mol (Art. 5)."""
    heats = [x * 1_000_000 * net_heat_kcal_mol(s) for s, x in measured(components)]
    return HEAT_CONSTANT * sum(heats) if heats else None


def volume_nm3(mass_kg: Decimal, molar_mass: Decimal) -> Decimal:
    """Field 21 from a meter that reads in kilograms.

    >>> volume_nm3(Decimal(1000), Decimal(28))
    Decimal('800.0')
    """
    return mass_kg * MOLAR_VOLUME / molar_mass


def mass_kg(flow_nm3: Decimal, molar_mass: Decimal) -> Decimal:
    """The mass of a volume of gas. Section 四 is this, for each species' share of the flow."""
    return flow_nm3 * molar_mass / MOLAR_VOLUME


def sox_kg(flow_nm3: Decimal, sulfur_percent: Decimal | None, factors: Factors) -> Decimal:
    """Field 23. Sulfur is the percent number: 150 ppm is 0.015.

    >>> round(sox_kg(Decimal(48000), Decimal("0.015"), FORM_FACTORS), 2)
    Decimal('20.57')
    """
    if sulfur_percent is None:
        return flow_nm3 / 1000 * factors.sox_unmeasured
    return flow_nm3 / 1000 * factors.sox_per_sulfur_percent * sulfur_percent


def nox_kg(flow_nm3: Decimal, ammonia_percent: Decimal | None, factors: Factors) -> Decimal:
    """Field 24. The form's "nitrogen content" is the percent number of NH₃, never N₂.

    >>> round(nox_kg(Decimal(48000), Decimal("0.02"), FORM_FACTORS), 2)
    Decimal('35.29')
    """
    from_ammonia = factors.nox_per_ammonia_percent * (ammonia_percent or 0)
    return flow_nm3 / 1000 * (factors.nox_base + from_ammonia)


def unburned_kg(voc_inlet_kg: Decimal, efficiency_percent: Decimal) -> Decimal:
    """Field 25."""
    return voc_inlet_kg * (1 - efficiency_percent / 100)


def gap_percent(given: Decimal, computed: Decimal) -> Decimal:
    """How far a measured value is from the computed one. Any value is 100% away from 0."""
    if not computed:
        return Decimal(100 if given else 0)
    return abs(given - computed) / computed * 100


@dataclass(frozen=True)
class Emissions:
    """A day's masses. `species_kg` follows the analysis row by row, None where not measured."""

    species_kg: list[Decimal | None]
    voc_inlet_kg: Decimal
    sulfur_percent: Decimal | None
    ammonia_percent: Decimal | None
    sox_kg: Decimal
    nox_kg: Decimal
    voc_kg: Decimal


def emissions(
    components: Sequence[Component],
    flow_nm3: Decimal,
    *,
    efficiency_percent: Decimal = DEFAULT_EFFICIENCY_PERCENT,
    total_sulfur_ppm: Decimal | None = None,
    factors: Factors = FORM_FACTORS,
) -> Emissions:
    species_kg = [
        None if (x := row.fraction) is None else mass_kg(flow_nm3 * x, row.species.molar_mass)
        for row in components
    ]
    voc_inlet_kg = sum(
        (kg for row, kg in zip(components, species_kg, strict=True) if kg and row.species.is_voc),
        Decimal(0),
    )
    if total_sulfur_ppm is None:
        sulfur_percent = percent_of(components, "hydrogen-sulfide")
    else:
        sulfur_percent = total_sulfur_ppm / PPM_PER_PERCENT
    ammonia_percent = percent_of(components, "ammonia")
    return Emissions(
        species_kg=species_kg,
        voc_inlet_kg=voc_inlet_kg,
        sulfur_percent=sulfur_percent,
        ammonia_percent=ammonia_percent,
        sox_kg=sox_kg(flow_nm3, sulfur_percent, factors),
        nox_kg=nox_kg(flow_nm3, ammonia_percent, factors),
        voc_kg=unburned_kg(voc_inlet_kg, efficiency_percent),
    )
