"""Each kind of page that links lead to, in Chinese, on a desktop and on a phone."""

import re
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.core.management import call_command
from django.urls import resolve

from plants.models import Plant, Role
from tests.factories import make_user

pytestmark = pytest.mark.browser

DOWNLOADS = re.compile(
    r"document|preview$|evidence|template|workbook|zip|export|certificate|data-file"
)
# Names, units and formats, the demo's usernames, and the form's own labels for species.
NOT_ENGLISH = re.compile(
    r"flarereport|Excel|VOCs|xlsx|kmol|kcal|Vmax|\S+@example.test"
    r"|Enter|Apprise|Teams|webhook|\w+://"
    r"|admin|preparer|supervisor|manager|executive|operator|auditor|neighbour"
    r"|Hydrogen|Oxygen|Nitrogen|Carbon Dioxide|Methane|Ethane|Ethylene|Propane|Propylene"
)
AXE = Axe().axe_script
# Preloading would fetch styles in a way that the content security policy forbids. Rules that find
# only lesser flaws are not run, and only what is found leaves the browser: both take time.
SERIOUS_VIOLATIONS = """async () => {
  const lesser = (each) => ["minor", "moderate"].includes(each.impact);
  const off = axe._audit.rules.filter(lesser).map((rule) => [rule.id, { enabled: false }]);
  const options = { preload: false, resultTypes: ["violations"], rules: Object.fromEntries(off) };
  const { violations } = await axe.run(options);
  const serious = violations.filter((each) => !lesser(each));
  return serious.map((each) => `${each.id}: ${each.nodes[0].html.slice(0, 100)}`);
}"""
SHOWN_TEXT = """() => {
  const page = document.documentElement.cloneNode(true);
  page.querySelectorAll("script, code, [lang=en], [translate=no]").forEach((e) => e.remove());
  const names = ["alt", "title", "aria-label", "placeholder"];
  const all = [...page.querySelectorAll("*")];
  const labels = all.flatMap((e) => names.map((name) => e.getAttribute(name)));
  all.forEach((e) => e.after(" "));
  return [page.textContent, ...labels].join(" ");
}"""


def kind_of(path):
    match = resolve(path)
    return match.view_name, match.kwargs.get("kind")


def walk(page, *paths):
    """Open one page of each kind, and yield the kind."""
    waiting = {kind_of(path): path for path in paths}
    seen = set()
    while waiting:
        kind, path = waiting.popitem()
        seen.add(kind)
        assert page.goto(path).ok, path
        for link in page.eval_on_selector_all("a[href]:not(svg *)", "all => all.map(a => a.href)"):
            found = kind_of(urlsplit(link).path)
            if found not in seen and not DOWNLOADS.search(found[0]):
                waiting.setdefault(found, link)
        yield kind


def flaws(page):
    page.evaluate(AXE)
    found = page.evaluate(SERIOUS_VIOLATIONS)
    text = NOT_ENGLISH.sub(" ", page.evaluate(SHOWN_TEXT))
    found += sorted(set(re.findall(r"\b[A-Za-z][a-z]{3,}\b", text)))
    page.set_viewport_size({"width": 390, "height": 800})
    if page.evaluate("document.documentElement.scrollWidth") > 390:
        found.append("Wider than a phone")
    page.set_viewport_size({"width": 1366, "height": 800})
    return found


@pytest.fixture
def walk_as_everyone(page, sign_in):
    def flaws_by_kind(plant):
        sign_in(make_user("admin2", plant, *Role, name="王全能", is_superuser=True, is_staff=True))
        found = {kind: flaws(page) for kind in walk(page, "/", "/admin/", "/verify/")}
        assert len(found) > 50
        return {kind: each for kind, each in found.items() if each}

    return flaws_by_kind


def test_the_demo(walk_as_everyone):
    call_command("demo")
    assert walk_as_everyone(Plant.objects.first()) == {}


def test_a_plant_with_nothing_in_it(walk_as_everyone):
    plant = Plant.objects.create(control_no="Z9900303", name="空白廠", kind=Plant.Kind.REFINERY)
    assert walk_as_everyone(plant) == {}


def test_the_pages_before_signing_in(page):
    paths = ("/accounts/login/", "/accounts/reset/", "/accounts/reset/old/link/", "/verify/")
    assert {path: flaws(page) for path in paths if page.goto(path).ok} == {p: [] for p in paths}
