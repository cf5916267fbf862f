import re

from django.contrib.admin import site
from lxml import html

from events.models import Meter
from plants.models import Flare
from tests.admin.pages import url


def folded(client):
    return html.fromstring(client.get("/admin/").text).xpath(
        "//main//details[not(@open)]//h2/text()"
    )


def test_live_data_is_folded_away_until_there_are_readings(client, keeper, east):
    assert folded(client) == ["Meter readings and live data"]
    Meter.objects.create(plant=east)
    assert folded(client) == []


def test_the_index_leaves_nothing_out(client, keeper, east):
    Meter.objects.create(plant=east)
    response = client.get("/admin/")
    listed = {model["model"] for group in response.context["app_list"] for model in group["models"]}
    assert listed == set(site._registry)


def test_pages_have_our_frame_and_words(client, keeper, book):
    client.cookies["django_language"] = "zh-hant"
    password = "/accounts/password/"
    for address in ("/admin/", url(book), url(book, "delete"), url(Flare, "add"), password):
        page = client.get(address).text
        assert "我的待辦" in page
        assert not re.search("你|鏈結|-----|admin/css/", page), address
