from playwright.sync_api import expect

from plants.models import Role
from tests.factories import make_user


def test_the_control_room_logs_flaring_and_its_call_on_a_phone(page, sign_in, plant):
    page.set_viewport_size({"width": 390, "height": 800})
    sign_in(make_user("operator", plant, Role.OPERATOR))
    page.click("main a[href$='/flaring/']")
    page.get_by_label("A001").check()
    page.click("main button")
    page.click(".duties a[href$='/notify/']")
    page.fill("[name=how]", "電話通報環保局")
    page.click("main .btn-primary")
    assert "電話通報環保局" in page.inner_text(".duties .done")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_countdown_ticks_and_one_tap_records_the_call(page, sign_in, plant):
    page.set_viewport_size({"width": 390, "height": 800})
    sign_in(make_user("operator", plant, Role.OPERATOR))
    page.clock.install()
    page.click("main a[href$='/flaring/']")
    page.get_by_label("A001").check()
    page.click("main .btn-danger")
    page.wait_for_load_state()
    expect(page.locator(".clocks .run-out")).to_have_count(0)
    page.clock.fast_forward("40:00")
    expect(page.locator(".clocks .run-out")).to_have_count(1)  # The sample's half hour
    page.click(".clocks [value=notify]")
    expect(page.locator(".clocks form")).to_have_count(2)
