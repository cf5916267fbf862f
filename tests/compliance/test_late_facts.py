"""Facts that meet in an awkward order lose no duty, and raise none that is not owed."""

from datetime import date
from decimal import Decimal

import pytest

from events.compliance import breakdowns, recording
from events.models import ReadingMark
from events.signoff import workflow
from plants.clock import moment
from tests.compliance.test_facts import NEXT, owed
from tests.factories import DAY, approve, draft, edit, past_days
from tests.readings.meters import meter, steady


@pytest.fixture(autouse=True)
def _the_day_after(at, signers):
    at("2026-03-05 12:00")


@pytest.fixture
def log(post, plant, operator):
    post(operator, "flaring-now", flares="A001", day="115/3/4", minute="23:00")
    return plant.reports.get().latest


def mark(meter_day, kind, first_hour, last_hour):
    began = moment(DAY, first_hour * 60) if kind == "breakdown" else None
    times = {"start_minute": first_hour * 60, "end_minute": last_hour * 60, "began_at": began}
    breakdowns.save_mark(ReadingMark(meter_day=meter_day, kind=kind, reason="跳車", **times))


@pytest.mark.parametrize("read", [None, {32: 400}])
@pytest.mark.parametrize(("typed", "needs_a_report"), [(2001, True), (2000, False)])
def test_a_typed_flow_and_a_metered_one_pass_the_threshold_together(
    client, plant, preparer, read, typed, needs_a_report
):
    if read:
        meter(plant, read)
    meter(plant, steady(56, 60, 3000), flare="A002")
    draft(plant, flow_reading=Decimal(typed))
    client.force_login(preparer)
    assert ("No report yet: A002" in client.get("/").text) == needs_a_report


def test_a_late_file_reopens_a_typed_day_that_was_settled(plant, preparer):
    workflow.record_filing(preparer, approve(draft(plant)), filed_on=NEXT, number="1")
    told = {"done_at": moment(DAY, 490), "how": "電話"}
    recording.record_done(plant, DAY, ["notify", "hotline", "sample", "publish"], told)
    assert not owed(plant)
    meter(plant, steady(56, 60, 3000), flare="A002")
    assert owed(plant)["file"].flares == "A002"


def test_another_flares_quiet_day_does_not_end_a_logged_flaring(plant, log, at):
    at("2026-03-06 12:00")
    meter(plant, steady(0, 96, 14), NEXT, "A002")
    assert "notify" in owed(plant, NEXT)
    meter(plant, steady(0, 96, 14), NEXT)
    assert not owed(plant, NEXT)
    assert not owed(plant, date(2026, 3, 6))


@pytest.mark.parametrize(("rate", "goes_on"), [(2000, True), (14, False)])
def test_a_flaring_that_began_too_late_to_make_its_own_day_an_event_goes_on(
    plant, log, rate, goes_on
):
    meter(plant, steady(92, 96, rate))
    assert not owed(plant)
    assert ("notify" in owed(plant, NEXT)) == goes_on


def test_the_days_of_an_unstopped_log_stay_until_a_preparer_ends_it(plant, log, at):
    at("2026-03-20 12:00")
    assert [day for day in range(1, 21) if owed(plant, date(2026, 3, day))] == [*range(4, 12)]
    edit(log, periods=[[1380, 1440]])
    assert not owed(plant, NEXT)


def test_flaring_that_runs_into_a_planned_day_owes_the_hotline_before_the_hour(plant, log):
    plant.planned_flaring.create(start=moment(NEXT, 600), last_day=NEXT, purpose="歲修")
    assert owed(plant, NEXT)["hotline"].due == moment(NEXT, 60)


def test_a_past_event_answers_a_day_that_a_log_ran_into(plant, log):
    past_days(plant, NEXT, 1)
    assert not owed(plant, NEXT)


@pytest.mark.parametrize("flare", ["A001", "A002"])
def test_not_an_event_does_not_hide_new_gas_once_the_false_readings_go(plant, preparer, flare):
    false = steady(4, 8, 48000)
    meter_day = meter(plant, false)
    recording.mark_non_event(preparer, plant, DAY, "校正訊號")
    meter(plant, steady(72, 76, 20000) | (false if flare == "A001" else {}), flare=flare)
    mark(meter_day, "faulty", 1, 2)
    assert "notify" in owed(plant)
    recording.mark_non_event(preparer, plant, DAY, "也是校正訊號")
    assert not owed(plant)


def test_not_an_event_never_allows_for_a_whole_events_flow_more(plant, preparer):
    meter(plant, steady(4, 8, 900_000))
    recording.mark_non_event(preparer, plant, DAY, "校正訊號")
    meter(plant, steady(72, 76, 5001), flare="A002")
    assert "notify" in owed(plant)


def test_two_breakdowns_that_become_one_keep_the_first_call(plant):
    meter_day = meter(plant, steady(0, 48, 2000))
    for hour in (0, 8):
        mark(meter_day, "breakdown", hour, hour + 2)
        for kind in breakdowns.DEADLINES:
            breakdowns.record(
                breakdowns.at_plant(plant)[-1], kind, moment(DAY, hour * 60 + 30), "電話"
            )
    mark(meter_day, "breakdown", 0, 12)
    assert not owed(plant)
    breakdowns.record(*breakdowns.at_plant(plant), "breakdown-notify", None, "其實沒打")
    assert "notify" in owed(plant)
