from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.db.models import TextChoices

from events.compliance import breakdowns, duty_reminders, recording, reminders
from events.compliance.duties import outstanding
from events.compliance.duty import Duty
from events.compliance.outlook import Outlook
from events.models import ImprovementPlan, Notice
from events.rules.regulation import Deadline
from plants import clock
from plants.models import Role, User
from tests.factories import DAY, draft, edit, make_user, past_days, sign, submit
from tests.readings.meters import meter


@pytest.fixture(autouse=True)
def _people(plant, signers, reader):
    make_user("operator", plant, Role.OPERATOR)


EVERYONE = ["manager", "operator", "preparer", "supervisor"]
DECIDERS = ["executive", "manager", "preparer", "supervisor"]


def told(words=""):
    """Who newly gets a notice with these words, once for each."""
    return sorted(n.user.username for n in reminders.raise_all() if words in n.text_en)


def record(plant, *kinds):
    recording.record_done(plant, DAY, list(kinds), {"done_at": clock.now(), "how": "電話"})


def test_an_event_is_one_notice_before_its_due_times_and_one_after(plant, at, preparer):
    at("2026-03-04 08:10")
    draft(plant, periods=[[480, None]])
    assert told() == ["operator", "preparer"]
    text = preparer.notices.get().text_en
    assert text.startswith("Event of 2026/3/4, A001. To do: Take a gas sample; Notify")
    assert text.endswith("File the report. The next is due by 2026/3/4 08:30.")
    assert told() == []
    at("2026-03-04 08:31")
    assert told("Overdue since 2026/3/4 08:30: Take a gas sample.") == EVERYONE
    at("2026-03-04 09:01")
    assert told() == []
    assert preparer.notices.unread().count() == 1


def test_a_call_missed_after_a_late_sample_was_recorded_is_told(plant, at):
    at("2026-03-04 08:10")
    draft(plant, periods=[[480, None]])
    at("2026-03-04 08:31")
    assert told("Overdue") == EVERYONE
    record(plant, "sample")
    at("2026-03-04 09:01")
    assert told("Overdue since 2026/3/4 09:00: Notify") == EVERYONE


@pytest.mark.parametrize(
    ("entered", "too_soon", "escalated"),
    [
        ("2026-03-09 10:00", "2026-03-10 09:59", "2026-03-10 10:00"),
        ("2026-03-06 16:00", "2026-03-09 15:59", "2026-03-09 16:00"),  # A Friday
        ("2026-03-08 10:00", "2026-03-09 23:59", "2026-03-10 00:00"),  # A Sunday
    ],
)
def test_an_event_entered_afterwards_gives_preparers_a_working_day(
    plant, at, entered, too_soon, escalated
):
    at(entered)
    draft(plant)
    record(plant, "publish")
    (notice,) = reminders.raise_all()
    assert notice.user.username == "preparer"
    assert "尚未登錄" in notice.text_zh
    assert "逾期" not in notice.text_zh
    at(too_soon)
    assert told() == []
    at(escalated)
    assert told("Not yet recorded") == ["manager", "supervisor"]


def test_recording_within_the_working_day_troubles_nobody_above(plant, at, preparer):
    at("2026-03-09 10:00")
    draft(plant)
    reminders.raise_all()
    record(plant, "notify", "sample", "hotline")
    assert preparer.notices.unread().count() == 1
    record(plant, "publish")
    assert not preparer.notices.unread()
    at("2026-03-11 10:00")
    assert told() == []


def test_a_late_filing_escalates_at_once_and_alone(plant, at, manager):
    at("2026-03-25 10:00")
    draft(plant)
    assert told("Overdue since 2026/3/19 23:59: File") == ["manager", "preparer", "supervisor"]
    assert "recorded" not in manager.notices.get().text_en


def test_a_filing_reminds_whoever_is_holding_it_up(plant, at):
    at("2026-03-14 23:00")
    sign(sign(submit(draft(plant))))
    record(plant, "notify", "sample", "hotline", "publish")
    assert told() == []
    at("2026-03-15 00:00")
    assert told("To do: File the report") == ["executive", "preparer"]


