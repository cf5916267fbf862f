"""Duties follow what burned, at which flare, when, and whether it was planned."""

from datetime import date

import pytest

from events.compliance import duties, recording
from events.compliance.outlook import Outlook
from events.figures.ledger import Ledger
from events.signoff import workflow
from plants import clock
from plants.clock import moment
from tests.factories import DAY, approve, draft, edit, past_days
from tests.readings.meters import meter, steady

NEXT = date(2026, 3, 5)


@pytest.fixture(autouse=True)
def _the_day_after(at, signers):
    at("2026-03-05 12:00")


def owed(plant, day=DAY):
    return {str(d.kind): d for d in duties.outstanding(Outlook(plant)) if d.day == day}


def announce(plant, minute, last_day=DAY):
    plant.planned_flaring.create(start=moment(DAY, minute), last_day=last_day, purpose="歲修")


def test_an_emergency_on_a_planned_day_owes_the_hotline_from_its_own_start(plant):
    announce(plant, 60)
    draft(plant, periods=[[120, 300]])
    assert "hotline" not in owed(plant)
    draft(plant, flare="A002", use="emergency", periods=[[840, 900]])
    assert owed(plant)["hotline"].due == moment(DAY, 900)


@pytest.mark.parametrize(("planned", "is_owed"), [(22 * 60, True), (8 * 60, False)])
@pytest.mark.parametrize("by", ["report", "meter"])
def test_flaring_before_the_planned_hour_owes_the_hotline(plant, by, planned, is_owed):
    announce(plant, planned)
    draft(plant) if by == "report" else meter(plant, steady(32, 48, 2000))
    assert ("hotline" in owed(plant)) == is_owed


def test_the_day_stays_open_until_each_flare_has_its_own_report_and_sample(plant, preparer):
    plant.flares.filter(code="A001").update(has_monitor=True)
    meter(plant, steady(32, 40, 24000))
    meter(plant, steady(56, 72, 10000), flare="A002")
    workflow.record_filing(preparer, approve(draft(plant)), filed_on=clock.today(), number="1")
    assert (owed(plant)["file"].flares, owed(plant)["sample"].flares) == ("A002", "A002")


def test_an_idle_flare_keeps_nothing_open(plant, preparer):
    plant.flares.update(has_monitor=True, idle_nm3_per_hour=20)
    meter(plant, steady(32, 40, 24000))
    meter(plant, steady(0, 96, 14), flare="A002")
    workflow.record_filing(preparer, approve(draft(plant)), filed_on=clock.today(), number="1")
    assert set(owed(plant)) == {"notify", "hotline", "publish"}


def test_a_recorded_sample_answers_only_the_flares_that_had_burned(plant):
    draft(plant)
    recording.record_done(plant, DAY, ["sample"], {"done_at": moment(DAY, 490), "how": "鋼瓶"})
    assert "sample" not in owed(plant)
    meter(plant, steady(56, 72, 10000), flare="A002")
    assert owed(plant)["sample"].flares == "A002"


def test_a_past_event_answers_only_its_own_flare(plant):
    past_days(plant, DAY, 1)
    meter(plant, steady(56, 72, 10000), flare="A002")
    assert set(owed(plant)) == {"file"}


@pytest.mark.parametrize("seen", [{}, steady(4, 8, 6000)])
def test_not_an_event_does_not_hide_flow_that_came_later(plant, preparer, seen):
    meter(plant, seen)
    recording.mark_non_event(preparer, plant, DAY, "校正訊號")
    meter(plant, seen | {90: 40})
    assert not owed(plant)
    meter(plant, seen | steady(72, 88, 20000))
    assert {"notify", "file"} <= set(owed(plant))
    assert Outlook(plant).year(2026).days.value == 1


def test_flaring_past_midnight_has_the_new_days_duties(post, plant, operator, at):
    at("2026-03-04 22:00")
    post(operator, "flaring-now", flares="A001", day="115/3/4", minute="22:00")
    at("2026-03-05 00:30")
    assert owed(plant, NEXT)["notify"].due == moment(NEXT, 60)


def test_a_logged_flaring_is_an_event_only_until_the_flow_shows_otherwise(post, plant, operator):
    post(operator, "flaring-now", flares="A001", day="115/3/4", minute="8:00")
    post(operator, "flaring-stopped", 1, day="115/3/4", minute="8:01")
    meter(plant, {32: 400, 50: ""})
    assert (Ledger(plant, 2026).year_end().plant_days, "file" in owed(plant)) == (1, True)
    meter(plant, {32: 400})
    assert (Ledger(plant, 2026).year_end().plant_days, owed(plant)) == (0, {})
    edit(plant.reports.get().latest, cause="仍要提報")  # A preparer takes it up.
    assert Ledger(plant, 2026).year_end().plant_days == 1
