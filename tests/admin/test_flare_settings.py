"""Changing a flare's settings from a date."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from events.drafts.from_readings import draft_day
from events.monitoring.changes import built_on_old_readings
from events.monitoring.idle import set_level
from plants import clock
from plants.models import Flare
from tests.admin.pages import errors, filled, row_errors, save, submit, url
from tests.factories import DAY, approve, draft, fresh, past_days, sheet_of
from tests.readings.meters import meter, steady


@pytest.fixture
def flare(client, plant, plant_admin):
    client.force_login(plant_admin)
    with clock.set_to(clock.moment(date(2026, 9, 1), 720)):
        yield plant.flares.get(code="A001")


def efficiencies(flare, *days):
    flare = Flare.objects.get(pk=flare.pk)
    return [flare.settings_on(date.fromisoformat(day)).efficiency_percent for day in days]


def test_a_change_holds_from_today_and_the_message_says_so(client, flare):
    said = save(client, flare, efficiency_percent="99")
    assert efficiencies(flare, "2026-08-31", "2026-09-01") == [98, 99]
    assert "Control efficiency (percent): 98, through 2026/8/31. 99, from 2026/9/1 on." in said


def test_a_correction_keeps_the_efficiency_of_its_own_day(client, plant, flare, signers):
    version = approve(draft(plant))
    save(client, flare, efficiency_percent="99.5")
    past_days(plant, date(2026, 1, 5), 1)
    client.force_login(signers[0])
    client.post(reverse("correct-totals", args=[plant.control_no]), {"chosen": version.pk})
    correction = approve(fresh(version).report.latest)
    assert correction.number == 2
    assert float(sheet_of(correction).voc_kg) == pytest.approx(542.69, abs=0.005)


def test_with_no_date_only_what_was_changed_holds_throughout(client, flare):
    save(client, flare, efficiency_percent="9.9", assist="steam")
    save(client, flare, efficiency_percent="99", since="")
    assert efficiencies(flare, "2020-01-01", "2026-09-01") == [99, 99]
    assert flare.earlier_settings.get().assist == ""


def test_a_change_dated_before_another_holds_until_that_one(client, flare):
    save(client, flare, efficiency_percent="99")
    said = save(client, flare, efficiency_percent="97", since="2026-06-01")
    assert efficiencies(flare, "2026-05-31", "2026-06-01", "2026-09-01") == [98, 97, 99]
    assert any("97, from 2026/6/1 through 2026/8/31." in each for each in said)


def test_taking_a_change_back_leaves_no_earlier_settings(client, flare):
    save(client, flare, efficiency_percent="99")
    save(client, flare, efficiency_percent="98")
    assert not flare.earlier_settings.exists()


def test_earlier_settings_can_be_mended_but_not_share_a_day(client, flare):
    save(client, flare, efficiency_percent="97", since="2026-06-01")
    save(client, flare, efficiency_percent="99")
    mended = {"earlier_settings-0-last_day": "2026-04-30", "earlier_settings-0-assist": "air"}
    save(client, flare, **mended)
    assert efficiencies(flare, "2026-04-30", "2026-05-01") == [98, 97]
    assert flare.settings_on(DAY).assist == "air"
    refused = submit(client, url(flare), **{"earlier_settings-0-last_day": "2026-08-31"})
    assert "already end on this day" in row_errors(refused)


def test_a_page_opened_before_the_first_change_can_still_be_saved(client, flare):
    opened = filled(client.get(url(flare)).context["adminform"].form)
    save(client, flare, efficiency_percent="99", since="2026-06-01")
    assert client.post(url(flare), opened | {"efficiency_percent": "97"}).status_code == 302
    assert efficiencies(flare, "2026-05-31", "2026-08-31", "2026-09-01") == [98, 99, 97]


@pytest.mark.parametrize("day", ["0115-09-01", "9999-12-31"])
def test_a_date_in_no_likely_year_is_refused(client, flare, day):
    assert list(errors(submit(client, url(flare), since=day))) == ["since"]


def test_a_new_flare_needs_no_date_and_an_unused_one_can_go(client, plant, flare):
    assert 'name="since"' not in client.get(url(Flare, "add")).text
    submit(client, url(Flare, "add"), plant=plant.pk, code="A003", idle_nm3_per_hour="14")
    new = plant.flares.get(code="A003")
    assert new.settings_on(date(2020, 1, 1)).idle_nm3_per_hour == 14
    save(client, new, efficiency_percent="99")
    client.post(url(new, "delete"), {"post": "yes"})
    assert not plant.flares.filter(code="A003").exists()


def test_an_idle_level_flags_the_reports_of_the_days_it_covers(client, plant, flare, preparer):
    meter(plant, steady(0, 96, 14) | steady(32, 48, 4000))
    (version,) = draft_day(preparer, plant, DAY)
    save(client, flare, idle_nm3_per_hour="20")
    assert not built_on_old_readings(plant)
    said = save(client, flare, idle_nm3_per_hour="25", since="")
    assert list(built_on_old_readings(plant)) == [version]
    assert "Reports at this plant that differ from their readings: 1." in said
    save(client, flare, idle_nm3_per_hour="", since="")
    assert not built_on_old_readings(plant)


def test_a_level_from_the_days_page_leaves_a_later_one(client, flare):
    save(client, flare, idle_nm3_per_hour="30")
    set_level(flare, Decimal(20), None)
    assert [level for _, _, level in flare.history_of("idle_nm3_per_hour")] == [20, 30]


def test_exempting_a_flare_moves_the_crossing_and_flags_its_draft(client, plant, flare, preparer):
    meter(plant, steady(0, 24, 2000), count=24)
    meter(plant, steady(0, 24, 600), flare="A002", count=24)
    own, _ = draft_day(preparer, plant, DAY)
    save(client, flare, is_exempt="on", since="2026-03-04")
    assert list(built_on_old_readings(plant)) == [own]
    assert plant.crossings.get().minute == 9 * 60
