import pytest
from playwright.sync_api import expect

from tests.imports.test_readings_kinds import volumes

pytestmark = pytest.mark.browser


def test_a_file_is_mapped_once_and_the_next_takes_two_clicks(page, sign_in, plant, preparer):
    def choose(day):
        lines = ["Timestamp,FI-9101.PV", *(f"2024/3/{day} 8:{m},400" for m in ("00", "15", "30"))]
        file = {"name": "PI.csv", "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}
        page.goto("/plants/E5600001/imports/readings/")
        page.set_input_files("[type=file]", file)

    sign_in(preparer)
    choose(4)
    page.get_by_label("時段的開始").check()
    for part, answer in (("flare", "A002"), ("quantity", "flow"), ("unit", "Nm³/hr")):
        expect(page.locator(".stale")).to_have_count(0)
        choice = page.locator(f"[name^=answer-{part}-]")
        choice.focus()
        choice.select_option(answer)
    expect(page.get_by_role("img", name="A002")).to_be_visible()
    expect(choice).to_be_focused()
    page.get_by_role("button", name="確認匯入").click()
    page.wait_for_url("**/days/2024-03-04/")

    choose(5)
    expect(page.get_by_role("link", name="資料來源：PI")).to_be_visible()
    page.get_by_role("button", name="確認匯入").click()
    page.wait_for_url("**/days/2024-03-05/")
    assert volumes() == {("A002", 4): 300, ("A002", 5): 300}
