"""The calculation trail: each figure's formula, with this report's numbers and the sources."""

from collections.abc import Iterator
from decimal import Decimal

from events.documents.snapshot import Step
from events.documents.wording import Text
from events.figures import origins
from events.figures.workings import Workings
from events.models import MeterKind, Quantity
from events.rules import emissions, printing
from events.rules.composition import measured, total_percent
from events.rules.hours import covered_minutes, span_minutes
from events.rules.messages import Message
from events.rules.printing import exact

TITLES = {
    "12": Message("12. Duration"),
    "13": Message("13. Hours this year"),
    "14": Message("14. Days this year"),
    "15": Message("15. The plant's days this year"),
    "19": Message("19. VOCs in the inlet gas"),
    "20": Message("20. Net heating value"),
    "21": Message("21. Gas flow"),
    "22": Message("22. Molar mass"),
    "23": Message("23. SOx"),
    "24": Message("24. NOx"),
    "25": Message("25. VOCs"),
}
FORM_NOTES = Message("The official form's filling notes")
LAB = Message("The laboratory or the monitor")
WEIGHTED = Message("Σ (flow × value) ÷ Σ flow, over the day's intervals")
MEASURED = Message("A measured value, in place of the computed one")


def trail(work: Workings) -> list[Step]:
    return [*_time(work), *_gas(work), *_species(work), *_pollutants(work)]


def _step(
    field: str, value: Decimal | int, unit: str, *, formula: Message, numbers: str, source: Message
) -> Step:
    return Step(
        field=field,
        title=Text.of(TITLES[field]),
        formula=Text.of(formula),
        numbers=numbers,
        value=Decimal(value),
        unit=unit,
        source=Text.of(source),
    )


def _short(value: Decimal) -> str:
    """An intermediate value, to enough digits to check the result by hand."""
    return exact(Decimal(f"{value:.8g}"))


def _time(work: Workings) -> Iterator[Step]:
    if work.periods:
        start, end = work.periods[0][0], work.periods[-1][1]
        yield _step(
            "12",
            printing.rounded_hours(span_minutes(work.periods)),
            "h",
            formula=Message("The last end minus the first start. An end of 23:59 counts as 24:00."),
            numbers=f"{end // 60}:{end % 60:02} − {printing.clock(start)}",
            source=origins.of_periods(work) or FORM_NOTES,
        )
    totals, own = work.totals, covered_minutes(work.burn.periods)
    yield _step(
        "13",
        printing.rounded_hours(totals.minutes),
        "h",
        formula=Message(
            "The flare's other hours since 1 January plus this report's. "
            "Gaps between periods and reports with no flow are left out."
        ),
        numbers=f"{printing.hours(totals.minutes - own)} + {printing.hours(own)}",
        source=FORM_NOTES,
    )
    for field, days, formula in (
        ("14", totals.days, Message("The flare's earlier event days this year plus this one.")),
        (
            "15",
            totals.plant_days,
            Message("Earlier days this year with an event at any flare, plus this one."),
        ),
    ):
        yield _step(field, days, "d", formula=formula, numbers=f"{days - 1} + 1", source=FORM_NOTES)


def _measured(work: Workings, field: str, value: Decimal, unit: str, quantity: str) -> Step:
    mean = work.monitored.get(quantity)
    formula, source = (WEIGHTED, origins.of_mean(mean)) if mean else (MEASURED, LAB)
    return _step(field, value, unit, formula=formula, numbers=exact(value), source=source)


def _gas(work: Workings) -> Iterator[Step]:
    version = work.version
    present = [(species, x) for species, x in measured(work.components) if x]
    constants = "; ".join(dict.fromkeys(species.source for species, _ in present))

    if (heat := version.measured_heating_value) is not None:
        yield _measured(work, "20", heat, "MJ/Nm³", Quantity.HEATING_VALUE)
    elif work.computed_heating_value is not None:
        terms = " + ".join(
            f"{_short(x * 1_000_000)} × {_short(emissions.net_heat_kcal_mol(species))}"
            for species, x in present
            if species.net_heat_kj_mol
        )
        yield _step(
            "20",
            work.computed_heating_value,
            "MJ/Nm³",
            formula=Message("1.87×10⁻⁷ × Σ (ppm × net heat of combustion at 0 °C in kcal/mol)"),
            numbers=f"1.87×10⁻⁷ × ({terms or 0})",
            source=Message("VOC standard, Art. 5. Heats: %(sources)s", sources=constants),
        )

    if work.flow_nm3 is not None and version.flow_reading is not None:
        formula, numbers = Message("As read from the volume meter"), exact(version.flow_reading)
        if version.meter != MeterKind.VOLUME and work.meter_molar_mass:
            numbers += f" ÷ {_short(work.meter_molar_mass)} × {emissions.MOLAR_VOLUME}"
            if version.meter == MeterKind.MASS:
                formula = Message("Kilograms ÷ field 22 × molar volume")
            else:
                formula = Message("Kilograms ÷ the molar mass set in the meter × molar volume")
        source = origins.of_flow(work) or Message("A reading entered by the preparer")
        if work.is_flow_metered and work.extract and work.extract.from_mass_kg is not None:
            formula = Message(
                "%(kg)s kg, as Σ (each interval's kilograms ÷ its molar mass) × molar volume",
                kg=exact(work.extract.from_mass_kg),
            )
        yield _step("21", work.flow_nm3, "Nm³", formula=formula, numbers=numbers, source=source)

    if mass := version.measured_molar_mass:
        yield _measured(work, "22", mass, "kg/kmol", Quantity.MOLAR_MASS)
    elif work.computed_molar_mass:
        terms = " + ".join(f"{_short(x)} × {exact(species.molar_mass)}" for species, x in present)
        yield _step(
            "22",
            work.computed_molar_mass,
            "kg/kmol",
            formula=Message("Σ (volume fraction × molar mass) ÷ Σ volume fraction"),
            numbers=f"({terms}) ÷ {_short(total_percent(work.components) / 100)}",
            source=Message("Molar masses: %(sources)s", sources=constants),
        )


