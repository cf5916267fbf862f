from datetime import date, timedelta

import pytest

from events.live import following
from events.live.now import Now
from events.models import Notice
from flarereport.demo import company, feed, meters, upset
from plants import clock
from plants.models import Installation

DAY = date(2026, 6, 15)
WALL = "/plants/Z9900101/wall/"


def at(minute):
    return clock.set_to(clock.moment(DAY, minute) + timedelta(seconds=20))


def run(*minutes):
    for minute in minutes:
        with at(minute):
            feed.catch_up()
            following.follow_all()


def standing(plant):
    return set(plant.alarms.filter(cleared_at=None).values_list("kind", flat=True))


@pytest.fixture
def busy(db, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    Installation.objects.create(demo=True)
    with at(-20 * 1440):
        plant, _calm = company.create(DAY)
        meters.set_up(plant, clock.today())
    return plant


@pytest.fixture
def press(client, busy):
    assert client.post("/demo/").url == WALL

    def at_minute(minute, **button):
        with at(minute):
            return client.post(WALL + "simulate/", button, follow=True).text

    return at_minute


@pytest.mark.parametrize(("pressed", "begins"), [(0, 0), (1437, 1440)])
def test_three_minutes_of_flaring_warn_cross_and_open_a_draft(busy, press, pressed, begins):
    run(pressed)
    assert not busy.alarms.exists()
    press(pressed)
    run(*range(pressed + 1, begins + 3))
    assert standing(busy) & {"near", "crossed"} == {"near"}
    run(begins + 3)
    assert standing(busy) & {"near", "crossed"} == {"crossed"}
    assert Notice.objects.filter(user__username="preparer", text_en__contains="Over the threshold")
    assert 39_000 < busy.reports.get().latest.flow_nm3 < 40_000


def test_the_draft_follows_until_it_is_stopped(busy, press):
    run(60)
    press(60)
    run(63, 65)
    page = press(65, stop="")
    assert "A day crosses only once" in page
    assert "Your latest notice" in page
    run(66, 68)
    # Three minutes of 13,000 and two of 200, and 68 minutes of purge at about 32 Nm³/hr.
    assert float(busy.reports.get().latest.flow_nm3) == pytest.approx(39_436, abs=8)


def test_after_a_stop_it_catches_up_and_alarms_nobody(busy, press):
    run(60)
    press(60)
    run(61, 2 * 1440 + 30, 2 * 1440 + 30)
    assert busy.meter_days.count() == 3 * 3
    assert not busy.meter_days.filter(day__lt=DAY + timedelta(2), missing__gt=0)
    assert not busy.alarms.exclude(kind="fast")
    assert not busy.reports.exists()
    with at(2 * 1440 + 30):
        assert not Now(busy).is_stale


def test_a_real_installation_is_never_fed(client, busy):
    client.force_login(busy.memberships.first().user)
    Installation.objects.update(demo=False)
    assert client.post("/demo/").status_code == 404
    client.post(WALL + "simulate/")
    run(60)
    assert (upset.latest(), busy.meter_days.count()) == (None, 0)
