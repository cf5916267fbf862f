"""Formats, merges and web pages, all the way through each importer."""

import io
import json
from datetime import date, time

import pytest
from django.core.management import call_command

from events.imports.history import HistoryImporter
from events.models import PastEvent
from plants.models import Plant
from tests.imports import test_readings_kinds as readings
from tests.imports import test_sites_and_plans as sites
from tests.imports.files import saved, with_built_in, workbook
from tests.tables.test_grid import DAY, xml_2003

QUARTERS = list(zip([time(8, m) for m in (0, 15, 30, 45)], readings.RATES, strict=True))
HOUR = [[f"2026-03-04 {at:%H:%M}", rate] for at, rate in QUARTERS]
HEAD = ["時間", "A001 (Nm3/h)"]


def xlsx(rows, merged=(), hidden_row=None, **formats):
    book = workbook(Data=rows)
    for column, code in formats.items():
        for cell in book["Data"][column]:
            cell.number_format = code
    for area in merged:
        book["Data"].merge_cells(area)
    if hidden_row:
        book["Data"].row_dimensions[hidden_row].hidden = True
    return saved(book)


def tagged(rows, row, cell):
    return "".join(row % "".join(cell % each for each in cells) for cells in rows)


def page(rows, before=""):
    return f"{before}<table>{tagged(rows, '<tr>%s', '<td>%s')}</table>".encode("cp950")


THE_HOUR = {
    "built-in 民國 dates": with_built_in(
        [["日期", *HEAD], *([DAY, (32 + n) / 96, rate] for n, rate in enumerate(readings.RATES))],
        **{f"A{row}": 57 for row in range(2, 6)},
        **{f"B{row}": 32 for row in range(2, 6)},
    ),
    "web page": page([HEAD, *HOUR]),
    "web page with the unit in its title": page(
        [["時間", "A001"], *([at, rate // 1000] for at, rate in HOUR)], "<h2>單位：kNm3/h</h2>"
    ),
    "XML 2003": xml_2003(
        tagged([HEAD, *HOUR], "<Row>%s</Row>", '<Cell><Data ss:Type="String">%s</Data></Cell>')
    ),
    "merged title and date": xlsx(
        [["三月流量"], ["日期", *HEAD], *([date(2026, 3, 4), *each] for each in QUARTERS)],
        ["A1:C1", "A3:A6"],
    ),
    "two-row heading": xlsx(
        [["時間", "A001"], [None, "流量(Nm3/h)", "狀態"], *([*row, "正常"] for row in HOUR)],
        ["A1:A2", "B1:C1"],
    ),
    "two-row heading, date apart": xlsx(
        [
            ["日期", "時間", "A001"],
            [None, None, "流量(Nm3/h)", "狀態"],
            *([date(2026, 3, 4), *each, "正常"] for each in QUARTERS),
        ],
        ["A1:A2", "B1:B2", "C1:D1"],
    ),
    "heading merged down": xlsx([HEAD, [], *HOUR], ["A1:A2", "B1:B2"]),
    "unit in the format too": xlsx([HEAD, *HOUR], B='#,##0" Nm3/h"'),
    "unit in the format alone": xlsx([["時間", "A001"], *HOUR], B='#,##0" Nm3/h"'),
}


@pytest.mark.parametrize("name", THE_HOUR)
def test_readings(plant, name):
    readings.load(plant, THE_HOUR[name])
    assert readings.volumes() == readings.HOUR


def test_a_unit_merged_over_two_flares_is_for_both(plant):
    rows = [["時間", "流量(kNm3/h)"], [None, "A001", "A002"], *([at, 6, 2] for at, _ in HOUR)]
    readings.load(plant, xlsx(rows, ["A1:A2", "B1:C1"]))
    assert readings.volumes() == {("A001", 4): 6000, ("A002", 4): 2000}


def test_a_hidden_reading_counts_and_is_named(plant):
    outcome = readings.load(plant, xlsx([HEAD, *HOUR], hidden_row=3))
    assert readings.volumes() == readings.HOUR
    assert "Hidden rows were read like the others: 3." in readings.notes(outcome)


@pytest.mark.django_db
def test_a_phone_number_keeps_its_zero_and_a_hidden_row_is_named():
    head = [*sites.HEAD.split(","), "負責人電話"]
    rows = [head, ["Z9900001", "範例公司", "一廠", 1, 900000000]]
    outcome = sites.run(xlsx(rows, hidden_row=2, D='"A"000', E="0000-000000"))
    plant = Plant.objects.get()
    assert (plant.responsible_phone, plant.flares.get().code) == ("0900-000000", "A001")
    assert "Hidden rows" in readings.notes(outcome)


@pytest.mark.django_db
def test_an_efficiency_merged_over_two_flares_is_for_both():
    head = [*sites.HEAD.split(","), "效率"]
    rows = [head, ["Z9900001", "範例公司", "一廠", "A001", 99], [None, None, None, "A002"]]
    sites.run(xlsx(rows, ["A2:A3", "E2:E3"]))
    assert [flare.efficiency_percent for flare in Plant.objects.get().flares.all()] == [99, 99]


def test_a_flow_merged_over_two_flares_counts_once(plant):
    head = ["管制編號", "燃燒塔編號", "開始時間", "結束時間", "廢氣流量"]
    rows = [head, [plant.control_no, "A001", "115/3/4 1:00", "115/3/4 3:00", 5000], [None, "A002"]]
    sites.run(xlsx(rows, ["A2:A3", "C2:C3", "D2:D3", "E2:E3"], E='0" Nm3"'), HistoryImporter)
    flows = PastEvent.objects.order_by("flare__code").values_list("flow_nm3", flat=True)
    assert list(flows) == [5000, None]


@pytest.mark.parametrize(("code", "sox_kg"), [('0.0" ppm"', 0.023), ('"<"0.0', 0)])
def test_a_lab_result_has_the_unit_or_sign_of_its_format(tmp_path, code, sox_kg):
    # 10,000 Nm³ × 0.8 ppm ÷ 22.4 × 64 = 0.023 kg
    book = workbook(Data=[["成分", "濃度(%)"], ["Methane", 100], ["H2S", 0.8]])
    book["Data"]["B3"].number_format = code
    book.save(file := tmp_path / "lab.xlsx")
    call_command("calculate", file, "--flow", "10000", "--json", stdout=(out := io.StringIO()))
    assert round(json.loads(out.getvalue())["sox_kg"], 3) == sox_kg
