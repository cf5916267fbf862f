from datetime import date

import pytest
from playwright.sync_api import expect

from events.models import Report
from tests.factories import EXAMPLE, draft, sheet_of

pytestmark = pytest.mark.browser

SPECIES = ["H2", "O2", "N2", "CO2", "甲烷", "C2", "C2=", "C3", "C3=", "C4's", "C5's", "C6+", "H2S"]


def test_readings_and_one_lab_result_leave_only_the_cause(page, sign_in, plant, preparer, tmp_path):
    draft(plant, date(2026, 1, 9))
    # From 8:00 to 12:00, 12,000 and 1,000 Nm³/hr. Times mark each hour's end.
    lines = ["監測時間,A001 (Nm3/hr),A002 (Nm3/hr)"]
    lines += [f"115/3/4 {h}:00,{'12000,1000' if 8 < h <= 12 else '0,0'}" for h in range(1, 25)]
    (tmp_path / "流量.csv").write_text("\r\n".join(lines), encoding="cp950")
    lab = [f"{n},{v} {'ppm' if n == 'H2S' else '%'}" for n, v in zip(SPECIES, EXAMPLE, strict=True)]
    (tmp_path / "檢測.csv").write_text("\n".join(["成分,濃度", *lab]), encoding="utf-8-sig")

    sign_in(preparer)
    page.goto("/plants/E5600001/readings/")
    page.get_by_role("link", name="匯入監測數據").click()
    page.set_input_files("[type=file]", tmp_path / "流量.csv")
    page.get_by_label("時段的結束").check()
    expect(page.locator(".outcome")).to_contain_text("52,000")
    page.get_by_role("button", name="確認匯入").click()

    expect(page.get_by_role("img", name="當日累計流量")).to_be_visible()
    page.get_by_role("button", name="建立報告書草稿").click()
    page.get_by_label("2026/1/9 A001").check()
    page.set_input_files("#id_lab-file", tmp_path / "檢測.csv")
    expect(page.locator("#lab")).to_contain_text("0.485")
    page.get_by_label("18、說明").fill("電壓驟降")
    page.get_by_role("button", name="儲存勾選的草稿").click()
    page.wait_for_url("**/reports/submit/?ticked=*")
    expect(page.locator(".batch [name=chosen]:enabled")).to_have_count(3)

    sheets = [sheet_of(report.latest) for report in Report.objects.filter(day="2026-03-04")]
    assert sorted((s.flares, s.periods, s.flow_nm3, f"{s.voc_kg:.2f}") for s in sheets) == [
        (["A001"], [(480, 720)], 48_000, "542.69"),
        (["A002"], [(480, 720)], 4_000, "45.22"),
    ]
