"""A breakdown's flow is left out only while its three deadlines may have been met."""

import pytest
from django.urls import reverse

from events.compliance import breakdowns, duties, reminders
from events.compliance.day_figures import day_figures
from events.compliance.outlook import Outlook
from events.models import ReadingMark
from plants.clock import moment
from tests.compliance.test_facts import NEXT, owed
from tests.factories import DAY
from tests.readings.meters import meter, steady

THREE = {"breakdown-notify", "breakdown-repair", "breakdown-report"}


@pytest.fixture(autouse=True)
def _the_day_after(at, signers):
    at("2026-03-05 12:00")


@pytest.fixture
def mark(post, preparer):
    def send(meter_day, start, end, **more):
        data = {"kind": "breakdown", "meter": meter_day.pk, "reason": "跳車", "qualifies": "on"}
        data |= {"start_minute": start, "end_minute": end} | more
        return post(preparer, "mark", meter_day.day, **data)

    return send


@pytest.fixture
def broken(plant, mark):
    """8,000 Nm³ from 8:00 to 12:00, half of it from a breakdown. The threshold is 5,000."""
    return mark(meter(plant, steady(32, 48, 2000)), "8:00", "10:00")


@pytest.fixture
def record(post, operator):
    def send(kind, when="", button="done", start="202603040800"):
        name = f"{start}-breakdown-{kind}"
        data = {name: button, f"{name}-done_at": when, f"{name}-how": "電話"}
        return post(operator, "record-breakdown", DAY, **data)

    return send


def verdict(plant, day=DAY):
    figures = day_figures(plant, day)
    return figures["over_threshold"], figures["breakdown_unconfirmed"], figures["crossed_at"]


def test_the_person_confirms_that_it_qualifies(plant, mark):
    assert "Confirm that" in mark(meter(plant, {32: 9}), "8:00", "9:00", qualifies="").text
    assert not ReadingMark.objects.exists()


def test_the_day_stands_both_ways_until_all_three_are_recorded(client, plant, broken, record):
    due = {kind: f"{duty.due:%m-%d %H:%M}" for kind, duty in owed(plant).items()}
    assert due == {
        "breakdown-notify": "03-04 09:00",
        "breakdown-repair": "03-05 08:00",
        "breakdown-report": "03-19 23:59",
    }
    reminders.raise_all()
    assert "stands both ways" in broken.text
    assert "Over, unless" in client.get(reverse("readings", args=[plant.control_no])).text
    assert day_figures(plant, DAY)["over_threshold_with_breakdown"]
    record("notify", "115/3/4 9:00")
    record("repair", "115/3/5 8:00")
    assert verdict(plant) == (False, True, None)
    record("report", "115/3/5 11:00")
    assert (verdict(plant), owed(plant)) == ((False, False, None), {})


@pytest.mark.parametrize("fault", [("115/3/4 9:01", "done"), ("", "missed")])
def test_late_or_not_done_ends_the_exclusion_and_mending_restores_it(plant, broken, record, fault):
    record("notify", *fault)
    assert verdict(plant) == (True, False, "10:45")  # 500 Nm³ a quarter hour: 5,500 in eleven
    assert {"notify", "file"} <= set(owed(plant))
    record("notify", "115/3/4 8:50")
    assert verdict(plant) == (False, True, None)
    assert set(owed(plant)) == THREE - {"breakdown-notify"}
    record("notify", button="remove")
    assert set(owed(plant)) == THREE


def test_one_breakdown_over_midnight_and_at_two_flares_has_one_set(plant, mark, record):
    mark(meter(plant, steady(0, 8, 4000), NEXT), "0:00", "2:00")
    mark(meter(plant, steady(92, 96, 900), flare="A002"), "23:00", "23:30")
    mark(meter(plant, steady(88, 96, 4000)), "22:00", "23:59")
    assert len(duties.outstanding(Outlook(plant))) == 3
    assert owed(plant)["breakdown-notify"].due == moment(DAY, 23 * 60)
    assert {duty.kind for duty in duties.on_day(Outlook(plant), NEXT)} == THREE
    record("repair", button="missed", start="202603042200")
    assert (verdict(plant)[0], verdict(plant, NEXT)[0]) == (True, True)


def test_an_earlier_start_can_make_a_call_late(post, plant, preparer, broken, mark, record):
    record("notify", "115/3/4 8:50")
    mark(meter(plant, {32: 40}, flare="A002"), "8:00", "8:15", began="115/3/4 7:30")
    assert verdict(plant)[0]
    post(preparer, "withdraw-mark", DAY, mark=ReadingMark.objects.last().pk)
    assert not verdict(plant)[0]


def test_two_breakdowns_in_a_day_are_recorded_apart(plant, broken, mark, record):
    mark(plant.meter_days.get(), "11:00", "11:30")
    record("notify", button="missed", start="202603041100")
    assert [each.exclusion for each in breakdowns.on_day(plant, DAY)] == ["pending", "fallen"]
    assert day_figures(plant, DAY)["breakdown_nm3"] == 4000


def test_an_unconfirmed_breakdown_does_not_disprove_a_log(post, plant, operator, broken):
    post(operator, "flaring-now", flares="A001", day="115/3/4", minute="8:00")
    assert "notify" in owed(plant)


def test_a_mark_from_the_first_release_holds_and_owes_nothing(plant):
    meter_day = meter(plant, steady(32, 48, 2000))
    breakdowns.save_mark(
        ReadingMark(meter_day=meter_day, kind="breakdown", start_minute=480, end_minute=600)
    )
    assert (verdict(plant), owed(plant)) == ((False, False, None), {})