def _species(work: Workings) -> Iterator[Step]:
    if not work.masses or work.flow_nm3 is None:
        return
    formula = Text.of(Message("Flow × volume fraction × molar mass ÷ molar volume"))
    voc_terms = []
    for index, (row, kg) in enumerate(zip(work.components, work.masses.species_kg, strict=True)):
        if kg is None or row.fraction is None:
            continue
        species = row.species
        if species.is_voc:
            voc_terms.append(printing.figure(kg))
        yield Step(
            field=f"row-{index}",
            title=Text(zh=species.label, en=species.label),
            formula=formula,
            numbers=f"{_short(work.flow_nm3)} × {_short(row.fraction)} × "
            f"{exact(species.molar_mass)} ÷ {emissions.MOLAR_VOLUME}",
            value=kg,
            unit="kg",
            source=Text.of(origins.of_species(species, work.monitored.get(species.key))),
        )
    yield _step(
        "19",
        work.masses.voc_inlet_kg,
        "kg",
        formula=Message("The sum of section 4 over the VOCs. Ethane is one; methane is not."),
        numbers=" + ".join(voc_terms) or "0",
        source=Message("VOC standard, Art. 2"),
    )


def _pollutants(work: Workings) -> Iterator[Step]:
    version, masses, factors = work.version, work.masses, work.factors
    if masses and work.flow_nm3 is not None:
        flow = f"{_short(work.flow_nm3)} ÷ 1,000"
        source = FORM_NOTES
        if work.factor_set:
            source = Message("Factor set: %(name)s", name=work.factor_set)

        if masses.sulfur_percent is None:
            formula = Message("Flow ÷ 1,000 × the factor for gas whose H₂S was not measured")
            numbers = f"{flow} × {exact(factors.sox_unmeasured)}"
        else:
            formula = Message("Flow ÷ 1,000 × factor × percent of H₂S")
            if version.total_sulfur_ppm is not None:
                formula = Message("Flow ÷ 1,000 × factor × percent of total sulfur")
            sulfur = _short(masses.sulfur_percent)
            numbers = f"{flow} × {exact(factors.sox_per_sulfur_percent)} × {sulfur}"
        yield _step(
            "23",
            masses.sox_kg,
            "kg",
            formula=formula,
            numbers=numbers,
            source=origins.of_sulfur(source, work.monitored.get(Quantity.SULFUR)),
        )

        if masses.ammonia_percent is None:
            formula = Message("Flow ÷ 1,000 × the factor for gas whose NH₃ was not measured")
            numbers = f"{flow} × {exact(factors.nox_base)}"
        else:
            formula = Message("Flow ÷ 1,000 × (base factor + factor × percent of NH₃)")
            ammonia = f"{exact(factors.nox_per_ammonia_percent)} × {_short(masses.ammonia_percent)}"
            numbers = f"{flow} × ({exact(factors.nox_base)} + {ammonia})"
        yield _step("24", masses.nox_kg, "kg", formula=formula, numbers=numbers, source=source)

    if version.other_voc_kg is not None:
        yield _step(
            "25",
            version.other_voc_kg,
            "kg",
            formula=Message("A figure by another approved method"),
            numbers=exact(version.other_voc_kg),
            source=Message("The preparer's note: %(note)s", note=version.other_voc_reason),
        )
    elif masses:
        yield _step(
            "25",
            masses.voc_kg,
            "kg",
            formula=Message("Field 19 × (1 − control efficiency)"),
            numbers=f"{_short(masses.voc_inlet_kg)} × (1 − {exact(work.efficiency_percent)}%)",
            source=Message(
                "The control efficiency set for %(flares)s; on a shared meter, the lowest",
                flares=work.stack,
            ),
        )
