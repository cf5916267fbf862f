"""Words and figures beside the data, which change it or only seem to."""

import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from events.imports.importer import Question
from events.imports.lab.analysis import read_analysis
from events.imports.lab.interview import KIND, LabReading
from events.imports.lab.questions import Unanswered, UnknownSpecies
from events.imports.mapping import Interview
from events.rules.species import Catalogue
from plants.models import Flare, Plant
from tests.imports.test_readings_kinds import HOUR, load, notes, table, volumes

GAS = "Component,mol%,{}\nMethane,70,{}\nPropane,10,{}\nPropylene,20,{}\n"
PLAIN = GAS.format("", "", "", "")
PLANTS, SITE = "管制編號,公司,廠,燃燒塔編號", "K7100356,範例,二廠,A101"


@pytest.fixture
def run(db, tmp_path, capsys):
    def command(name, content, *flags):
        (file := tmp_path / "file.csv").write_text(content, encoding="utf-8")
        call_command(name, file, *flags)
        return capsys.readouterr().out

    return command


def analysis(text, **answers):
    return read_analysis(io.BytesIO(text.encode()), "lab.csv", Catalogue(), answers=answers)


def figures(text, **answers):
    return [each.text for each in analysis(text, **answers).components]


@pytest.mark.parametrize("status", ["Rejected", "作廢", "Cancelled"])
def test_a_result_that_the_lab_withdrew_is_asked_about(status):
    text = GAS.format("Status", "A", status, "A")
    with pytest.raises(Unanswered, match=f"row 3.*{status}"):
        analysis(text)
    assert figures(text, **{"row:3": "-"}) == ["70", "20"]
    assert figures(text, **{"row:3": "use"}) == ["70", "10", "20"]


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("Time,Status,CH4 (%),N2 (%)\n08:00,Calibration,70,30", 2),
        (GAS.format("狀態", *["校正中"] * 3), 2),
        (f"Sample Type,Calibration\n{PLAIN}", 1),
    ],
)
def test_a_calibration_run_is_asked_about_once(text, row):
    with pytest.raises(Unanswered, match="may not be a valid result"):
        analysis(text)
    assert figures(text, **{f"row:{row}": "use"})[0] == "70"


@pytest.mark.parametrize(
    "column",
    [("Status", "Approved", "A", "Pass"), ("前次", 69, 11, 20), ("Remarks", "", "Duplicate", "")],
)
def test_a_harmless_column_asks_nothing(column):
    assert figures(GAS.format(*column)) == ["70", "10", "20"]


def test_a_second_column_of_results_is_chosen_or_left_out(run):
    text = GAS.format("複測(%)", 100, 0, 0)
    with pytest.raises(CommandError, match="--results"):
        run("calculate", text, "--flow=1")
    with pytest.raises(CommandError, match="No column is headed"):
        run("calculate", text, "--flow=1", "--results=複")
    assert '"molar_mass": 16.04' in run(
        "calculate", text, "--flow=1", "--json", "--results=複測(%)"
    )
    # 0.7 × 16.04 + 0.1 × 44.10 + 0.2 × 42.08
    assert '"molar_mass": 24.05' in run("calculate", text, "--flow=1", "--json", "--map=複測(%)=-")


@pytest.mark.parametrize(
    ("column", "answer", "left"),
    [
        (("Status", "", "作廢", ""), "use", 3),
        (("複測", 1, 2, 3), "-", 3),
        (("備註", "", "作廢", ""), "-", 2),
    ],
)
def test_a_page_asks_the_same_and_takes_the_answer(plant, column, answer, left):
    def read(answers):
        interview = Interview(answers, KIND, plant, is_on_page=True)
        content = GAS.format(*column).encode()
        return interview, LabReading(interview, Catalogue(), {}).read(content, "lab.csv")

    interview, unread = read({})
    assert unread is None
    assert len(read(dict.fromkeys(interview.open, answer))[1].components) == left


def test_a_figure_beside_a_blank_result_is_asked_about():
    with pytest.raises(Unanswered, match="FPD"):
        analysis(GAS.format("FPD", "", "", "") + "H2S,,0.5")


@pytest.mark.parametrize("row", ["C3 合計,30", "Total hydrocarbons,100", "NMHC,30"])
def test_a_subtotal_is_passed_over_only_if_it_agrees(row):
    assert figures(PLAIN + row) == ["70", "10", "20"]
    with pytest.raises(UnknownSpecies):
        analysis(PLAIN + row[:-1] + "4")


