"""Home and the other pages that list open events."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from lxml import html

from events.compliance import agenda, flaring
from events.compliance.agenda import Agenda
from events.compliance.inbox import inbox
from events.compliance.next_steps import next_step
from events.compliance.outlook import Outlook
from events.monitoring.stacks import Stack
from events.signoff import workflow
from plants import clock
from plants.access import Standing
from plants.models import Role
from tests.factories import (
    DAY,
    approve,
    correct,
    draft,
    fresh,
    make_user,
    past_days,
    shown,
    submit,
    void,
)
from tests.readings.meters import channel, meter, steady


@pytest.fixture(autouse=True)
def _the_day_after(at, signers):
    at("2026-03-05 12:00")


def rows(plant):
    return Agenda(Outlook(plant)).rows


def names(row):
    return [person.name for holder in row.holders for person in holder.people]


def recorded(plant, day=DAY, kinds=("notify", "hotline", "sample", "publish")):
    for kind in kinds:
        plant.duty_records.create(day=day, kind=kind, done_at=clock.moment(day, 490), how="電話")


def page(client, user, path="/"):
    client.force_login(user)
    return html.fromstring(client.get(path).text).find(".//main")


def lines(main):
    return [" ".join(li.text_content().split()) for li in main.xpath(".//ul[@class='agenda']/li")]


def test_an_event_is_one_row_whose_step_and_holder_follow_it_until_it_is_filed(plant, signers):
    preparer, supervisor, *_ = signers

    def standing(user=preparer):
        (row,) = rows(plant)
        step = next_step(row, Standing(user, plant))
        done = [stage.label for stage in row.stages if stage.state == "done"]
        return step and step.label, names(row), done[3:]

    first, second = draft(plant), draft(plant, flare="A002")
    assert standing()[0] == "Record calls and sample"
    recorded(plant, kinds=["notify", "hotline", "sample"])
    assert standing()[0] == "Publish the notice"
    recorded(plant, kinds=["publish"])
    assert standing() == ("Finish and submit", ["陳經辦"], [])
    submit(first), submit(second)
    assert standing() == (None, ["林主管"], ["Drafted"])
    assert standing(supervisor)[0] == "Read and sign"
    first, second = approve(first), approve(second)
    assert standing() == ("Download and file", ["陳經辦"], ["Drafted", "Signed"])
    for version in (first, second):
        workflow.record_filing(preparer, version, filed_on=clock.today(), number="1")
    assert rows(plant) == []


def test_running_hours_come_first_then_every_late_filing(client, plant, preparer, at):
    at("2026-03-25 08:10")
    for n in range(25):
        draft(
            plant, date(2026, 3, 1) + timedelta(n), periods=[[480, 485]], flow_reading=Decimal(6000)
        )
    listed = lines(page(client, preparer))
    assert len(listed) == 25
    assert "20 min left" in listed[0]
    # 1 March was due on the 16th, and the 9th on the 24th.
    assert "9 days overdue" in listed[1]
    assert "1 day overdue" in listed[9]
    assert not any("overdue" in line.lower() for line in listed[10:])
    plants_page = page(client, preparer, "/plants/E5600001/")
    assert "overdue" not in " ".join(lines(plants_page.xpath(".//details")[0])).lower()
    assert len(lines(page(client, preparer, "/plants/"))) == 10


def test_events_are_derived_once_for_a_page(client, plant, preparer, monkeypatch):
    draft(plant)
    calls, derive = [], agenda.events_on
    for module in ("agenda", "duties"):
        monkeypatch.setattr(
            f"events.compliance.{module}.events_on", lambda *a: calls.append(1) or derive(*a)
        )
    for path in ("/", "/plants/", "/plants/E5600001/", reverse("day", args=["E5600001", DAY])):
        calls.clear()
        plant.flares.update(retired=False)  # Or a page would use what the last one derived.
        page(client, preparer, path)
        assert len(calls) == 1, path


def test_a_flare_without_a_report_keeps_a_filed_day_open(client, plant, preparer):
    meter(plant, steady(32, 48, 2000))
    filed = approve(draft(plant, flare="A002"))
    workflow.record_filing(preparer, filed, filed_on=clock.today(), number="1")
    recorded(plant)
    main = page(client, preparer)
    assert "No report yet: A001" in lines(main)[0]
    (form,) = main.xpath(".//ul[@class='agenda']//form")
    client.post(form.action, {"day": form.find("button").get("value")})
    assert plant.reports.filter(flares__code="A001", day=DAY).exists()


def test_a_stale_report_waits_for_its_submitter_not_the_approvers(plant):
    submit(draft(plant))
    recorded(plant)
    make_user("colleague", plant, Role.PREPARER)
    past_days(plant, date(2026, 1, 5), 1)
    assert names(rows(plant)[0]) == ["陳經辦"]


@pytest.mark.parametrize("leaves", ["deactivated", "role removed"])
def test_a_stale_report_whose_submitter_has_left_is_any_preparers(plant, preparer, leaves):
    colleague = make_user("colleague", plant, Role.PREPARER)
    version = submit(draft(plant))
    past_days(plant, date(2026, 1, 5), 1)
    assert inbox(Standing(colleague, plant)).to_resubmit == []
    if leaves == "deactivated":
        preparer.is_active = False
        preparer.save()
    else:
        preparer.memberships.get().delete()
    assert inbox(Standing(colleague, plant)).to_resubmit == [version]
    assert workflow.withdraw(colleague, version, comment="").state == "draft"


def test_an_approved_voiding_notice_waits_to_be_filed(plant, preparer):
    version = approve(draft(plant))
    workflow.record_filing(preparer, version, filed_on=clock.today(), number="1")
    notice = approve(void(fresh(version)))
    assert inbox(Standing(preparer, plant)).to_file == [notice]
    (row,) = rows(plant)
    assert next_step(row, Standing(preparer, plant)).label == "Download and file"
    workflow.record_filing(preparer, notice, filed_on=clock.today(), number="2")
    assert rows(plant) == []


def test_a_log_counts_only_until_the_flow_shows_otherwise(client, plant, preparer, operator):
    stack = Stack((plant.flares.get(code="A001"),))
    flaring.start(operator, plant, [stack], clock.moment(DAY, 600))
    flaring.stop(operator, plant.reports.get().latest, clock.moment(DAY, 601))
    day = reverse("day", args=["E5600001", DAY])
    assert "flow shows otherwise" in page(client, preparer, day).text_content()
    meter(plant, steady(0, 96, 1))
    main = page(client, preparer)
    assert "no longer counts as an event day" in lines(main)[0]
    (link,) = main.xpath(".//div[@class='step']/a")
    assert (link.text, link.get("href")) == ("Close the log", f"{day}not-an-event/")


def test_a_mark_that_new_flow_has_overtaken_says_so(client, plant, preparer):
    plant.non_events.create(day=DAY, reason="誤報")
    meter(plant, steady(32, 48, 2000))
    assert "more flaring has come to light" in lines(page(client, preparer))[0]


def test_a_duty_without_an_event_has_a_row_of_its_own(client, plant, preparer):
    day = date(2026, 3, 10)
    plant.planned_flaring.create(start=clock.moment(day, 540), last_day=day, purpose="歲修")
    (line,) = lines(page(client, preparer))
    assert "Tell the public hotline of planned flaring" in line
    assert "3 days left" in line


def test_a_manager_sees_the_limits_and_what_is_late_after_what_waits_for_them(
    client, plant, signers
):
    manager = signers[2]
    assert "No report or duty" in page(client, manager).text_content()
    past_days(plant, date(2026, 1, 1), 31)
    main = page(client, manager)
    assert "31 / 30" in " ".join(main.text_content().split())
    assert "No report or duty" not in main.text_content()
    draft(plant, date(2026, 2, 10))
    version = submit(draft(plant))
    workflow.sign(signers[1], version, shown=shown(version))
    signing, late, plan = lines(page(client, manager))
    assert "Read and sign" in signing
    assert "20 days overdue" in late  # While a plan is pending, 10 February is due on the 13th.
    assert "File an improvement plan" in plan


def test_the_control_room_sees_only_the_duties_of_hours(client, plant, operator):
    draft(plant, date(2026, 2, 1))
    (line,) = lines(page(client, operator))
    assert "Record calls and sample" in line
    assert "days overdue" not in line
    recorded(plant, date(2026, 2, 1), ["notify", "hotline", "sample"])
    assert lines(page(client, operator)) == []


def test_the_time_to_file_is_wherever_a_report_is(client, plant, preparer, supervisor):
    def shows(user, *names):
        paths = [n if "/" in n else reverse(n, args=["E5600001"]) for n in names]
        return ["14 days left" in page(client, user, path).text_content() for path in paths]

    version = draft(plant)
    own = version.get_absolute_url()
    assert all(shows(preparer, own, version.url("edit"), "reports", "submit-many", "fill-many"))
    submit(version)
    assert all(shows(supervisor, "/", own, "sign-many"))
    version = approve(version)
    assert all(shows(preparer, "filing"))
    workflow.record_filing(preparer, version, filed_on=clock.today(), number="1")
    correction = correct(fresh(version), cause="更正")
    assert not any(shows(preparer, own, correction.get_absolute_url(), "reports"))


@pytest.mark.parametrize(
    ("day", "later"),
    [
        (date(2026, 2, 28), "may allow until 2026/3/16"),  # Due on Sunday the 15th
        (date(2026, 2, 27), "may allow until the morning of 2026/3/16"),
    ],
)
def test_a_due_date_on_a_holiday_shows_the_later_day_that_the_law_may_allow(
    client, plant, preparer, day, later
):
    text = page(client, preparer, draft(plant, day).get_absolute_url()).text_content()
    assert later in text
    assert "unconfirmed" in text


def test_no_overdue_day_is_on_a_later_page_of_the_duties(client, plant, preparer):
    overdue = {DAY - timedelta(n) for n in range(20, 37)}
    for day in overdue:
        draft(plant, day)
    client.force_login(preparer)
    page = client.get(reverse("duties", args=[plant.control_no])).context["page"]
    assert overdue <= {day for day, _ in page}


def test_a_new_report_for_a_plants_daily_total_has_its_date(client, plant, preparer):
    channel(plant, "flow", "nm3", [48000], flare=None)
    (row,) = rows(plant)
    step = next_step(row, Standing(preparer, plant))
    client.force_login(preparer)
    assert 'value="2026/3/4"' in client.get(step.url).text
