import pytest
from playwright.sync_api import expect

from events.drafts import drafting
from events.monitoring.stacks import stacks
from tests.factories import DAY, EXAMPLE, fresh

pytestmark = pytest.mark.browser


def test_the_analysis_takes_pastes_and_keys_as_a_spreadsheet_does(page, sign_in, plant, preparer):
    def paste(text):
        page.evaluate("text => navigator.clipboard.writeText(text)", text)
        page.keyboard.press("Control+V")

    def press(*keys, to):
        for key in keys:
            page.keyboard.press(key)
        expect(page.locator(to)).to_be_focused()

    version = drafting.start(preparer, stacks(plant)[0], DAY, {"periods": [[480, 600]]})
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    sign_in(preparer)
    page.goto(version.url("edit"))
    expect(page.locator("#id_rows-0-species")).to_have_value("氫氣 Hydrogen (H2)")

    page.focus("#id_rows-0-text")
    paste("".join(f"{text}\r\n" for text in EXAMPLE))
    expect(page.locator("#pasted")).to_contain_text("150 ppm")
    expect(page.locator("#figure-22")).to_contain_text("23.62")
    press("ArrowDown", "Enter", "ArrowUp", to="#id_rows-1-text")
    press("ArrowLeft", "ArrowDown", to="#id_rows-2-unit")
    expect(page.locator("#id_rows-1-unit")).to_have_value("%")

    paste("NH3\t200\tppm\r\n甲烷\t24.98\t%\r\n")
    expect(page.locator("#id_rows-13-text")).to_have_value("200")
    expect(page.locator("#id_rows-4-text")).to_have_value("24.98")
    press("ArrowLeft", "ArrowDown", "ArrowRight", "ArrowRight", to="#id_rows-3-text")
    page.keyboard.type("0.9")
    press("ArrowLeft", to="#id_rows-3-text")  # Within what is being typed
    press("Tab", to="#id_composition [data-add-row]")
    press("Shift+Tab", to="#id_rows-3-text")
    press("Tab", "Tab", to="#id_flow_reading")

    page.get_by_label("啟動回收壓縮機").check()
    expect(page.get_by_label("是", exact=True)).to_be_checked()
    page.get_by_role("button", name="儲存並檢視").click()
    expect(page.locator("#error-summary")).to_be_focused()
    page.locator("#error-summary [href='#id_flow_reading']").click()
    expect(page.locator("#id_flow_reading.lacking")).to_be_focused()
    page.keyboard.type("48000")
    expect(page.locator("#id_flow_reading.lacking")).to_have_count(0)
    texts = [row["text"] for row in fresh(version).composition]
    assert texts == [*EXAMPLE[:3], "0.9", "24.98", *EXAMPLE[5:], "200"]
