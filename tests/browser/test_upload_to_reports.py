from datetime import date

import pytest
from playwright.sync_api import expect

from events.models import Report
from tests.factories import EXAMPLE, PASSWORD, draft, sheet_of, submit

pytestmark = pytest.mark.browser

SPECIES = ["H2", "O2", "N2", "CO2", "甲烷", "C2", "C2=", "C3", "C3=", "C4's", "C5's", "C6+", "H2S"]


def test_a_known_file_becomes_submitted_reports_in_ten_clicks(
    page, sign_in, plant, signers, tmp_path
):
    submit(draft(plant, date(2026, 1, 9)))
    # From 8:00 to 12:00, 12,000 and 1,000 Nm³/hr. Times mark each hour's end.
    lines = ["監測時間,A001 (Nm3/hr),A002 (Nm3/hr)"]
    lines += [f"115/3/4 {h}:00,{'12000,1000' if 8 < h <= 12 else '0,0'}" for h in range(1, 25)]
    (tmp_path / "流量.csv").write_text("\r\n".join(lines), encoding="cp950")
    (tmp_path / "前一日.csv").write_text(
        "\r\n".join([lines[0], *(f"115/3/3 {h}:00,0,0" for h in range(1, 25))]), encoding="cp950"
    )
    lab = [f"{n},{v} {'ppm' if n == 'H2S' else '%'}" for n, v in zip(SPECIES, EXAMPLE, strict=True)]
    (tmp_path / "檢測.csv").write_text("\n".join(["成分,濃度", *lab]), encoding="utf-8-sig")

    # The first file of its kind is asked about, which makes the source known.
    sign_in(signers[0])
    expect(page.get_by_role("link", name="匯入監測數據")).to_have_count(0)
    page.goto("/plants/E5600001/readings/")
    page.get_by_role("link", name="匯入監測數據").click()
    page.set_input_files("[type=file]", tmp_path / "前一日.csv")
    page.get_by_label("時段的結束").check()
    page.get_by_role("button", name="確認匯入").click()
    page.locator(".alert-success", has_text="匯入").wait_for()

    clicks = []

    def click(control, *, file=None, text=None):
        """Choosing a file counts as one, and so does going to a field to type."""
        clicks.append(control)
        if file:
            control.set_input_files(tmp_path / file)
        elif text:
            control.fill(text)
        else:
            control.click()

    page.goto("/")
    click(page.get_by_role("link", name="匯入監測數據"))
    click(page.locator("[type=file]"), file="流量.csv")
    page.locator(".outcome", has_text="52,000").wait_for()
    click(page.get_by_role("button", name="確認匯入"))
    page.get_by_role("img", name="當日累計流量").wait_for()
    click(page.get_by_role("button", name="建立報告書草稿"))
    click(page.get_by_label("2026/1/9 A001"))
    click(page.locator("#id_lab-file"), file="檢測.csv")
    page.locator("#lab", has_text="0.485").wait_for()
    click(page.get_by_label("18、說明"), text="電壓驟降")
    click(page.get_by_role("button", name="儲存勾選的草稿"))
    page.wait_for_url("**/reports/submit/?ticked=*")
    expect(page.locator(".batch [name=chosen]:checked")).to_have_count(2)
    click(page.get_by_label("您的密碼"), text=PASSWORD)
    click(page.get_by_role("button", name="簽章並送簽"))
    expect(page.locator("main")).to_contain_text("E5600001-0003")
    page.wait_for_load_state("networkidle")
    assert len(clicks) <= 10
    assert [report.latest.state for report in Report.objects.all()] == ["review"] * 3

    sheets = [sheet_of(report.latest) for report in Report.objects.filter(day="2026-03-04")]
    assert sorted((s.flares, s.periods, s.flow_nm3, f"{s.voc_kg:.2f}") for s in sheets) == [
        (["A001"], [(480, 720)], 48_000, "542.69"),
        (["A002"], [(480, 720)], 4_000, "45.22"),
    ]
