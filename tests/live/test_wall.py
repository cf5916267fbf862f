from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone
from lxml import html

from events.models import Wall
from plants.models import AuditEntry
from tests.admin.pages import url
from tests.live.feeding import at, deliver

WALL = "/plants/E5600001/wall/"


def feed_all(plant, start, **rates):
    deliver(plant, start, {flare.code: 0 for flare in plant.flares.all()} | rates)


@pytest.fixture
def shown(client, reader):
    def text_of(hour, name):
        client.force_login(reader)
        with at(hour):
            found = html.fromstring(client.get(WALL).text).find_class(name)
        return " ".join(" ".join(each.text_content() for each in found).split())

    return text_of


@pytest.fixture
def screen(client, operator):
    """A browser that was made a wall, and then restarted."""
    client.force_login(operator)
    cookie = client.post(WALL + "set-up/", {"name": "中控室"}).cookies["wall"]
    assert not Session.objects.exists()
    assert (cookie["path"], cookie["httponly"]) == (WALL, True)
    assert cookie["max-age"] > 365 * 86400
    restarted = Client()
    restarted.cookies["wall"] = cookie.value
    return restarted


def test_it_foretells_the_crossing_and_then_runs_the_clocks(plant, shown):
    plant.kind, plant.authority_phone = "cracker", "07-555-0100"
    plant.save()
    feed_all(plant, 8, A001=40_000)  # 10,000 Nm³ a quarter hour, against 30,000
    assert "10,000 / 30,000 Nm³ · 33% At the present rate it crosses at 08:45" in shown(
        8.3, "total"
    )
    assert "A001 ● Flaring 40,000 Nm³/hr" in shown(8.3, "flares")
    assert not shown(8.3, "clocks")
    deliver(plant, 8.25, {"A001": [40_000, 48_000]})
    assert "Over the threshold" in shown(8.8, "verdict")
    assert "Crossed by 08:45" in shown(8.8, "total")
    assert "07-555-0100" in shown(8.8, "clocks")


def test_only_fresh_data_from_every_flare_looks_calm(plant, shown):
    assert "Data is missing" in shown(8, "silent")
    deliver(plant, 7.75, {"A001": 0})
    assert "Only some flares are watched" in shown(8, "verdict")
    feed_all(plant, 8)
    assert "no alarm" in shown(8.3, "calm")
    assert not shown(10, "calm")
    assert "Age of the data: 105 min" in shown(10, "age")
    assert "may be too low" in shown(10, "total")
    assert "does not cross" not in shown(10, "total")
    assert "Nm³/hr" not in shown(10, "flares")


def test_a_slow_feed_is_not_calm_and_a_gap_is_owned_up_to(plant, shown):
    codes = [flare.code for flare in plant.flares.all()]
    deliver(plant, 0, {code: [0] * 32 for code in codes})  # Eight hours at a time
    assert "too low" not in shown(8.5, "total")
    assert shown(9.5, "verdict") == "? The data is over an hour old"
    feed_all(plant, 10)
    assert shown(10.3, "calm")
    assert "too low" in shown(10.3, "total")


def test_silence_shows_beside_a_crossing(plant, shown):
    feed_all(plant, 8, A001=200_000)
    assert shown(10, "verdict") == "‼ Over the threshold ? Data is missing"


def test_a_standing_alarm_names_its_flare(plant, shown):
    feed_all(plant, 8)
    meter = plant.flares.get(code="A002").services.get().meter_id
    alarm = plant.alarms.create(kind="cold", subject=meter)
    assert (shown(8.3, "alarms"), shown(8.3, "calm")) == ("▲ Cold pilot A002", "")
    plant.alarms.filter(pk=alarm.pk).update(cleared_at=timezone.now())
    assert not shown(8.3, "alarms")


def test_only_a_plant_with_automatic_data_links_to_it(client, plant, reader):
    client.force_login(reader)
    assert WALL not in client.get("/plants/E5600001/").text
    feed_all(plant, 8)
    assert WALL in client.get("/plants/E5600001/").text


def test_watching_it_keeps_no_session_alive(client, reader):
    client.force_login(reader)
    Session.objects.update(expire_date=(end := timezone.now() + timedelta(minutes=1)))
    assert client.get(WALL).status_code == 200
    assert Session.objects.get().expire_date == end


def test_a_wall_opens_its_own_page_and_nothing_else(screen, other_plant):
    assert "中控室" in screen.get(WALL).text
    for path in ("/", "/admin/", "/plants/E5600001/", WALL + "set-up/", "/plants/P5800002/wall/"):
        assert screen.get(path).url.startswith("/accounts/login/"), path
    screen.cookies["wall"] = Wall.objects.get().digest
    assert screen.get(WALL).status_code == 302


def test_the_administrator_revokes_it_and_the_log_has_no_secret(screen, client, plant_admin):
    wall, secret = Wall.objects.get(), screen.cookies["wall"].value
    assert secret not in str(Wall.objects.values().get())
    client.force_login(plant_admin)
    assert "中控室" in client.get(url(Wall, "changelist")).text
    client.post(url(wall, "delete"), {"post": "yes"})
    assert screen.get(WALL).status_code == 302
    entries = AuditEntry.objects.filter(model="events.wall", plant=wall.plant).order_by("pk")
    assert [(each.action, each.actor) for each in entries] == [
        ("create", wall.made_by),
        ("delete", plant_admin),
    ]
    assert wall.digest not in str(list(entries.values()))


@pytest.mark.parametrize("how", ["role", "account"])
def test_it_ends_with_its_makers_access(screen, operator, how):
    if how == "role":
        operator.memberships.get().delete()
    else:
        operator.is_active = False
        operator.save()
    assert screen.get(WALL).status_code == 302