def test_another_flare_is_told_again(plant, at):
    at("2026-03-04 08:10")
    draft(plant, periods=[[480, None]])
    reminders.raise_all()
    draft(plant, flare="A002", periods=[[485, None]])
    assert told("A001, A002") == ["operator", "preparer"]
    assert told() == []


@pytest.mark.parametrize("rounds_between", [0, 1])
def test_a_reopened_day_is_told_again(plant, at, preparer, rounds_between):
    at("2026-03-04 08:10")
    draft(plant, periods=[[480, None]])
    reminders.raise_all()
    recording.mark_non_event(preparer, plant, DAY, "誤報")
    for _ in range(rounds_between):
        reminders.raise_all()
    assert not preparer.notices.unread()
    at("2026-03-04 15:10")
    draft(plant, periods=[[900, None]])
    assert told("due by 2026/3/4 15:30") == ["operator", "preparer"]


@pytest.mark.parametrize(("now", "expected"), [("04-01", ["preparer"]), ("05-10", [])])
def test_old_readings_alarm_nobody(plant, at, now, expected):
    at(f"2026-{now} 10:00")
    meter(plant, {0: 50000}, unit="nm3")
    new = reminders.raise_all()
    assert [notice.user.username for notice in new] == expected
    assert not any("Overdue" in notice.text_en for notice in new)


def test_a_backlog_is_one_notice_and_does_not_hide_todays_event(plant, at, preparer):
    at("2026-03-10 08:10")
    for day in range(2, 7):
        draft(plant, date(2026, 3, day), flow_reading=Decimal(16000))
    draft(plant, date(2026, 3, 10), periods=[[480, None]], flow_reading=Decimal(16000))
    assert told() == ["operator", "preparer", "preparer"]
    summary, today = preparer.notices.order_by("pk")
    assert summary.text_en.startswith("5 events or other matters from 2026/3/2 to 2026/3/6")
    assert today.text_en.startswith("Event of 2026/3/10")
    assert told() == []


def test_a_kind_with_no_listed_lead_comes_a_third_of_its_time_ahead(plant, at, monkeypatch):
    kind = TextChoices("Kind", {"PAINT": ("paint", "Paint the stack")}).PAINT
    due = clock.moment(date(2026, 3, 20))
    duties = [
        Duty(plant.control_no, kind, DAY, Deadline(6, days=15), due, path=path)
        for path in ("/one/", "/other/")
    ]
    monkeypatch.setattr(duty_reminders, "outstanding", lambda outlook: duties)
    at("2026-03-14 23:59")
    assert told() == []
    at("2026-03-15 00:00")
    assert [notice.path for notice in reminders.raise_all()] == ["/one/", "/other/"]
    at("2026-03-20 00:01")
    assert set(told("Overdue")) == {"manager", "preparer", "supervisor"}


def upgraded_from(plant, keys):
    for key, names in keys.items():
        for user in User.objects.filter(username__in=names):
            Notice.objects.create(user=user, plant=plant, key=key.format(plant.pk), path="/")
    import_module("events.migrations.0005_marks_logs_and_notices").remember_what_was_told(apps)


def test_an_upgrade_repeats_nothing_and_goes_on_from_there(plant, at):
    at("2026-03-09 10:00")
    draft(plant)
    kinds = ("notify", "sample", "hotline", "publish")
    upgraded_from(plant, {f"duty:{{}}:2026-03-04:{kind}:overdue": EVERYONE for kind in kinds})
    at("2026-03-12 10:00")
    assert told() == []
    at("2026-03-15 10:00")
    assert told() == ["preparer"]


@pytest.mark.parametrize(("told_on", "expected"), [("03-05", []), ("02-01", DECIDERS)])
def test_an_upgrade_tells_of_a_trigger_only_if_a_false_one_hid_it(plant, at, told_on, expected):
    at(f"2026-{told_on} 10:00")
    upgraded_from(plant, {"trigger:{}:2026:voc:reached": DECIDERS})
    at("2026-03-06 10:00")
    past_days(plant, DAY, 1, voc_kg=9000)
    assert told("has reached") == expected


