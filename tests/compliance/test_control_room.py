"""The control room's log is kept as it was meant, and its clocks run."""

from datetime import date

import pytest
from django.urls import reverse

from events.compliance import flaring
from events.drafts import from_readings
from plants.clock import moment
from tests.compliance.test_facts import NEXT, owed
from tests.factories import DAY, edit
from tests.readings.meters import meter, steady


@pytest.fixture
def log(post, operator):
    return lambda time: post(operator, "flaring-now", flares="A001", day="115/3/4", minute=time)


@pytest.fixture
def stop(post, operator):
    return lambda time: post(operator, "flaring-stopped", 1, day="115/3/4", minute=time)


def latest(plant, day=DAY):
    return plant.reports.get(day=day).latest


@pytest.mark.parametrize("now", ["2026-03-04 23:59:20", "2026-03-05 08:00"])
def test_a_stop_at_2359_is_the_end_of_the_day(plant, at, log, stop, now):
    at(now)
    log("0:00")
    stop("23:59")
    assert (latest(plant).periods, plant.reports.count()) == ([[0, 1440]], 1)


def test_an_earlier_start_is_taken_and_a_later_one_is_answered(plant, at, log):
    at("2026-03-04 23:10")
    log("23:10")
    log("22:15")
    assert "since 22:15, and that start stays" in log("23:00").text
    assert latest(plant).periods == [[1335, None]]


def test_readings_do_not_end_a_flaring_that_goes_on(plant, preparer, at, log):
    at("2026-03-04 16:00")
    log("8:07")
    meter(plant, steady(4, 8, 900) | steady(32, 64, 2000) | dict.fromkeys(range(64, 96), ""))
    (version,) = from_readings.draft_day(preparer, plant, DAY)
    assert version.periods == [[60, 120], [480, None]]
    assert flaring.burning(plant) == [version]


def test_readings_add_to_the_log_and_only_a_person_shortens_it(plant, preparer, at, log, stop):
    at("2026-03-05 08:00")
    log("8:07")
    stop("10:20")
    meter(plant, steady(32, 40, 4000) | steady(60, 64, 900))
    (version,) = from_readings.draft_day(preparer, plant, DAY)
    assert version.periods == [[480, 620], [900, 960]]
    meter(plant, steady(36, 40, 9000))
    assert from_readings.take_readings(preparer, version).periods == [[487, 620]]
    version = edit(latest(plant), periods=[[540, 600]])
    assert from_readings.take_readings(preparer, version).periods == [[540, 600]]


def test_the_next_days_page_can_stop_it_or_carry_it_on(
    client, post, plant, operator, preparer, at, log
):
    at("2026-03-05 02:00")
    log("22:00")
    page = client.get(reverse("day", args=[plant.control_no, NEXT]))
    assert reverse("flaring-stopped", args=[plant.control_no, 1]) in page.text
    meter(plant, steady(0, 4, 9000), NEXT)
    from_readings.draft_day(preparer, plant, NEXT)
    post(operator, "flaring-stopped", 1, **{"goes-on": ""})
    assert (latest(plant).periods, latest(plant, NEXT).periods) == ([[1320, 1440]], [[0, None]])


def test_the_clocks_show_the_time_left_and_the_numbers_to_tap(client, plant, at, log):
    at("2026-03-04 08:17:30")
    page = log("8:00").text
    assert "can add the authority" in page
    plant.authority_phone, plant.hotline_phone = "(07) 555-0100 #12", "0800-000-000"
    plant.save()
    page = client.get(reverse("flaring-now", args=[plant.control_no])).text
    for text in (
        "<b>42</b> min <b>30</b>",
        "<b>12</b> min <b>30</b>",
        'href="tel:075550100,12"',
        'href="tel:0800000000"',
    ):
        assert text in page
    assert "can add the authority" not in page
    assert "only until the day" in page


def test_done_now_records_once_and_not_long_afterwards(post, plant, operator, at, log):
    at("2026-03-04 08:17")
    log("8:00")
    post(operator, "done-now", DAY, kind="notify")
    at("2026-03-04 09:30")
    post(operator, "done-now", DAY, kind="notify")
    at("2026-03-05 09:30")
    post(operator, "done-now", DAY, kind="hotline")
    assert list(plant.duty_records.values_list("kind", "done_at")) == [("notify", moment(DAY, 497))]
    assert "hotline" in owed(plant)


@pytest.mark.parametrize("days", [{"day": "2100/3/4"}, {"day": "115/3/9", "last_day": "151/3/9"}])
def test_planned_flaring_years_ahead_is_refused(post, plant, operator, at, days):
    at("2026-03-04 08:00")
    page = post(operator, "add-planned", minute="8:00", purpose="歲修", **days)
    assert "Check the year" in page.text
    assert not plant.planned_flaring.exists()


def test_a_stored_date_at_the_edge_breaks_no_page(client, plant, preparer):
    last = date(2100, 12, 31)
    plant.planned_flaring.create(start=moment(last), last_day=last, purpose="歲修")
    plant.improvement_plans.create(year=2100, triggered_on=last, approved_on=last, by_hand=True)
    client.force_login(preparer)
    pages = (
        "",
        "duties/",
        "duties/planned/",
        "improvement/",
        "days/2100-12-31/",
        "days/1990-01-01/",
    )
    for path in ("/", *(f"/plants/{plant.control_no}/{page}" for page in pages)):
        assert client.get(path, follow=True).status_code == 200, path
    assert client.get(f"/plants/{plant.control_no}/days/9999-12-31/").status_code == 404
