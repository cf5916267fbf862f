"""The guide as the application serves it, and the way to it from each page."""

import pytest
from django.contrib.staticfiles import finders
from lxml import html

from flarereport.web.guide import PARTS
from tests.test_access import routes

# Downloads, fragments, and posts that lead to another page.
NO_PAGE = {
    *("healthz", "guide", "set_language", "logout", "try-demo", "simulate", "notice", "figures"),
    *("evidence", "change-evidence", "preview", "document", "data-file", "log-export"),
    *("seal-certificate", "used-certificate", "filing-zip", "ledger-workbook", "quarter-workbook"),
    *("import-template", "lab-template", "lab-preview", "lab-rows", "correct-totals", "end-feed"),
    *("draft-days", "take-day", "take-readings", "withdraw-mark", "decide-readings", "settle-file"),
    *("remove-source", "remove-past-event", "end-deputy", "done-now", "record-breakdown"),
    "keep-typing",
}


@pytest.mark.parametrize(("language", "title"), [("en", "User guide"), ("zh-hant", "使用手冊")])
def test_it_has_every_pages_part_its_pictures_and_no_dead_link(client, db, language, title):
    client.cookies["django_language"] = language
    (main,) = html.fromstring(client.get("/guide/").text).xpath("//main")
    assert main.findtext(".//h1") == title
    anchors = main.xpath(".//@id")
    assert len(anchors) == len(set(anchors))
    assert set(PARTS) <= set(anchors)
    assert set(main.xpath(".//a/@href")) <= {f"#{anchor}" for anchor in anchors}
    pictures = main.xpath(".//img/@src")
    assert pictures
    assert all(finders.find(each.removeprefix("/static/")) for each in pictures)
    assert not main.xpath(".//@style")


def test_every_page_has_a_part():
    names = {name for name, _ in routes(skipped=("/admin/", "/api/"))}
    assert {name for each in PARTS.values() for name in each.split()} == {"admin", *names} - NO_PAGE


@pytest.mark.parametrize(
    ("path", "part"), [("/plants/E5600001/filing/", "filing"), ("/admin/", "administrator")]
)
def test_a_page_links_to_its_part(client, plant_admin, path, part):
    client.force_login(plant_admin)
    assert f'href="/guide/#{part}"' in client.get(path).text
