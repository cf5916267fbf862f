import time
from datetime import UTC, date, datetime

import pytest

from events.compliance import duties
from events.compliance.outlook import Outlook
from events.models import DutyRecord, ImprovementPlan, PlannedFlaring
from events.signoff import workflow
from plants import clock
from plants.clock import moment
from tests.factories import DAY, approve, correct, draft, past_days
from tests.readings.meters import meter, steady


@pytest.fixture(autouse=True)
def _the_day_after(at, preparer):
    at("2026-03-05 12:00")


def due(plant):
    found = duties.outstanding(Outlook(plant))
    assert len({(duty.kind, duty.day) for duty in found}) == len(found)
    return {duty.kind: f"{duty.due:%m-%d %H:%M}" for duty in found}


def test_a_day_has_its_duties_once_however_many_flares_burned(plant):
    draft(plant, date(2026, 3, 1))
    draft(plant, date(2026, 3, 1), "A002", periods=[[420, 500]])
    assert due(plant) == {
        "sample": "03-01 07:30",
        "notify": "03-01 08:00",
        "hotline": "03-01 08:00",
        "publish": "03-04 23:59",
        "file": "03-16 23:59",
    }


def test_a_metered_day_has_duties_and_its_hours_run_from_the_crossing(plant):
    meter(plant, steady(32, 48, 2000))  # Over 5,000 by 10:45
    assert due(plant)["notify"] == "03-04 11:45"


def test_past_events_have_none(plant):
    past_days(plant, DAY, 1)
    meter(plant, steady(32, 48, 2000))
    assert due(plant) == {}


def test_a_record_or_a_sampling_time_closes_a_duty_and_shows_if_it_was_late(plant):
    draft(plant, sampled_minute=510, continuous_monitor=False)
    DutyRecord.objects.create(
        plant=plant, day=DAY, kind="notify", done_at=moment(DAY, 541), how="電話"
    )
    assert set(due(plant)) == {"hotline", "publish", "file"}
    done = {duty.kind: duty.was_late for duty in duties.on_day(Outlook(plant), DAY) if duty.done_at}
    assert done == {"sample": False, "notify": True}


def test_filing_is_done_when_every_report_of_the_day_is_filed(plant, signers, preparer):
    first, second = (approve(draft(plant, flare=flare)) for flare in ("A001", "A002"))
    workflow.record_filing(preparer, first, filed_on=clock.today(), number="1")
    assert "file" in due(plant)
    workflow.record_filing(preparer, second, filed_on=clock.today(), number="1")
    approve(correct(second, cause="更正"))
    assert "file" not in due(plant)


def test_a_monitor_spares_the_sample_until_a_plan_is_triggered(plant):
    plant.flares.update(has_monitor=True)
    draft(plant)
    assert "sample" not in due(plant)
    past_days(plant, date(2026, 1, 1), 30)
    assert (due(plant)["sample"], due(plant)["file"]) == ("03-04 08:30", "03-07 23:59")

    dates = {"triggered_on": date(2026, 1, 30), "filed_on": date(2026, 2, 1)}
    plan = ImprovementPlan.objects.create(plant=plant, year=2026, **dates)
    assert due(plant)["file"] == "03-07 23:59"
    plan.approved_on = date(2026, 3, 3)
    plan.save()
    assert (due(plant)["sample"], due(plant)["file"]) == ("03-04 08:30", "03-19 23:59")


@pytest.mark.parametrize(("retired", "is_owed"), [(False, True), (True, False)])
def test_every_flare_on_a_shared_meter_needs_a_monitor_to_spare_the_sample(plant, retired, is_owed):
    group = plant.meter_groups.create(consent="同意函", consented_on=DAY)
    plant.flares.filter(code="A001").update(meter_group=group, has_monitor=True)
    plant.flares.filter(code="A002").update(meter_group=group, retired=retired)
    meter(plant, steady(32, 48, 2000))
    assert ("sample" in due(plant)) == is_owed


def test_the_hotline_waits_for_the_plants_start_date(plant):
    plant.amended_rules_from = date(2026, 3, 5)
    draft(plant)
    assert "hotline" not in due(plant)


def test_planned_flaring_is_told_two_days_ahead_and_not_again(plant, at):
    start = moment(date(2026, 3, 10), 9 * 60)
    PlannedFlaring.objects.create(
        plant=plant, start=start, last_day=date(2026, 3, 11), purpose="歲修"
    )
    assert due(plant) == {"planned-hotline": "03-08 09:00"}
    at("2026-03-12 08:00")
    draft(plant, date(2026, 3, 11))
    assert "hotline" not in due(plant)


def test_a_holiday_is_pointed_out_and_moves_nothing(plant):
    draft(
        plant, date(2026, 2, 2)
    )  # Due on the 17th, Lunar New Year; published by Thursday the 5th.
    found = {duty.kind: duty for duty in duties.outstanding(Outlook(plant))}
    assert (found["file"].due.date(), found["file"].is_due_on_holiday) == (date(2026, 2, 17), True)
    assert not found["publish"].is_due_on_holiday


def test_an_old_report_that_was_never_filed_stays_on_the_desk(plant):
    draft(plant, date(2023, 5, 1))
    assert due(plant)["file"] == "05-16 23:59"


def test_a_deadline_passes_at_midnight_in_taipei_on_a_server_in_utc(plant, monkeypatch):
    draft(plant)
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", "UTC")
            time.tzset()
            for utc, overdue in (((15, 59, 59), False), ((16, 0, 0), True)):
                with clock.set_to(datetime(2026, 3, 19, *utc, tzinfo=UTC)):
                    filing = duties.outstanding(Outlook(plant))[-1]
                    assert (filing.kind, filing.is_overdue) == ("file", overdue)
    finally:
        time.tzset()
