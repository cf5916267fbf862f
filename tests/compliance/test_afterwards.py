"""Calls and samples that are recorded after their time, or that never happened."""

from datetime import date

import pytest
from django.urls import reverse
from lxml import html

from events.compliance import duties
from events.compliance.outlook import Outlook
from events.monitoring.stacks import stacks
from plants import clock
from tests.factories import DAY, draft, edit


@pytest.fixture
def version(at, plant, preparer, client):
    at("2026-03-10 12:00")
    client.force_login(preparer)
    return draft(plant)


def opened(client, name, *args):
    text = client.get(reverse(name, args=["E5600001", DAY, *args])).text
    (form,) = html.fromstring(text).xpath("//main//form[@method='post']")
    return dict(form.form_values())


def states(plant, day=DAY):
    return {duty.kind: duty.state for duty in duties.on_day(Outlook(plant), day)}


def test_what_is_not_recorded_is_not_called_overdue_but_a_filing_is(client, version, at):
    for path in ("/", reverse("day", args=["E5600001", DAY]), "/plants/E5600001/duties/"):
        text = client.get(path).text
        assert "Not yet recorded" in text
        assert "left-late" not in text
    at("2026-03-21 12:00")
    assert "2 days overdue" in client.get("/").text


@pytest.mark.parametrize(
    ("now", "offered"),
    [
        ("03-04 08:40", "8:40"),
        ("03-04 09:30", "9:30"),
        ("03-04 10:01", None),
        ("03-22 09:00", None),
    ],
)
def test_the_time_is_now_only_while_the_clock_runs_or_has_just_run_out(
    client, version, at, now, offered
):
    at(f"2026-{now}")
    assert opened(client, "duty", "notify").get("minute") == offered


def test_one_click_records_nothing(client, plant, preparer, version, post):
    plant.duty_records.create(day=date(2026, 1, 1), kind="notify", done_at=clock.now(), how="電話")
    post(preparer, "afterwards", DAY, **opened(client, "afterwards"))
    post(preparer, "duty", DAY, "notify", **opened(client, "duty", "notify"))
    assert not plant.duty_records.filter(day=DAY)


def test_one_step_takes_a_call_in_time_a_late_one_and_a_miss(
    client, plant, preparer, version, post
):
    typed = {
        "notify-minute": "0830",
        "notify-how": "電話",
        "hotline-minute": "9:01",
        "hotline-how": "1999",
        "sample-was_missed": "on",
        "sample-reason": "採樣袋破損",
    }
    text = post(preparer, "afterwards", DAY, **opened(client, "afterwards") | typed).text
    assert states(plant) == {
        "notify": "done",
        "hotline": "done-late",
        "sample": "missed",
        "publish": "unrecorded",
        "file": "open",
    }
    assert "採樣袋破損" in text
    edit(version, sampled_minute=490, continuous_monitor=False)
    assert states(plant)["sample"] == "done"


def test_a_blank_part_stays_open_and_a_faulty_one_saves_nothing(
    client, plant, preparer, version, post
):
    typed = opened(client, "afterwards") | {"notify-minute": "0830", "notify-how": "電話給王先生"}
    text = post(preparer, "afterwards", DAY, **typed | {"sample-was_missed": "on"}).text
    assert "電話給王先生" in text
    assert not plant.duty_records.exists()
    post(preparer, "afterwards", DAY, **typed)
    assert plant.duty_records.get().kind == "notify"


def test_a_miss_can_be_put_right(plant, preparer, version, post):
    post(preparer, "duty", DAY, "publish", was_missed="on", reason="網站故障")
    assert states(plant)["publish"] == "missed"
    post(
        preparer,
        "duty",
        DAY,
        "publish",
        day="115/3/5",
        minute="9:00",
        how="網站",
        published_text="公告",
    )
    assert states(plant)["publish"] == "done"


def test_a_missed_call_about_planned_flaring_shows_as_missed(plant, preparer, version, post):
    day = date(2026, 3, 11)
    plant.planned_flaring.create(start=clock.moment(day, 540), last_day=day, purpose="歲修")
    post(preparer, "duty", day, "planned-hotline", was_missed="on", reason="臨時排定")
    assert states(plant, day) == {"planned-hotline": "missed"}


def test_starting_an_earlier_days_draft_opens_the_form_and_points_to_the_step(
    plant, preparer, version, post
):
    key = stacks(plant)[0].key
    page = post(preparer, "start", stacks=key, first_day="115/3/5", start="8:00", end="9:00")
    assert page.request["PATH_INFO"].endswith("/edit/")
    assert f'href="{reverse("afterwards", args=["E5600001", date(2026, 3, 5)])}"' in page.text
