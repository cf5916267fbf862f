import pytest
from django.urls import reverse

from tests.factories import DAY, draft, fresh, submit

START = {"flares": "A001", "day": "115/3/4", "minute": "2300"}


@pytest.fixture(autouse=True)
def _late(at, preparer):
    at("2026-03-04 23:10")


def test_two_taps_open_one_draft_with_no_author(post, plant, operator, preparer):
    for _ in range(2):
        post(operator, "flaring-now", **START)
    version = plant.reports.get().latest
    assert (version.periods, version.filler_name) == ([[1380, None]], "")
    assert not version.authors.exists()
    assert preparer.notices.count() == 1


def test_a_stop_after_midnight_opens_the_next_day(post, plant, operator, at):
    post(operator, "flaring-now", **START)
    at("2026-03-05 02:00")
    post(operator, "flaring-stopped", 1, day="115/3/5", minute="0130")
    periods = [report.latest.periods for report in plant.reports.order_by("day")]
    assert periods == [[[1380, 1440]], [[0, 90]]]


def test_a_submitted_report_is_left_alone(post, plant, operator, preparer):
    version = submit(draft(plant))
    assert "already submitted" in post(operator, "flaring-now", **START).text
    assert fresh(version).periods == [[480, 600]]
    assert preparer.notices.filter(text_en__contains="already submitted").exists()


def test_the_form_offers_the_preparer_as_filler(client, post, plant, operator, preparer):
    post(operator, "flaring-now", **START)
    client.force_login(preparer)
    form = client.get(plant.reports.get().latest.url("edit")).context["form"]
    assert form["filler_name"].value() == "陳經辦"


def test_an_exempt_flare_is_not_offered(client, plant, operator):
    plant.flares.get(code="A002").change_settings({"is_exempt": True}, DAY)
    client.force_login(operator)
    page = client.get(reverse("flaring-now", args=[plant.control_no]))
    assert list(page.context["form"].offered) == ["A001"]
    assert "not logged here: A002" in page.text
