import re
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from events.models import State
from tests.factories import DAY, PASSWORD, approve, draft, fresh

pytestmark = pytest.mark.browser


def test_a_correction_and_two_new_reports_are_signed_in_batches(page, sign_in, plant, signers):
    original = approve(draft(plant))
    others = [draft(plant, DAY + timedelta(days)) for days in (1, 2)]

    sign_in(signers[0])
    page.goto(original.get_absolute_url())
    page.get_by_text("更多").click()
    page.get_by_role("link", name="提出更正").click()
    page.get_by_label("原因").fill("流量誤植")
    page.get_by_role("button", name="提出更正").click()
    page.get_by_label("21、當日廢氣流量").fill("24000")
    page.get_by_role("button", name="儲存並檢視").click()
    expect(page.locator(".differences").first).to_contain_text("271.35")

    for user in signers:
        sign_in(user)
        page.get_by_role("link", name=re.compile("批次(送簽|簽核)")).click()
        expect(page.locator(".differences").first).to_contain_text("542.69")
        page.get_by_label("全選").check()
        page.get_by_label("您的密碼").fill(PASSWORD)
        page.get_by_role("button", name=re.compile("簽核|送簽")).click()
        expect(page.locator(".outcome")).to_contain_text("已完成 (3)", timeout=60_000)
        expect(page.locator("progress").last).to_be_hidden()

    assert [fresh(each).state for each in others] == [State.APPROVED] * 2
    page.goto(original.get_absolute_url())
    expect(page.get_by_text("已被較新的版本取代")).to_be_visible()
