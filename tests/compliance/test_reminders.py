from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.core.management import call_command
from django.db import connection

from events.compliance import reminders
from events.models import DutyRecord, ImprovementPlan, Notice
from plants import clock
from plants.models import Role
from tests.factories import DAY, draft, make_user, past_days, sign, submit


@pytest.fixture(autouse=True)
def _people(plant, signers, reader):
    make_user("operator", plant, Role.OPERATOR)


def told(topic):
    """Who newly hears of keys that end in `topic`."""
    return sorted(n.user.username for n in reminders.raise_all() if n.key.endswith(topic))


def test_before_and_after_a_due_time_once_each(plant, at):
    at("2026-03-04 08:10")
    draft(plant, periods=[[480, None]])
    assert told("notify:soon") == ["operator", "preparer"]
    assert reminders.raise_all() == []
    at("2026-03-04 09:01")
    assert told("notify:overdue") == ["manager", "operator", "preparer", "supervisor"]
    assert reminders.raise_all() == []


def test_a_filing_reminds_whoever_is_holding_it_up(plant, at):
    at("2026-03-14 23:00")
    sign(sign(submit(draft(plant))))
    assert told("file:soon") == []
    at("2026-03-15 00:00")
    assert told("file:soon") == ["executive", "preparer"]


def test_a_duty_that_is_done_stops_counting_as_unread(plant, at, preparer):
    at("2026-03-04 12:00")
    draft(plant)
    reminders.raise_all()
    DutyRecord.objects.create(plant=plant, day=DAY, kind="notify", done_at=clock.now(), how="電話")
    reminders.raise_all()
    unread = {notice.key.split(":")[3] for notice in preparer.notices.unread()}
    assert unread == {"sample", "hotline"}


def test_each_threshold_warning_once(plant, at, capsys):
    at("2026-03-04 12:00")
    past_days(plant, date(2026, 1, 1), 20)
    call_command("remind")
    assert capsys.readouterr().out.count("Event days: 20 so far") == 4
    past_days(plant, date(2026, 2, 1), 9)
    assert reminders.raise_all() == []
    past_days(plant, date(2026, 3, 1), 1)
    assert told("days:reached") == ["executive", "manager", "preparer", "supervisor"]
    assert ImprovementPlan.objects.get().triggered_on == date(2026, 3, 1)


def test_a_notice_is_in_both_languages(plant, at):
    at("2026-03-04 12:00")
    draft(plant)
    notice = next(each for each in reminders.raise_all() if "notify" in each.key)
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
    assert Notice.objects.filter(key__endswith="voc:reached").count() == 4
    assert ImprovementPlan.objects.count() == 1