@pytest.mark.parametrize("rounds_after_mending", [0, 1])
def test_a_plan_triggered_by_a_typo_stays_gone(plant, at, rounds_after_mending):
    at("2026-03-05 12:00")
    version = draft(plant, flow_reading=Decimal(480000))
    reminders.raise_all()
    edit(version, flow_reading=Decimal(48000))
    for _ in range(rounds_after_mending):
        reminders.raise_all()
    assert ImprovementPlan.objects.count() == 1 - rounds_after_mending
    at("2028-01-05 12:00")
    draft(plant, date(2028, 1, 4))
    owed = {(duty.day, duty.kind): duty for duty in outstanding(Outlook(plant))}
    assert not [key for key in owed if key[1] == "file-plan"]
    assert owed[date(2028, 1, 4), "file"].due.date() == date(2028, 1, 19)


def test_a_real_plan_stays_after_its_year_is_no_longer_watched(plant, at):
    at("2026-03-05 12:00")
    draft(plant, flow_reading=Decimal(480000))
    reminders.raise_all()
    at("2029-01-05 12:00")
    reminders.raise_all()
    assert [plan.triggered_on for plan in Outlook(plant).plans] == [DAY]


@pytest.mark.parametrize(("flow", "words"), [(480000, "has reached"), (160000, "so far")])
def test_a_real_trigger_is_told_after_a_false_one(plant, at, manager, flow, words):
    at("2026-03-05 12:00")
    version = draft(plant, flow_reading=Decimal(flow))
    assert told(words) == DECIDERS
    edit(version, flow_reading=Decimal(16000))
    reminders.raise_all()
    assert not manager.notices.unread()
    at("2026-10-02 12:00")
    draft(plant, date(2026, 10, 1), flow_reading=Decimal(flow))
    assert told(words) == DECIDERS
    assert told() == []


def test_each_threshold_warning_once(plant, at, capsys):
    at("2026-03-04 12:00")
    past_days(plant, date(2026, 1, 1), 20)
    call_command("remind")
    assert capsys.readouterr().out.count("Event days: 20 so far") == 4
    past_days(plant, date(2026, 2, 1), 9)
    assert reminders.raise_all() == []
    past_days(plant, date(2026, 3, 1), 1)
    assert told("Event days: 30 has reached") == ["executive", "manager", "preparer", "supervisor"]
    assert ImprovementPlan.objects.get().triggered_on == date(2026, 3, 1)


def test_a_notice_is_in_both_languages(plant, at):
    at("2026-03-04 12:00")
    draft(plant)
    notice = next(each for each in reminders.raise_all() if "event" in each.key)
    assert "Notify the local authority" in notice.text_en
    assert "通報地方主管機關" in notice.text_zh


def test_several_servers_tell_nobody_twice(transactional_db, plant):
    past_days(plant, date(clock.today().year, 1, 1), 1, voc_kg=9000)

    def run(_):
        try:
            return len(reminders.raise_all())
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(run, range(4))) == Notice.objects.count()
    assert Notice.objects.filter(key__contains="voc:reached").count() == 4
    assert ImprovementPlan.objects.count() == 1


def test_a_breakdowns_duties_are_one_notice_until_they_are_recorded(plant, at, post, preparer):
    at("2026-03-04 08:40")
    flow = meter(plant, {32: 9})
    marked = {"kind": "breakdown", "meter": flow.pk, "reason": "跳車", "qualifies": "on"}
    post(preparer, "mark", DAY, **marked, start_minute="8:00", end_minute="8:15")
    assert told() == ["operator", "preparer"]
    (breakdown,) = breakdowns.on_day(plant, DAY)
    for kind, unread in (("breakdown-notify", 1), ("breakdown-repair", 0)):
        breakdowns.record(breakdown, kind, clock.now(), "電話")
        assert preparer.notices.unread().count() == unread
    assert told() == []
