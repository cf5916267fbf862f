from datetime import date, timedelta

import pytest

from events.models import Report
from plants import clock
from tests.factories import DAY, draft, sheet_of

URL = "/plants/E5600001/reports/new/"


@pytest.fixture
def start(client, preparer):
    client.force_login(preparer)
    usual = {"stacks": ["A001"], "first_day": "115/3/4", "start": "8:05", "end": "10:00"}
    return lambda **changes: client.post(URL, usual | changes)


@pytest.mark.parametrize(
    "day", ["115/3/4", "115年3月4日", "1150304", "2026-03-04", "１１５／３／４"]
)
def test_dates_are_taken_as_people_write_them(start, day):
    response = start(first_day=day, start="０８０５", end="24:00")
    version = Report.objects.get().latest
    assert response.url == version.url("edit")
    assert (version.report.day, version.periods) == (date(2026, 3, 4), [[485, 1440]])
    assert (version.filler_name, version.filler_phone) == ("陳經辦", "07-000-0001")


def test_an_event_over_several_days_gives_a_draft_for_each_flare_and_day(start):
    start(stacks=["A001", "A002"], first_day="114/12/31", start="22:00", last_day="115/1/2")
    made = {(r.flare_ids, str(r.day)): r.latest for r in Report.objects.all()}
    assert {key: version.periods for key, version in made.items()} == {
        (flare, day): [period]
        for flare in ("A001", "A002")
        for day, period in [
            ("2025-12-31", [1320, 1440]),
            ("2026-01-01", [0, 1440]),
            ("2026-01-02", [0, 600]),
        ]
    }
    assert {version.flow_reading for version in made.values()} == {None}


def test_an_event_that_ends_at_midnight_does_not_touch_the_next_day(start):
    start(last_day="115/3/5", end="0:00")
    assert Report.objects.get().latest.periods == [[485, 1440]]


def test_an_event_that_is_still_going_on_has_no_end(start):
    start(end="")
    assert Report.objects.get().latest.periods == [[485, None]]


def test_a_second_report_for_the_flare_and_day_is_refused_whole(start, plant):
    draft(plant)
    response = start(stacks=["A001", "A002"])
    assert "A001 already has a report for 2026/3/4: E5600001-0001" in response.text
    assert Report.objects.count() == 1


def test_a_future_time_is_refused(start):
    with clock.set_to(clock.moment(DAY, 9 * 60)):
        assert "2026/3/4 10:00 is in the future" in start().text
        assert "is in the future" in start(first_day=str(DAY + timedelta(1))).text
    assert not Report.objects.exists()


def test_an_end_before_the_start_is_refused(start):
    assert "The end must come after the start" in start(end="7:00").text


def test_a_copy_takes_the_story_but_not_the_days_figures(start, plant):
    original = draft(plant, date(2026, 1, 9), measured_molar_mass=24)
    start(copy_of=original.report.serial)
    copy = Report.objects.get(day=DAY).latest
    assert (copy.cause, copy.composition) == (original.cause, original.composition)
    assert (copy.flow_reading, copy.measured_molar_mass) == (None, None)
    assert copy.periods == [[485, 600]]
    warnings = [warning.text.en for warning in sheet_of(copy).warnings]
    assert any("still the one copied from E5600001-0001" in text for text in warnings)


def test_a_retired_flare_is_not_offered(start, plant):
    plant.flares.filter(code="A001").update(retired=True)
    assert "stacks" in start().context["form"].errors


def test_several_drafts_are_filled_in_on_one_page(start):
    response = start(last_day="115/3/5")
    assert response.url == "/plants/E5600001/reports/fill/?since=2026-03-04&until=2026-03-05"
