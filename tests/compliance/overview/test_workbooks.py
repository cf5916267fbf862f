from datetime import date, datetime
from decimal import Decimal
from io import BytesIO

import pytest
from openpyxl import load_workbook

from events.monitoring.runs import Run, second_of
from events.monitoring.store import Target
from events.rules.species import BUILT_IN
from plants.models import MeterGroup
from tests.factories import draft
from tests.readings import monitored_day
from tests.readings.meters import channel, put


@pytest.fixture
def download(client, reader):
    def sheets(path):
        client.force_login(reader)
        content = client.get(f"/plants/E5600001/workbooks/2026/{path}").getvalue()
        return {sheet.title: list(sheet.values) for sheet in load_workbook(BytesIO(content))}

    return sheets


def lines(rows, first):
    return [row for row in rows if row[0] == first]


def test_the_ledger_shows_totals_as_they_stand_and_as_signed(busy, download):
    draft(busy, date(2026, 1, 9), periods=[[0, 30]], flow_reading=Decimal(7000))
    book = download("")
    (signed,) = lines(book["清冊"], datetime(2026, 3, 4))
    assert signed[5:13] == (2, 2.5, 2, 2, 2, 1, 1, 48000)
    assert signed[-3:] == ("裂解爐 F-101", "開車", "歲修後開車")
    assert lines(book["清冊"], datetime(2026, 3, 6))[0][6:9] == (None, None, None)
    assert lines(book["合計"], "全廠")[0][1] == 48000 + 12000 + 7000 + 20000
    assert lines(book["合計"], datetime(2026, 2, 2))[0][1] == 9000


def test_a_quarter_weights_by_flow_and_says_what_it_covers(busy, download):
    book = download("q1/")
    (first,), (second,) = lines(book["季彙總"], "A001"), lines(book["季彙總"], "A002")
    assert first[1:4] == (2, 3, 60000)
    # A 1 m tip is 0.785398 m²: 60,000 Nm³ in 10,800 s, and at most 48,000 in 7,200 s.
    assert first[7:] == pytest.approx((7.07355, 8.48826, 0.8 * 30 + 0.2 * 20), rel=1e-5)
    assert second[1:5] == (1, 1, 5000, None)
    assert book["廢氣組成"][4][1] == pytest.approx(0.8 * 18 + 0.2 * 13)
    assert [row[0].day for row in book["涵蓋日期"][4:]] == [4, 5, 31]
    assert "尚未核准" in book["涵蓋日期"][5][4]
    assert "不是第 6 條申報的官方格式" in book["季彙總"][2][0]


def test_a_shared_meters_flow_counts_once(plant, preparer, download):
    group = MeterGroup.objects.create(plant=plant, consent="1", consented_on=date(2020, 1, 1))
    plant.flares.update(meter_group=group)
    draft(plant, flare=group)
    rows = download("q1/")["季彙總"]
    assert lines(rows, "A001,A002")[0][3] == lines(rows, "全廠")[0][3] == 48000


def test_a_quarter_takes_all_flaring_from_the_channels(plant, preparer, download):
    """The monitored day, a day of purge before it, and a typed report on a day with no readings."""
    monitored_day.load(plant)
    channel(plant, "flow", "nm3/h", [10] * 24, date(2026, 3, 2))
    channel(plant, "ethylene", "%", [5] * 24, date(2026, 3, 2))
    draft(plant, date(2026, 1, 9), other_voc_kg=Decimal(500))
    flare = plant.flares.first()
    flare.change_settings({"tip_diameter_m": Decimal(1)}, date(2026, 3, 1))
    flare.change_settings({"tip_diameter_m": Decimal(2)}, date(2026, 3, 5))
    book = download("q1/")
    (first,), (second,) = lines(book["季彙總"], "A001"), lines(book["季彙總"], "A002")
    assert first[1:4] == (2, 2 + 4, 48000 + 240 + 17280)
    assert second[1:4] == (0, 0, 235.2)
    assert first[7] == pytest.approx(17000 / 14400 / 0.785398)
    inlet_kg = ((4340 + 12) * 28.054 + 1710 * 42.081) / 22.4
    assert first[6] == pytest.approx(500 + inlet_kg * 0.02, rel=1e-4)
    (ethylene,) = lines(book["廢氣組成"], BUILT_IN["ethylene"].label)
    assert ethylene[1] == pytest.approx((48000 * 0.14 + 12 + 4340) * 100 / (48000 + 240 + 11280))
    assert lines(book["季彙總"], "A001 的來源：監測數據 2 日，報告書或歷史事件 1 日。")
    lacking = {row[1]: row[2] for row in lines(book["缺少的資料"], "A001")}
    assert lacking["沒有監測數據，也沒有報告書"] == "1/1–1/8、1/10–3/1、3/3、3/5–3/31 (共 87 日)"
    assert lacking["部分流量的 VOCs"] == "3/2、3/4 (共 2 日)"  # 3/2 has no propylene.
    assert lacking["塔頂面積"] == "1/9 (共 1 日)"

    monitored_day.drafted(plant)
    plant.flares.last().change_settings({"is_exempt": True}, None)
    book = download("q1/")
    (whole,) = lines(book["季彙總"], "全廠")
    assert whole[3] == 48000 + 240 + 17280
    assert whole[6] == pytest.approx(500 + 267.30 + 12 * 28.054 / 22.4 * 0.02, rel=1e-4)
    assert not lines(book["缺少的資料"], "A002")


def test_a_report_stands_where_the_readings_have_gaps(plant, preparer, download):
    channel(plant, "flow", "nm3/h", [100] + [""] * 23)
    draft(plant)
    assert lines(download("q1/")["季彙總"], "全廠")[0][3] == 48000


def test_the_pilot_sensor_must_be_valid_for_more_than_95_percent(plant, download):
    plant.kind = "refinery"
    plant.save()
    plant.other_flaring.create(month=date(2026, 2, 1), crude_barrels=9000)
    flare, start = plant.flares.first(), second_of(date(2026, 1, 1))
    # 108 of the quarter's 2,160 hours are exactly 5%.
    for quantity, sensor, unit, per, texts in [
        ("flow", "", "nm3", 3600, ["5"] * 2160),
        ("pilot-temperature", "A", "°C", 0, ["600"] * 2052 + ["|Bad"] * 60 + ["600~"] * 8),
        ("pilot-temperature", "B", "°C", 0, ["600"] * 2053),
        ("pilot-gas", "", "nm3", 3600, ["2", "4"] * 1080),
        ("steam", "", "kg", 60, ["1"] * 2000),
        ("seal-pressure", "", "mmH₂O", 0, ["0", "300"] * 1080),
    ]:
        put(plant, (Target(flare, quantity, sensor), Run(start, 3600, unit, per, "\n".join(texts))))
    book = download("q1/")
    hours = [row[2:] for row in lines(book["有效監測時數"], "A001")]
    assert hours[1] == (2160, 2052, 68, 40, 95, "不符合")
    assert (hours[0][4:], hours[2][5]) == ((100, None), "符合")
    assert [row[3:7] for row in lines(book["母火、水封與蒸氣"], "A001")[2:]] == [
        (3, 2, 4, 6480),
        (60, 60, 60, 120_000),
        (150, 0, 300, None),
    ]
    assert lines(book["季彙總"], "2 月")[0][1] == 9000
    lacking = [row[1:3] for row in book["缺少的資料"]]
    assert ("原油煉製量", "1、3 月") in lacking
    assert ("蒸氣：160 小時沒有可用的讀值", None) in lacking
