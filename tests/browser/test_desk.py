from datetime import timedelta

from playwright.sync_api import expect

from plants import clock
from plants.models import Role
from tests.factories import draft, make_user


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


def test_an_event_entered_afterwards_is_caught_up_in_one_step(page, sign_in, plant, preparer):
    draft(plant, clock.today() - timedelta(5))
    page.set_viewport_size({"width": 390, "height": 800})
    sign_in(preparer)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.click(".agenda .step a")
    for kind in ("notify", "hotline"):
        page.fill(f"[name={kind}-minute]", "8:20")
        page.fill(f"[name={kind}-how]", "電話")
    assert page.is_hidden("[name=sample-reason]")
    page.check("[name=sample-was_missed]")
    assert page.is_hidden("[name=sample-minute]")
    page.fill("[name=sample-reason]", "採樣袋破損")
    page.click("main .btn-primary")
    assert "通報" in page.inner_text("#standing .stage-done")
    assert "採樣" in page.inner_text("#standing .stage-missed")
