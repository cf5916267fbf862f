"""A draft's composition, from the monitor."""

from decimal import Decimal

import pytest

from events.documents.layout import official_table
from events.drafts import from_readings
from events.figures import sheets
from events.figures.workings import Workings
from events.monitoring import runs
from events.monitoring.changes import built_on_old_readings
from events.monitoring.runs import Run, second_of
from events.monitoring.store import Target
from tests.factories import DAY, analysis, approve, correct, edit, fresh, sheet_of
from tests.readings.meters import channel, put
from tests.readings.monitored_day import HOURS, drafted, load
from tests.reports.posting import save

pytestmark = pytest.mark.usefixtures("signers")
WHOLE = HOURS | {10: (6000, (5, 10, 15, 50, 20))}


def printed(version):
    return {cell.field: cell.text for cell in official_table(sheet_of(version)) if cell.field}


def concentrations(version):
    return {row.species: row.concentration for row in sheet_of(version).rows if row.concentration}


def errors(version):
    return [error.input for error in sheets.current(Workings(fresh(version)))[1]]


def warnings(version):
    return " ".join(warning.text.en for warning in sheet_of(version).warnings)


def hourly(values, otherwise=""):
    return [values.get(hour, otherwise) for hour in range(24)]


@pytest.mark.parametrize("each_hour", [1, 4, 60])
def test_the_worked_example_is_sealed_with_no_figure_typed(plant, each_hour):
    load(plant, each_hour=each_hour)
    version = approve(drafted(plant, analysis_note="分析儀校正一小時"))
    fields = printed(version)
    numbers = ("9", "10", "11", "12", "19", "20", "21", "22", "23", "24", "25")
    assert [fields[number] for number in numbers] == [
        *("8:00", "12:00", "連續監測", "4", "13,364.93", "42.51", "17,280.00", "26.45"),
        *("1.59", "7.83", "267.30"),
    ]
    assert concentrations(version)["ethylene"] == "38.82"
    for text in ("65.3%", "分析儀校正一小時", "A002 235.20 Nm³"):
        assert text in fields["28"]


def test_section_4_is_the_sum_over_the_intervals(plant):
    load(plant, WHOLE)
    (row,) = [row for row in sheet_of(drafted(plant)).rows if row.species == "ethylene"]
    assert float(row.kg) == pytest.approx((300 + 4000 + 3000 + 40) * 28.054 / 22.4, rel=1e-9)


def test_past_a_quarter_unanalysed_it_takes_a_reason_or_a_sample(plant):
    load(plant)
    version = drafted(plant)
    assert errors(version) == ["analysis_note"]
    assert "34.7% of the flow had no" in warnings(edit(version, analysis_note="校正"))
    sampled = edit(version, analysis_note="", composition=analysis())
    assert (errors(sampled), "is not the monitor's" in warnings(sampled)) == ([], True)
    sampled = edit(version, continuous_monitor=False, sampled_minute=500)
    assert (warnings(sampled), "涵蓋率" in printed(sampled)["28"]) == ("", False)


def test_a_whole_day_of_analyses_needs_nothing_more(plant):
    load(plant, WHOLE)
    version = drafted(plant)
    assert (errors(version), warnings(version)) == ([], "")


def test_analyses_of_the_purge_alone_give_no_composition(plant):
    load(plant, {8: (9000, ("|Bad",) * 5)})
    assert errors(drafted(plant)) == ["sampled_minute", "composition"]


def test_a_species_that_dropped_out_for_the_event_is_not_measured_and_says_so(plant):
    load(plant, WHOLE)
    channel(plant, "hydrogen-sulfide", "ppm", hourly({0: 3}))
    version = drafted(plant)
    assert printed(version)["23"] == "1.59"  # The default factor
    assert "while the flare burned: H2S" in warnings(version)


def test_an_analysis_holds_for_an_hour_at_most_and_over_midnight(plant):
    channel(plant, "flow", "nm3/h", [4000] * 8 + [0] * 88)  # 0:00 to 2:00
    before = Run(second_of(DAY, -900), 900, runs.PERCENT, 0, "100")
    put(plant, (Target(plant.flares.first(), "methane"), before))
    assert drafted(plant).extract.analysed_percent == Decimal("37.5")  # 45 of 120 minutes


