from playwright.sync_api import expect

from plants.models import Membership, Plan, Role
from tests.admin import pages
from tests.factories import draft, fresh


def type_and_come_back(page, field, text):
    with page.expect_response(
        lambda sent: f"={text}" in (sent.request.post_data or "") and sent.status == 204
    ):
        page.fill(field, text)
    page.once("dialog", lambda dialog: dialog.accept())
    page.reload()
    page.click(".offer button:not([data-discard])")
    expect(page.locator(field)).to_have_value(text)


def test_typing_and_added_rows_outlive_the_page(page, sign_in, plant, preparer):
    Membership.objects.create(plant=plant, user=preparer, role=Role.ADMIN)
    version, plan = draft(plant), Plan.objects.get()
    sign_in(preparer)

    page.goto(version.url("edit"))
    page.click("[data-rows=periods] [data-add-row]")
    page.fill("[name=periods-1-start]", "2200")
    type_and_come_back(page, "[name=periods-1-end]", "2300")
    assert len(fresh(version).periods) == 1
    page.locator("button[value=save]:visible").first.click()
    expect(page.locator(".alert-success")).to_be_visible()
    expect(page.locator(".offer")).to_have_count(0)
    assert fresh(version).periods[1] == [22 * 60, 23 * 60]

    page.goto(pages.url(plan))
    row = f"usageitems-{plan.usageitems.count()}"
    page.click("#usageitems-group .add-row a")
    type_and_come_back(page, f"[name={row}-description]", "added")
    expect(page.locator("#error-summary")).to_be_focused()
    page.click("#error-summary a")
    expect(page.locator(f"[name={row}-number]")).to_be_focused()
    expect(page.locator(".required-legend")).to_have_count(1)

    page.goto(pages.url(plan))
    page.click("[data-discard]")
    expect(page.locator(".offer")).to_have_count(0)
    page.reload()
    expect(page.locator(".offer")).to_have_count(0)
