import subprocess

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.factories import EXAMPLE, PASSWORD

pytestmark = pytest.mark.browser

FIGURES = ["8,416.20", "27,134.71", "37.21", "23.62", "20.57", "21.74", "542.69"]


def enter_the_worked_example(page, tmp_path):
    page.get_by_role("link", name="新增報告書").click()
    page.get_by_label("A001").check()
    page.get_by_label("8、日期").fill("115/3/4")
    page.get_by_label("9、發生時間").fill("0:00")
    page.get_by_label("10、發生時間").fill("23:59")
    page.get_by_role("button", name="建立草稿").click()

    page.get_by_label("連續監測").check()
    page.get_by_label("16、使用事件之污染源").fill("製程氣壓縮機")
    page.get_by_label("16、污染源位置").fill("壓縮區")
    page.get_by_label("壓縮機跳車").check()
    page.get_by_label("18、說明").fill("電壓驟降")
    expect(page.locator("#checks")).to_contain_text("佐證資料")
    (tmp_path / "跳車紀錄.txt").write_text("log")
    page.set_input_files("#id_evidence", tmp_path / "跳車紀錄.txt")
    expect(page.locator("#evidence")).to_contain_text("跳車紀錄.txt")

    page.focus("#id_rows-0-text")
    for text in EXAMPLE:
        page.keyboard.type(text)
        page.keyboard.press("Enter")
    page.keyboard.type("48,000")
    expect(page.locator("#figure-25")).to_contain_text("542.69")
    page.locator("#figure-23").click()
    expect(page.locator("#working-23")).to_contain_text("48,000 ÷ 1,000 × 28.571 × 0.015")

    page.get_by_role("button", name="新增成分").click()
    page.keyboard.type("NH3")
    page.select_option("#id_rows-13-unit", "ppm")
    page.fill("#id_rows-13-text", "200")
    expect(page.locator("#figure-24")).to_contain_text("35.29")
    page.locator(".components [data-remove-row]").last.click()
    expect(page.locator("#figure-24")).to_contain_text("21.74")

    page.get_by_label("是", exact=True).check()
    page.get_by_label("啟動回收壓縮機").check()
    page.get_by_label("防止同類事件").fill("加裝不斷電電源")
    expect(page.locator("#checks")).to_contain_text("可以送簽")
    expect(page.locator("#offline")).to_be_hidden()
    page.get_by_role("button", name="儲存並檢視").click()


@pytest.mark.typeset
def test_from_sign_in_to_both_downloads(page, sign_in, signers, tmp_path):
    sign_in(signers[0])
    enter_the_worked_example(page, tmp_path)
    page.get_by_label("您的密碼").fill(PASSWORD)
    page.get_by_role("button", name="簽章並送簽").click()
    expect(page.get_by_role("status")).to_contain_text("主管")

    for approver in signers[1:]:
        sign_in(approver)
        page.get_by_role("link", name="審閱並簽核").click()
        expect(page.locator("[data-field='25']")).to_have_text("542.69")
        page.get_by_label("您的密碼").fill(PASSWORD)
        page.get_by_role("button", name="簽核", exact=True).click()
        expect(page.get_by_role("status")).to_be_visible(timeout=30_000)

    for name in ("下載 PDF", "下載 Excel"):
        with page.expect_download() as download:
            page.get_by_role("link", name=name).click()
        download.value.save_as(tmp_path / download.value.suggested_filename)

    pdf = tmp_path / "E5600001_A001_2026-03-04.pdf"
    text = subprocess.check_output(["pdftotext", pdf, "-"], text=True)
    for expected in (*FIGURES, "跳車紀錄.txt", *(signer.name for signer in signers)):
        assert expected in text
    table = load_workbook(pdf.with_suffix(".xlsx")).worksheets[0]
    cells = {value for row in table.values for value in row}
    assert {float(figure.replace(",", "")) for figure in FIGURES} <= cells
