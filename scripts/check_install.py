"""Install flarereport in a new environment outside the checkout, and approve a report with it."""

import argparse
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import requests
from demo_server import PASSWORD, PLANT, demo
from lxml import html

ROOT = Path(__file__).resolve().parent.parent
# Taiwan's holidays of 2025, and the days that make up for them when they fall on a weekend.
HOLIDAYS = """
from datetime import date
from events.rules.deadlines import is_holiday
for day in ("2025-09-29", "2025-10-24", "2025-12-25", "2026-05-01", "2026-10-26"):
    assert is_holiday(date.fromisoformat(day)), f"{day} is not known as a holiday."
"""


def install(folder: Path, source: str | None, *, lowest: bool) -> Path:
    def pip(*arguments: str | Path) -> None:
        quietly = ["--quiet", "--disable-pip-version-check"]
        subprocess.run([folder / "bin/pip", *arguments, *quietly], check=True)

    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    if source:
        pip("install", source)
    else:
        if lowest:
            pip("install", "uv")
            resolve = [folder / "bin/uv", "pip", "install", "--quiet", "--python", folder]
            oldest = ["--resolution", "lowest-direct", "-r", ROOT / "pyproject.toml"]
            subprocess.run(resolve + oldest, check=True)
        else:
            pip("install", "--no-deps", "--require-hashes", "-r", ROOT / "requirements/base.txt")
        pip("wheel", "--no-deps", "--wheel-dir", folder, ROOT)
        pip("install", "--no-deps", *folder.glob("*.whl"))
    return folder / "bin/flarereport"


def approve(address: str) -> bytes:
    """Sign as the executive, as a browser would. Returns the sealed PDF."""
    browser = requests.Session()
    browser.trust_env = False

    def page_of(response: requests.Response) -> html.HtmlElement:
        response.raise_for_status()
        page = html.fromstring(response.text)
        page.make_links_absolute(response.url)
        for asset in page.xpath("//link/@href | //script/@src | //img/@src"):
            browser.get(asset).raise_for_status()
        return page

    def send(page: html.HtmlElement, **typed: str) -> html.HtmlElement:
        (form,) = page.xpath("//main//form[.//input[@name='password']]")
        return page_of(browser.post(form.action or login, dict(form.form_values()) | typed))

    page_of(browser.get(address + "/guide/"))
    login = address + "/accounts/login/"
    home = send(page_of(browser.get(login)), username="executive", password=PASSWORD)
    if "待我簽核" not in home.text_content():
        sys.exit("The pages are not in Chinese.")
    for path in ("/api/v1/openapi.json", "/accounts/codes/", "/guide/"):
        browser.get(address + path).raise_for_status()
    links = home.xpath(f"//main//a[contains(@href, '{PLANT}reports/')]/@href")
    report = page_of(browser.get(next(link for link in links if link.endswith("/v1/"))))
    approved = send(report, password=PASSWORD)
    return browser.get(approved.xpath("//a[contains(@href, 'document.pdf')]/@href")[0]).content


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    way = parser.add_mutually_exclusive_group()
    way.add_argument("source", nargs="?", help="for pip; default: a wheel built here")
    way.add_argument("--lowest", action="store_true", help="with the oldest dependencies allowed")
    arguments = parser.parse_args()
    with TemporaryDirectory() as name:
        folder = Path(name)
        command = install(folder, arguments.source, lowest=arguments.lowest)
        subprocess.run([folder / "bin/python", "-c", HOLIDAYS], cwd=folder, check=True)
        with demo([command], folder) as address:
            (folder / "report.pdf").write_bytes(approve(address))
        # pdfsig exits with 0 even if the signature is bad.
        verdict = subprocess.check_output(["pdfsig", "report.pdf"], cwd=folder, text=True)
    if "Signature is Valid" not in verdict or "Total document signed" not in verdict:
        sys.exit(verdict)
    print("The installed application serves styled Chinese pages, and seals a PDF.")


if __name__ == "__main__":
    main()
