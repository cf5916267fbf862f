"""Take the pictures in docs/images from the demo, in both languages."""

import shutil
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zoneinfo import ZoneInfo

from demo_server import PASSWORD, PLANT, demo
from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
IMAGES = ROOT / "docs/images"
SETTINGS = {
    "DJANGO_SETTINGS_MODULE": "scripts.movable_clock",
    "FLAREREPORT_BASE_URL": "http://flare.example.com",  # For the cover's QR code
    "FLAREREPORT_WORKERS": "1",
}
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


def sign_in(page: Page, address: str, username: str) -> None:
    page.context.clear_cookies()
    page.goto(address + "/accounts/login/")
    page.fill("[name=username]", username)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url(address + "/")


def shoot(page: Page, url: str, screen: Any, file: Path) -> None:
    page.goto("about:blank")  # Or an address with a fragment would not be loaded again.
    page.set_viewport_size(screen)
    response = page.goto(url)
    if not (response and response.ok):
        sys.exit(f"The demo has no page for {file.name}.")
    page.screenshot(path=file)


def take(page: Page, address: str, pictures: dict[str, Any]) -> None:
    for name, (username, path, screen) in pictures.items():
        sign_in(page, address, username)
        for language in ("zh-hant", "en"):
            cookie: Any = {"name": "django_language", "value": language, "url": address}
            page.context.add_cookies([cookie])
            shoot(page, address + PLANT + path, screen, IMAGES / language / f"{name}.png")


def take_overview(page: Page, address: str, folder: Path) -> None:
    """The README's picture."""
    plant = address + PLANT
    sign_in(page, address, "manager")
    shoot(page, plant + PICTURES["day"][1], {"width": 860, "height": 760}, folder / "day.png")
    shoot(page, plant + PICTURES["report"][1], {"width": 390, "height": 780}, folder / "phone.png")
    pdf = page.request.get(plant + "reports/1/v1/document.pdf").body()
    first_page = ["pdftoppm", "-png", "-singlefile", "-r", "100", "-", folder / "cover"]
    subprocess.run(first_page, input=pdf, check=True)
    page.set_viewport_size({"width": 1600, "height": 800})
    page.goto(Path(shutil.copy(ROOT / "scripts/overview.html", folder)).as_uri())
    page.locator("body").screenshot(path=IMAGES / "overview.png")


def cross_the_threshold(page: Page, address: str, ahead: Path) -> None:
    sign_in(page, address, "operator")
    page.goto(address + PLANT + "wall/")
    page.click("#simulate")
    page.wait_for_load_state()
    # A minute at a time: the feed takes a longer jump for a sleep, and stops the flaring.
    for minutes in range(1, 20):
        ahead.write_bytes(bytes(minutes))
        page.wait_for_timeout(4000)
        page.reload()
        if page.locator(".verdict.over").count():
            return
    sys.exit("The simulated flaring did not cross the threshold.")


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "ahead").touch()
        server = demo([sys.executable, ROOT / "manage.py"], folder, **SETTINGS)
        with server as address, sync_playwright() as tool:
            page = tool.chromium.launch(executable_path=chromium).new_page(reduced_motion="reduce")
            take_overview(page, address, folder)
            take(page, address, PICTURES)
            cross_the_threshold(page, address, folder / "ahead")
            take(page, address, WALL)


if __name__ == "__main__":
    main()
