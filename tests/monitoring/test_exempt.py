from datetime import timedelta

from django.urls import reverse

from events.compliance import duties
from events.compliance.outlook import Outlook
from events.drafts import from_readings
from events.monitoring.changes import reassess
from events.monitoring.days import plant_day
from tests.factories import DAY, draft, fresh
from tests.readings.meters import meter, steady


def exempt(plant, code, since=None, value=True):
    plant.flares.get(code=code).change_settings({"is_exempt": value}, since)
    return reassess(plant)


def hourly(plant, flare, rate, day=DAY):
    return meter(plant, steady(0, 24, rate), day, flare, count=24)


def test_an_exempt_flare_is_outside_the_threshold_from_its_date(plant, reader, client):
    before = DAY - timedelta(1)
    for day in (before, DAY):
        hourly(plant, "A001", 100, day)
        hourly(plant, "A002", 1000, day)
    exempt(plant, "A002", DAY)
    total = plant_day(plant, DAY).total
    assert (total.flow_nm3, total.exempt_nm3, total.is_over) == (2400, 24000, False)
    assert {duty.day for duty in duties.outstanding(Outlook(plant))} == {before}
    client.force_login(reader)
    page = client.get(reverse("day", args=[plant.control_no, DAY]), HTTP_ACCEPT_LANGUAGE="en")
    assert "24,000" in page.text
    assert "A002" in page.context["cautions"][0]


def test_it_moves_the_crossing_and_needs_no_report_until_that_is_undone(plant, preparer):
    hourly(plant, "A001", 600)
    hourly(plant, "A002", 2000)
    assert plant_day(plant, DAY).crossed_at == 2 * 60
    drafts = from_readings.draft_day(preparer, plant, DAY)
    assert exempt(plant, "A002") == drafts[1:]
    day = plant_day(plant, DAY)
    assert (day.crossed_at, [str(each) for each in day.burning]) == (9 * 60, ["A001"])
    exempt(plant, "A002", value=False)
    assert plant_day(plant, DAY).crossed_at == 2 * 60
    assert not fresh(drafts[1]).readings_have_changed


def test_a_meter_shared_with_another_flare_counts(plant):
    hourly(plant, "A001", 1000).meter.services.create(flare=plant.flares.get(code="A002"))
    exempt(plant, "A001")
    day = plant_day(plant, DAY)
    assert (day.total.flow_nm3, [str(each) for each in day.burning]) == (24000, ["A002"])


def test_its_reports_are_outside_the_triggers(plant, preparer):
    draft(plant, flare="A002")
    exempt(plant, "A002")
    year = Outlook(plant).year(DAY.year)
    assert (year.days.value, year.voc.value) == (0, 0)
