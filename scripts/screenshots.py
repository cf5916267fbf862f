"""Take the pictures in docs/images from the demo, in both languages."""

import shutil
import sys
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from demo_server import PASSWORD, PLANT, demo
from playwright.sync_api import Page, sync_playwright

IMAGES = Path(__file__).resolve().parent.parent / "docs/images"
DESKTOP, PHONE = {"width": 1280, "height": 860}, {"width": 390, "height": 620}
YESTERDAY = datetime.now(ZoneInfo("Asia/Taipei")).date() - timedelta(1)
# Name: who is looking, at what, on which screen.
PICTURES = {
    "flaring": ("operator", "flaring/", PHONE),
    "home": ("preparer", "../../", DESKTOP),
    "day": ("preparer", f"days/{YESTERDAY}/#readings", DESKTOP),
    "form": ("preparer", "reports/15/v1/edit/", DESKTOP),
    "report": ("manager", "reports/11/", DESKTOP),
    "plant": ("auditor", "", DESKTOP),
}
# Taken last, once a simulated flaring has crossed, since that changes the other pages.
WALL = {"wall": ("operator", "wall/", {"width": 1280, "height": 720})}


def sign_in(page: Page, address: str, username: str, language: str) -> None:
    page.context.clear_cookies()
    page.context.add_cookies([{"name": "django_language", "value": language, "url": address}])
    page.goto(address + "/accounts/login/")
    page.fill("[name=username]", username)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url(address + "/")


def take(page: Page, address: str, pictures: dict[str, Any]) -> None:
    for language in ("zh-hant", "en"):
        for name, (username, path, screen) in pictures.items():
            sign_in(page, address, username, language)
            page.set_viewport_size(screen)
            response = page.goto(address + PLANT + path)
            if not (response and response.ok):
                sys.exit(f"The demo has no page for the picture “{name}”.")
            page.screenshot(path=IMAGES / language / f"{name}.png")


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with demo(Path(sys.executable).with_name("flarereport")) as address, sync_playwright() as tool:
        page = tool.chromium.launch(executable_path=chromium).new_page(reduced_motion="reduce")
        take(page, address, PICTURES)
        sign_in(page, address, "operator", "en")
        page.goto(address + PLANT + "wall/")
        page.click("#simulate")
        page.wait_for_selector(".verdict.over", timeout=7 * 60_000)
        take(page, address, WALL)


if __name__ == "__main__":
    main()