@pytest.mark.parametrize(
    ("written", "day", "minute"),
    [
        ("04-Mar-2026 08:20", date(2026, 3, 4), 500),
        ("46085.5", date(2026, 3, 4), 720),
        ("46085", date(2026, 3, 4), None),
        ("14/03/2026 08:20", date(2026, 3, 14), 500),
        ("04/03/2026\nReported,16/03/2026", date(2026, 3, 4), None),
        ("04/03/2026", None, None),
    ],
)
def test_a_sampling_date_is_read_unless_it_is_ambiguous(written, day, minute):
    read = analysis(f"Sampling date,{written}\n{PLAIN}")
    assert (read.day, read.minute) == (day, minute)


@pytest.mark.parametrize("name", ["A001 高架燃燒塔", "地面燃燒塔（A001）", "A001 - Ground flare"])
def test_a_flare_may_have_its_name_beside_its_id(plant, name):
    load(plant, table("燃燒塔,時間,流量(Nm3/h)", name + ",2026-03-04 {t},{v}"))
    assert volumes() == HOUR


@pytest.mark.parametrize("name", ["A001 母火", "A001 及地面燃燒塔", "A001、地面燃燒塔"])
def test_other_words_beside_an_id_are_asked_about(plant, name):
    with pytest.raises(Question):
        load(plant, table("燃燒塔,時間,流量(Nm3/h)", name + ",2026-03-04 {t},{v}"))


def test_an_event_that_builds_up_is_added_with_a_note(plant):
    clocks = [f"{hour}:00" for hour in range(8, 16)]
    outcome = load(plant, table("時間,A001 (Nm3)", times=clocks, values=range(100, 900, 100)))
    assert volumes() == {("A001", 4): 3600}
    assert "only rises" in notes(outcome)


def test_a_purge_that_drifts_up_for_some_days_is_no_counter(plant):
    load(plant, table("日期,A001 (Nm3)", "115/3/{t},{v}", [4, 5, 6], [336, 337, 339]))
    assert volumes() == {("A001", 4): 336, ("A001", 5): 337, ("A001", 6): 339}


def test_a_long_rise_from_a_small_start_is_still_asked_about(plant):
    rising = table("時間,A001 (Nm3)", "115/3/4 {t}:00,{v}", range(12), range(100, 1300, 100))
    with pytest.raises(Question):
        load(plant, rising)


@pytest.mark.parametrize(
    ("words", "metres"),
    [
        ("單位：頂端直徑 cm", "0.12"),
        ("註：直徑以英吋計", "0.3048"),
        ("Tip diameter in inches", "0.3048"),
        ("註：直徑小於 30 cm", "12"),
    ],
)
def test_a_title_may_give_the_diameters_unit(run, words, metres):
    run("import_plants", f"{words}\n{PLANTS},頂端直徑\n{SITE},12")
    assert Flare.objects.get().tip_diameter_m == Decimal(metres)


@pytest.mark.parametrize(
    ("head", "cells", "kind"),
    [
        ("是否為煉油廠", "是", "refinery"),
        ("是否為煉油廠,是否為輕裂廠", "否,V", "cracker"),
        ("是否為煉油或輕裂廠", "否", "other"),
        ("工廠類別,是否為煉油或輕裂廠", "輕裂,是", "cracker"),
    ],
)
def test_a_yes_or_no_gives_the_kind_of_plant(run, head, cells, kind):
    run("import_plants", f"{PLANTS},{head}\n{SITE},{cells}")
    assert Plant.objects.get().kind == kind


def test_refinery_or_cracker_is_asked_about_once(run):
    text = f"{PLANTS},是否為煉油或輕裂廠\n{SITE},是"
    with pytest.raises(CommandError, match="--kind K7100356=cracker"):
        run("import_plants", text)
    run("import_plants", text, "--kind=K7100356=cracker")
    run("import_plants", text)
    assert Plant.objects.get().kind == "cracker"


def test_a_yes_that_contradicts_the_kind_is_refused(run):
    with pytest.raises(CommandError, match="disagrees"):
        run("import_plants", f"{PLANTS},工廠類別,是否為煉油或輕裂廠\n{SITE},其他,是")
