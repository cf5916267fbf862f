"""What the docs name exists."""

import doctest
import re
from importlib import import_module

import pytest
from django.core.management import get_commands
from django.urls import resolve

from tests.processes import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
REFERENCE = ROOT / "docs/reference.md"


def table(heading):
    """The quoted names in each cell of each row, of the table whose first column is `heading`."""
    rows = re.search(rf"^\| {heading} \|.*\n.*\n((?:\|.*\n)+)", REFERENCE.read_text(), re.M)[1]
    return [[re.findall("`(.+?)`", cell) for cell in row.split(" | ")] for row in rows.splitlines()]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.M)
    named = set(re.findall('<a id="(.+?)">', page.read_text()))
    return named | {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_every_setting_is_documented():
    page = (ROOT / "docs/settings.md").read_text()
    words = (ROOT / "flarereport/settings.py").read_text().split('"')
    settings = {word for word in words if word.startswith("FLAREREPORT_") and word.isidentifier()}
    assert len(settings) > 10
    assert [name for name in settings if f"| `{name}` |" not in page] == []


def test_the_commands_are_those_listed():
    listed = {usage.split()[0] for usages, _ in table("Command") for usage in usages}
    ours = {name for name, app in get_commands().items() if app in ("flarereport", "events")}
    assert listed - {"check", "migrate"} == ours - {"makemessages"}


@pytest.mark.parametrize(("heading", "prefix"), [("Path", ""), ("Path under it", "/plants/Z1/")])
def test_the_routes_exist(heading, prefix):
    for paths, _ in table(heading):
        for path in paths:
            filled = re.sub("<.+?>", "1", path.replace("<YYYY-MM-DD>", "2026-03-04"))
            assert resolve(prefix + filled)


def test_the_functions_exist_and_the_example_runs():
    for (module,), names, _ in table("Module"):
        assert set(names) <= set(vars(import_module(f"events.rules.{module}")))
    failed, tried = doctest.testfile(str(REFERENCE), module_relative=False, encoding="utf-8")
    assert tried
    assert not failed


def test_each_of_the_28_fields_is_explained():
    numbers = re.findall(r"^\| (\d+) ", (ROOT / "docs/fields.md").read_text(), re.M)
    assert list(map(int, numbers)) == list(range(1, 29))
