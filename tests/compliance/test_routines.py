from datetime import date

import pytest
from django.urls import reverse

from events.compliance import duties
from events.compliance.outlook import Outlook
from plants.models import AuditEntry
from tests.factories import draft


@pytest.fixture(autouse=True)
def in_august(at):
    at("2026-08-10 09:00")


def owed(plant, kind):
    found = duties.outstanding(Outlook(plant))
    return [(duty.flares, str(duty.due.date())) for duty in found if duty.kind == kind]


def test_nothing_recurs_until_it_is_turned_on(plant, preparer, post):
    plant.plans.update(approved_on=date(2020, 1, 1))
    assert duties.outstanding(Outlook(plant)) == []
    kinds = ["quarterly-return", "gas-test", "calibrate-pilot", "publish-plan"]
    post(preparer, "choose-routines", **dict.fromkeys(kinds, "115/8/10"))
    assert [duty.is_overdue for duty in duties.outstanding(Outlook(plant))] == [False, False]
    post(preparer, "choose-routines", **dict.fromkeys(kinds, "115/8/10") | {"gas-test": ""})
    assert (duties.outstanding(Outlook(plant)), plant.routines.count()) == ([], 3)


def test_each_return_is_due_at_the_end_of_the_next_month(plant, preparer, post, client):
    plant.routines.create(kind="quarterly-return", since=date(2025, 10, 31))
    days = ["2025-10-31", "2026-01-31", "2026-04-30", "2026-07-31"]
    assert [day for _, day in owed(plant, "quarterly-return")] == days

    def file(day):
        return post(preparer, "routine", "quarterly-return", 20261, done_on=day)

    assert file("2026/3/31").context["form"].errors
    assert file("2026/8/11").context["form"].errors
    file("2026/5/2")
    assert file("2026/5/3").context["form"].errors
    assert [day for _, day in owed(plant, "quarterly-return")] == [*days[:2], days[3]]
    (done,) = duties.done(Outlook(plant))
    assert done.was_late

    url = f"{done.url}?record={plant.routine_records.get().pk}"
    client.post(url, {"done_on": "2026/4/30"})
    assert not duties.done(Outlook(plant))[0].was_late
    client.post(url, {"remove": ""})
    assert len(owed(plant, "quarterly-return")) == 4
    logged = AuditEntry.objects.filter(model="events.routinerecord", actor=preparer).order_by("pk")
    assert [each.action for each in logged] == ["create", "change", "delete"]
    assert client.get(reverse("log", args=[plant.control_no])).status_code == 200


def test_a_flare_has_one_gas_test_open_which_a_record_or_a_sample_moves(plant, preparer, post):
    plant.routines.create(kind="gas-test", since=date(2026, 6, 1))
    first, second = plant.flares.all()
    assert owed(plant, "gas-test") == [("A001", "2026-06-07"), ("A002", "2026-06-07")]
    post(preparer, "routine", "gas-test", first.pk, done_on="2026/8/5")
    draft(plant, date(2026, 8, 8), "A002", continuous_monitor=False, sampled_minute=490)
    draft(plant, date(2026, 8, 9), "A002", sampled_minute=490, composition=[])
    assert owed(plant, "gas-test") == [("A001", "2026-08-11"), ("A002", "2026-08-14")]
    first.change_settings({"has_monitor": True}, None)
    second.change_settings({"is_exempt": True}, date(2026, 8, 10))
    assert owed(plant, "gas-test") == []
    first.change_settings({"has_monitor": False}, date(2026, 8, 9))
    assert owed(plant, "gas-test") == [("A001", "2026-08-15")]


def test_calibration_is_due_a_year_after_the_last(plant, preparer, post):
    first, second = plant.flares.all()
    first.change_settings({"assist": "steam"}, None)
    for kind in ("calibrate-steam", "calibrate-seal"):
        plant.routines.create(kind=kind, since=date(2025, 9, 1))
    assert owed(plant, "calibrate-steam") == [("A001", "2026-09-01")]
    post(preparer, "routine", "calibrate-seal", first.pk, done_on="2025/7/15")
    page = post(preparer, "routine", "calibrate-seal", second.pk, done_on="2026/8/1")
    assert owed(plant, "calibrate-seal") == [("A001", "2026-07-15")]
    assert "2027/8/1" in page.text


def test_a_plan_is_published_within_five_days_of_its_approval(plant, preparer, post, client):
    plant.routines.create(kind="publish-plan", since=date(2026, 8, 1))
    plan = plant.plans.create(effective_from=date(2026, 9, 1))
    client.force_login(preparer)
    assert client.get(reverse("routines", args=[plant.control_no])).context["undated"] == [plan]
    plan.approved_on = date(2026, 8, 7)
    plan.save()
    assert owed(plant, "publish-plan") == [("", "2026-08-12")]
    post(preparer, "routine", "publish-plan", plan.pk, done_on="2026/8/10")
    assert owed(plant, "publish-plan") == []


def test_home_shows_each_flares_duty_with_its_own_page(plant, preparer, client):
    plant.routines.create(kind="gas-test", since=date(2026, 8, 1))
    client.force_login(preparer)
    page = client.get(reverse("home"))
    for flare in plant.flares.all():
        assert reverse("routine", args=[plant.control_no, "gas-test", flare.pk]) in page.text
