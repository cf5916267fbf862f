import os
import shutil

import pytest
from django.db import connections
from playwright.sync_api import sync_playwright

from tests.factories import PASSWORD


@pytest.fixture(scope="package")
def browser(django_db_setup, django_db_blocker):
    """The system's Chromium."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    chromium = os.environ.get("CHROMIUM") or chromium or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("Chromium is not installed")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright runs an event loop in this thread, which Django would take for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        yield browser
        browser.close()
        with django_db_blocker.unblock():
            connections.close_all()  # Under the loop, the tests had connections of their own.


@pytest.fixture
def page(browser, live_server, settings):
    """A Chinese page with no cookies or storage. Anything on its console fails the test."""
    settings.LANGUAGE_CODE = "zh-hant"
    complaints = []
    page = browser.new_page(base_url=live_server.url, viewport={"width": 1366, "height": 800})
    page.on("console", lambda said: said.type == "verbose" or complaints.append(said.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    yield page
    page.context.close()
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