def test_sulfur_heat_molar_mass_and_steam_come_from_their_channels(plant):
    load(plant, {8: (2000, (0, 0, 100, 0, 0)), 9: (6000, (0, 0, 100, 0, 0))}, level=20)
    channel(plant, "flow", "nm3/h", hourly({8: 2000, 9: 6000}, 0))
    channel(plant, "sulfur", "ppm", hourly({8: 400, 9: 80}, 0))
    channel(plant, "heating-value", runs.MJ_PER_NM3, hourly({8: 32, 9: 36}, 0))
    channel(plant, "molar-mass", runs.KG_PER_KMOL, hourly({8: 17, 9: 16}, 28))
    channel(plant, "steam", "kg/h", hourly({8: 500, 9: 1500}, 100))
    version = drafted(plant)
    assert (version.total_sulfur_ppm, version.steam_kg) == (160, 2000)
    fields = printed(version)
    assert [fields[n] for n in ("20", "22", "23")] == [
        "35.00",
        "16.25",
        "3.66",
    ]  # 8 × 28.571 × .016
    assert {step.field for step in sheet_of(version).trail if "weighted" in step.source.en} >= {
        *("20", "22", "23")
    }


def test_steam_with_a_gap_while_flaring_is_not_passed_off_as_all_of_it(plant):
    load(plant, WHOLE)
    channel(plant, "steam", "kg/h", hourly({8: 500}))
    assert drafted(plant).steam_kg is None


def test_a_mass_meters_interval_has_its_own_molar_mass(plant):
    channel(plant, "flow", "kg/h", hourly({8: 2000, 9: 8800, 10: 2800}, 0), molar_mass=28)
    channel(plant, "molar-mass", runs.KG_PER_KMOL, hourly({8: 20, 9: 44}))
    assert plant.meter_days.get().flow_nm3 == (100 + 200 + 100) * Decimal("22.4")
    version = drafted(plant)
    assert (version.meter, version.flow_reading) == ("volume", 8960)


def test_a_changed_analysis_flags_the_report_and_a_pilot_reading_does_not(plant, preparer):
    load(plant, WHOLE)
    version = approve(drafted(plant))
    channel(plant, "pilot-temperature", runs.CELSIUS, [650] * 24)
    load(plant, WHOLE)
    assert not built_on_old_readings(plant)
    load(plant, WHOLE | {9: (8000, (5, 10, 15, 40, 30))})
    assert list(built_on_old_readings(plant)) == [version]
    correction = from_readings.take_readings(preparer, correct(version))
    assert (concentrations(version)["ethylene"], concentrations(correction)["ethylene"]) == (
        "42.48",  # 7,340 ÷ 17,280
        "37.85",  # 6,540 ÷ 17,280
    )
    assert not built_on_old_readings(plant)


def test_taking_new_readings_leaves_a_lab_sample_and_typed_figures(plant, preparer):
    load(plant)
    typed = {"composition": analysis(), "continuous_monitor": False, "sampled_minute": 500}
    version = drafted(plant, steam_kg=Decimal(7), **typed)
    load(plant, WHOLE | {11: (3000, (20, 60, 15, 4, 1))})
    version = from_readings.take_readings(preparer, fresh(version))
    assert (version.flow_reading, version.steam_kg) == (19280, 7)
    assert {name: getattr(version, name) for name in typed} == typed


def test_a_mean_changed_by_hand_is_used_as_typed_and_named(plant):
    load(plant, WHOLE)
    version = drafted(plant)
    rows = [r | {"text": "42"} if r["species"] == "ethylene" else r for r in version.composition]
    version = edit(version, composition=rows)
    assert "differ from the monitor's means: Ethylene" in warnings(version)
    assert [row.unrounded for row in sheet_of(version).rows if row.species == "ethylene"] == [None]


def test_a_monitor_that_sees_no_nitrogen_can_be_balanced_on_the_form(client, plant, preparer):
    channel(plant, "flow", "nm3/h", hourly({8: 2000, 9: 7000}, 0))
    channel(plant, "propane", "ppm", hourly({8: 100_000, 9: 200_000}))
    version = drafted(plant)
    assert errors(version) == ["composition"]
    client.force_login(preparer)
    save(client, version, {"action": "balance"})
    assert concentrations(version) == {"nitrogen": "82.22", "propane": "17.78"}
    assert (errors(version), warnings(version)) == ([], "")
