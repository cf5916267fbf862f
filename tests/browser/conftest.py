import os
import shutil

import pytest
from django.db import connections
from playwright.sync_api import sync_playwright

from tests.factories import PASSWORD


@pytest.fixture
def page(live_server, settings, monkeypatch):
    """A Chinese page in the system's Chromium. Anything on its console fails the test."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    chromium = os.environ.get("CHROMIUM") or chromium or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("Chromium is not installed")
    settings.LANGUAGE_CODE = "zh-hant"
    # Playwright runs an event loop in this thread, which Django would take for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    complaints = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(base_url=live_server.url, viewport={"width": 1366, "height": 800})
        page.on("console", lambda said: said.type == "verbose" or complaints.append(said.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        yield page
        browser.close()
        connections.close_all()  # Under the loop, the test had connections of its own.
    assert complaints == []


@pytest.fixture
def sign_in(page):
    def as_user(user):
        page.context.clear_cookies()
        page.goto("/accounts/login/")
        page.fill("[name=username]", user.username)
        page.fill("[name=password]", PASSWORD)
        page.keyboard.press("Enter")
        page.wait_for_url("/")

    return as_user
