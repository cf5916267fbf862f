from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from events.models import Wall

pytestmark = pytest.mark.browser


def test_the_wall_says_when_it_cannot_refresh_and_recovers(page, sign_in, operator):
    sign_in(operator)
    page.clock.install()
    page.goto("/plants/E5600001/wall/set-up/")
    page.fill("[name=name]", "中控室")
    page.keyboard.press("Enter")
    page.wait_for_url("**/wall/")
    banner = page.locator(".fault")
    expect(banner).to_be_hidden()

    page.route("**/wall/", lambda route: route.fulfill(body="A proxy's own page"), times=1)
    page.clock.fast_forward(11_000)
    expect(banner.get_by_text("伺服器回應錯誤")).to_be_visible()
    page.clock.fast_forward(11_000)
    expect(banner).to_be_hidden()

    page.route("**/wall/", lambda route: None, times=1)  # It hangs.
    page.clock.set_system_time(datetime.now() + timedelta(hours=1))  # Woken from sleep
    expect(banner).to_be_visible()
    expect(banner).to_contain_text(page.inner_text("header time"))
    page.clock.fast_forward(11_000)
    expect(banner).to_be_hidden()

    Wall.objects.get().delete()
    page.clock.fast_forward(11_000)
    expect(banner.get_by_text("已登出")).to_be_visible()
