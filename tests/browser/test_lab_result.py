import pytest
from playwright.sync_api import expect

from tests.factories import draft, fresh
from tests.readings.monitored_day import drafted, load

pytestmark = pytest.mark.browser

CELLS = "成分\t濃度(%)\nNH3\t1\n氫氣\t40\n甲烷\t56\nButene-A\t1\nButene-B\t2"
TWO_SAMPLES = (
    "樣品編號,採樣時間,H2 (%),CH4 (%),總硫 (ppm)\n"
    "S1,115/3/4 8:20,45,55,30\nS2,115/3/4 9:30,40,60,42"
)


def map_the_butenes(page):
    for name in ("Butene-A", "Butene-B"):
        page.get_by_label(name).select_option("c4")
    page.get_by_role("button", name="記住並讀取").click()
    expect(page.locator("#lab")).to_contain_text("Butene-A 1 % + Butene-B 2 % = 3 %")


def test_a_lab_file_with_unknown_species_fills_the_report_form(
    page, sign_in, plant, preparer, tmp_path
):
    version = draft(plant)
    sign_in(preparer)
    page.goto(version.url("edit"))
    page.get_by_label("18、說明").fill("電壓驟降")
    (tmp_path / "檢測.csv").write_text(CELLS, encoding="cp950")
    page.set_input_files("#id_lab-file", tmp_path / "檢測.csv")
    map_the_butenes(page)

    # 0.01 × 17.031 + 0.40 × 2.016 + 0.56 × 16.043 + 0.03 × 58.122
    expect(page.locator("#figure-22")).to_contain_text("11.70")
    expect(page.locator("#id_rows-6-text")).to_have_value("")
    page.get_by_label("留作佐證資料").check()
    page.get_by_role("button", name="儲存草稿").click()
    expect(page.locator("#evidence")).to_contain_text("檢測.csv")
    version = fresh(version)
    assert version.cause == "電壓驟降"
    texts = [row["text"] for row in version.composition]
    assert texts == ["40", "", "", "", "56", "", "", "", "", "3", "", "", "", "1"]


def test_pasted_cells_and_a_cause_finish_a_new_event_on_two_flares(page, sign_in, plant, preparer):
    draft(plant)
    sign_in(preparer)
    page.goto("/plants/E5600001/reports/new/")
    for flare in ("A001", "A002"):
        page.check(f"[name=stacks][value={flare}]")
    for name, text in {"first_day": "115/3/9", "start": "8:00", "end": "9:00"}.items():
        page.fill(f"[name={name}]", text)
    page.get_by_role("button", name="建立草稿").click()

    page.get_by_label("2026/3/4 A001").check()
    for box in page.locator("[name$=flow_reading]").all():
        box.fill("9,000")
    page.fill("#id_lab-pasted", CELLS)
    page.get_by_role("button", name="讀取").click()
    map_the_butenes(page)
    page.get_by_label("18、說明").fill("電壓驟降")
    page.get_by_role("button", name="儲存勾選的草稿").click()
    page.wait_for_url("**/reports/submit/?ticked=*")
    expect(page.locator(".batch > li", has_text="電壓驟降")).to_have_count(2)


def test_a_sample_displaces_the_monitor_in_a_draft_made_from_it(page, sign_in, plant, preparer):
    load(plant)
    version = drafted(plant)
    sign_in(preparer)
    page.goto(version.url("edit"))
    page.fill("#id_lab-pasted", TWO_SAMPLES)
    page.get_by_role("button", name="讀取").click()
    page.get_by_label("S2").check()
    expect(page.locator("#id_sampled_minute")).to_have_value("9:30")
    expect(page.locator("#id_continuous_monitor")).not_to_be_checked()
    page.get_by_label("採用實驗室數值").check()
    page.get_by_role("button", name="儲存草稿").click()
    expect(page.get_by_role("button", name="2026/3/4 9:30 S2")).to_be_visible()
    version = fresh(version)
    assert (version.total_sulfur_ppm, version.continuous_monitor) == (42, False)
