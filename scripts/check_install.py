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


def install(folder: Path, source: str | None) -> Path:
    def pip(*arguments: str | Path) -> None:
        quietly = ["--quiet", "--disable-pip-version-check"]
        subprocess.run([folder / "bin/pip", *arguments, *quietly], check=True)

    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    if source:
        pip("install", source)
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
    links = home.xpath(f"//main//a[contains(@href, '{PLANT}reports/')]/@href")
    report = page_of(browser.get(next(link for link in links if link.endswith("/v1/"))))
    approved = send(report, password=PASSWORD)
    return browser.get(approved.xpath("//a[contains(@href, 'document.pdf')]/@href")[0]).content


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="?", help="for pip; default: a wheel built here")
    source = parser.parse_args().source
    with TemporaryDirectory() as name:
        folder = Path(name)
        with demo(install(folder, source)) as address:
            (folder / "report.pdf").write_bytes(approve(address))
        # pdfsig exits with 0 even if the signature is bad.
        verdict = subprocess.check_output(["pdfsig", "report.pdf"], cwd=folder, text=True)
    if "Signature is Valid" not in verdict or "Total document signed" not in verdict:
        sys.exit(verdict)
    print("The installed application serves styled Chinese pages, and seals a PDF.")


if __name__ == "__main__":
    main()
