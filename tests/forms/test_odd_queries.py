"""Long and odd input, put to every filter and query."""

import re

import pytest
from django.contrib import admin
from django.db import connection
from django.http import QueryDict
from django.test.utils import CaptureQueriesContext

from tests.admin import pages
from tests.api.calling import bearer
from tests.factories import draft
from tests.forms.pages import summary

REPORTS = "/plants/E5600001/reports/"
ODD = [
    " ".join(f"{n}" for n in range(1200)),
    "9" * 5000,
    str(2**63),
    "0000-01-01",
    "0001-01-01",
    "9999-12-31",
    "² %_\\'\"",
    ["1"] * 300,
]


def failures(client, url, names, values=ODD, **headers):
    for value in values:
        status = client.get(url, dict.fromkeys(names, value), headers=headers).status_code
        if status >= 500:
            yield url, sorted(names), str(value)[:20]


def test_no_query_breaks_a_page(client, urls, every_page, plant, monkeypatch):
    asked, read, found = set(), QueryDict.__getitem__, []
    monkeypatch.setattr(QueryDict, "__getitem__", lambda d, key: asked.add(key) or read(d, key))
    tried = set()
    client.raise_request_exception = False
    for url in every_page:
        if url.startswith("/admin/"):
            continue
        asked.clear()
        client.get(url)
        if names := {name for name in asked if not re.match("lab-|typing-", name)}:
            found += failures(client, url, names)
            tried |= names
        if (odd := re.sub(r"/\d+/", f"/{2**64}/", url)) != url:
            assert client.get(odd).status_code < 500, odd
    found += failures(client, urls["verify"], ["code"])
    for model, page in admin.site._registry.items():
        if page.search_fields:
            found += failures(client, pages.url(model, "changelist"), ["q"], ODD[1:2])
    for name in ("q", "p", "o", "plant"):
        found += failures(client, "/admin/plants/user/", [name])
    found += failures(client, "/admin/plants/flare/", ["plant__id__exact"])
    found += failures(client, "/admin/plants/flare/add/", ["plant", "code"])
    api, token = "/api/v1/plants/E5600001/", bearer(plant)
    for route, name in [("reports", "offset"), ("duties", "limit"), ("reports/1/pdf", "version")]:
        found += failures(client, api + route, [name], **token)
    for route in ("days/", "ledger/", "reports/"):
        for value in ODD[:-1]:
            assert client.get(api + route + value, headers=token).status_code < 500, (route, value)
    assert tried >= {"q", "page", "year", "since", "day", "versions"}
    assert found == []


@pytest.mark.parametrize("url", ["/admin/plants/user/?q=a%00", "/plants/%00/", "/api/v1/?a=%00"])
def test_a_nul_in_an_address_never_reaches_the_database(client, url):
    response = client.get(url)
    assert (response.status_code, "NUL" in response.text) == (400, True)


def test_a_sentence_is_found_by_a_query_that_grows_with_its_words(client, plant, preparer):
    words = [f"word{letter}" for letter in "abcdefghijklmnopqrst"]
    draft(plant, cause=" ".join(words))
    draft(plant, flare="A002", cause=" ".join(words[:-1]))
    client.force_login(preparer)

    def search(words):
        with CaptureQueriesContext(connection) as queries:
            found = client.get(REPORTS, {"q": " ".join(words)}).context["page"].paginator.count
        return found, max(len(query["sql"]) for query in queries if "LIKE" in query["sql"])

    (of_ten, short), (of_twenty, long) = search(words[:10]), search(words)
    assert (of_ten, of_twenty, search(["a002", "worda"])[0]) == (2, 1, 1)
    assert long < 2.1 * short


@pytest.mark.parametrize("text", ["a " * 21, "字" * 201])
def test_a_longer_search_is_told_the_limit(client, plant, preparer, superuser, text):
    draft(plant)
    client.force_login(superuser)
    limit = "at most 20 words and 200 characters"
    for url in (REPORTS, "/plants/E5600001/log/"):
        response = client.get(url, {"q": text})
        assert (limit in summary(response), response.context["page"].paginator.count) == (True, 0)
    assert limit in client.get("/admin/plants/user/", {"q": text}).text
