"""From a stored draft to its sheet. Expected values are worked by hand in the comments."""

from datetime import date
from decimal import Decimal

import pytest

from events.documents.snapshot import Sheet
from events.figures import sheets
from events.figures.workings import Workings
from events.models import FactorSet, MeterKind, PlantSpecies
from events.rules.printing import figure
from plants.models import Plant, Use
from tests.factories import analysis, draft, sheet_of

pytestmark = pytest.mark.usefixtures("preparer")


def test_the_worked_example(plant):
    sheet = sheet_of(draft(plant))
    values = [sheet.rows[6].kg, sheet.voc_inlet_kg, sheet.net_heating_value, sheet.molar_mass]
    values += [sheet.sox_kg, sheet.nox_kg, sheet.voc_kg]
    assert " ".join(map(figure, values)) == "8,416.20 27,134.71 37.21 23.62 20.57 21.74 542.69"
    assert Sheet.from_json(sheet.to_json()) == sheet


def test_every_figure_has_its_formula_numbers_and_source(plant):
    steps = {step.field: step for step in sheet_of(draft(plant)).trail}
    assert set(steps) >= {"12", "13", "14", "15", *map(str, range(19, 26)), "row-0", "row-12"}
    assert steps["23"].numbers == "48,000 ÷ 1,000 × 28.571 × 0.015"
    assert steps["25"].numbers.endswith("× (1 − 98%)")
    assert "ISO 6976" in steps["20"].source.zh


@pytest.mark.parametrize(
    ("values", "flow"),
    [
        ({"meter": MeterKind.MASS, "measured_molar_mass": Decimal(28)}, "38,400.00"),  # ÷ 28 × 22.4
        ({"meter": MeterKind.VOLUME_AS_MASS, "meter_molar_mass": Decimal(32)}, "33,600.00"),
        ({"meter": MeterKind.VOLUME, "meter_molar_mass": Decimal(32)}, "48,000.00"),
    ],
)
def test_the_three_kinds_of_meter(plant, values, flow):
    assert figure(sheet_of(draft(plant, **values)).flow_nm3) == flow


def test_a_mass_meters_kilograms_come_back_as_the_species_masses(plant):
    sheet = sheet_of(draft(plant, meter=MeterKind.MASS))
    assert sum(row.kg for row in sheet.rows) == pytest.approx(Decimal(48000))


def test_measured_values_replace_computed_ones(plant):
    given = {"measured_heating_value": 36, "measured_molar_mass": 24, "other_voc_kg": 0}
    sheet = sheet_of(draft(plant, **given, other_voc_reason="核可之方法"))
    assert (sheet.net_heating_value, sheet.molar_mass, sheet.voc_kg) == (36, 24, 0)
    assert sheet.warnings == []


def test_total_sulfur_takes_the_place_of_h2s(plant):
    # 48 × 28.571 × 0.03
    assert figure(sheet_of(draft(plant, total_sulfur_ppm=Decimal(300))).sox_kg) == "41.14"


def test_a_report_uses_the_factors_of_its_day(plant):
    FactorSet.objects.create(effective_from=date(2026, 3, 5), source="新公告", nox_base=1)
    assert figure(sheet_of(draft(plant, date(2026, 3, 4))).nox_kg) == "21.74"
    assert figure(sheet_of(draft(plant, date(2026, 3, 5))).nox_kg) == "48.00"


def test_a_plants_own_species(plant):
    own = PlantSpecies.objects.create(
        plant=plant, label="重質油氣", molar_mass=112, net_heat_kj_mol=4900, source="化驗室"
    )
    rows = [{"species": own.key, "unit": "%", "text": "100"}]
    # 48,000 × 112 ÷ 22.4
    assert sheet_of(draft(plant, composition=rows)).voc_inlet_kg == 240_000


def findings(version):
    sheet, errors = sheets.current(Workings(version))
    return {error.input for error in errors}, {warning.input for warning in sheet.warnings}


@pytest.mark.parametrize(
    ("values", "errors", "warnings"),
    [
        ({}, "", ""),
        ({"composition": analysis(nitrogen="20")}, "", ""),
        ({"composition": analysis(nitrogen="19.9")}, "", "composition"),
        ({"composition": analysis(nitrogen="32")}, "", "composition"),
        ({"composition": analysis(nitrogen="32.1")}, "composition", ""),
        ({"composition": analysis(nitrogen="12")}, "", "composition"),
        ({"composition": analysis(nitrogen="11.9")}, "composition", ""),
        ({"composition": analysis(nitrogen="11.9"), "measured_molar_mass": 23}, "", "composition"),
        ({"measured_molar_mass": Decimal("24.8")}, "", ""),  # 4.98% above 23.62
        ({"measured_molar_mass": Decimal("24.9")}, "", "measured_molar_mass"),
        ({"measured_heating_value": 30}, "", "measured_heating_value"),
        ({"other_voc_kg": 100}, "other_voc_reason", ""),
        ({"meter": MeterKind.VOLUME_AS_MASS}, "meter_molar_mass", ""),
        ({"flow_reading": Decimal(0), "composition": []}, "", "flow_reading"),
        ({"periods": [[480, None]]}, "periods", ""),
        ({"continuous_monitor": False}, "sampled_minute", ""),
        ({"continuous_monitor": False, "sampled_minute": 700}, "", "sampled_minute"),
        ({"usage_items": [], "outside_plan": True}, "", "usage_items"),
        ({"usage_items": ["9"]}, "usage_items", ""),
        ({"usage_items": ["2"], "use": Use.EMERGENCY}, "evidence", ""),
        ({"use": Use.ROUTINE}, "routine_source", "use"),
        ({"use": Use.ROUTINE, "routine_controlled": True}, "", "use"),
        ({"follows_measures": False}, "improvement", ""),
        ({"reduction_items": []}, "reduction_items", ""),
        ({"unplanned_measure": "臨時回收"}, "", "unplanned_measure"),
        ({"total_sulfur_ppm": Decimal(100)}, "", "total_sulfur_ppm"),
        ({"cause": "跳車 🔥"}, "cause", ""),
    ],
)
def test_errors_and_warnings(plant, values, errors, warnings):
    assert findings(draft(plant, **values)) == (set(errors.split()), set(warnings.split()))


@pytest.mark.parametrize("name", ["responsible_name", "responsible_phone"])
def test_the_plants_details_must_be_printable(plant, name):
    Plant.objects.update(**{name: "📞 07-000-0000"})
    assert findings(draft(plant)) == ({""}, set())


def test_a_refinery_is_asked_for_total_sulfur(plant):
    Plant.objects.update(kind=Plant.Kind.REFINERY)
    assert findings(draft(plant)) == (set(), {"total_sulfur_ppm"})
