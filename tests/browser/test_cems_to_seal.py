"""A day of CEMS files becomes a sealed report, and nobody types a figure."""

import subprocess

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from events.models import Version
from flarereport.demo import exports, simulation
from tests.factories import DAY, PASSWORD, approve

pytestmark = pytest.mark.browser

CLASSES = ["methane", "ethylene", "propylene", "c4"]


def quarter_hours(files, code):
    """A001's valid values by their time."""
    rows = [line.split(",") for _, content in files for line in content.decode().splitlines()]
    return {r[3]: float(r[4]) for r in rows if r[:2] == [code, "A001"] and r[5].endswith("10")}


@pytest.mark.typeset
def test_96_files_go_to_both_documents(page, sign_in, plant, signers, tmp_path):
    files = exports.cems_day(plant.control_no, simulation.pair(DAY), DAY)
    sign_in(signers[0])
    page.goto("/plants/E5600001/imports/readings/")
    uploads = [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files]
    page.set_input_files("[type=file]", uploads[::-1])
    choices = page.locator(".open select")
    expect(choices).to_have_count(len(CLASSES), timeout=30_000)
    for answered, species in enumerate(CLASSES, 1):
        choices.first.select_option(species)
        expect(choices).to_have_count(len(CLASSES) - answered, timeout=30_000)
    page.get_by_role("button", name="確認匯入").click()

    page.get_by_role("button", name="設定背景流量").click()
    page.get_by_role("button", name="建立報告書草稿").click()
    page.get_by_role("link", name="A001 · 2026/3/4").click()
    page.get_by_label("16、使用事件之污染源").fill("製程氣壓縮機")
    page.get_by_label("16、污染源位置").fill("壓縮區")
    page.get_by_label("裂解爐開車").check()
    page.get_by_label("18、說明").fill("電壓驟降")
    page.get_by_label("是", exact=True).check()
    page.get_by_label("啟動回收壓縮機").check()
    page.get_by_label("防止同類事件").fill("加裝不斷電電源")
    for note in page.locator("#id_flow_note, #id_analysis_note").all():
        note.fill("儀器校正")
    page.get_by_role("button", name="以氮氣").click()
    page.get_by_role("button", name="儲存並檢視").click()
    page.get_by_label("您的密碼").fill(PASSWORD)
    page.get_by_role("button", name="簽章並送簽").click()
    expect(page.get_by_role("status")).to_contain_text("主管")

    version = approve(Version.objects.get(report__flares__code="A001"))
    for document in version.documents.all():
        (tmp_path / f"report.{document.kind}").write_bytes(document.read())
    text = subprocess.check_output(["pdftotext", tmp_path / "report.pdf", "-"], text=True)
    flow_nm3 = sum(quarter_hours(files, "A980").values()) / 4
    assert float(version.flow_nm3) == pytest.approx(flow_nm3)
    for expected in ("連續監測", "21:00", f"{int(flow_nm3):,}."):
        assert expected in text
    assert len(load_workbook(tmp_path / "report.xlsx").worksheets) == 3
