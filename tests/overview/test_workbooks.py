from datetime import date, datetime
from decimal import Decimal
from io import BytesIO

import pytest
from openpyxl import load_workbook

from plants.models import MeterGroup
from tests.factories import draft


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
