import pytest
from playwright.sync_api import expect

from tests.factories import approve, draft

pytestmark = pytest.mark.browser


def test_edits_outlast_a_stray_click_and_copy_without_the_clipboard_api(
    page, sign_in, plant, signers
):
    version = approve(draft(plant))
    page.add_init_script("delete Navigator.prototype.clipboard")
    sign_in(signers[0])
    page.goto(f"/plants/E5600001/filing/letter/?versions={version.pk}")
    letter = page.locator("#letter")
    letter.fill(letter.input_value() + "\n副本：工安課")
    page.get_by_role("button", name="重新產生").click()  # Playwright answers no.
    page.get_by_label("地方主管機關全銜").fill("範例市政府環境保護局")
    page.get_by_role("button", name="儲存").click()
    expect(page.locator("#restored")).to_be_visible()
    edited = letter.input_value()
    assert edited.endswith("正本：範例市政府環境保護局\n副本：工安課")

    page.get_by_role("button", name="複製函稿").click()
    letter.fill("")
    page.keyboard.press("Control+V")
    expect(letter).to_have_value(edited)
