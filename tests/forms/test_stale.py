from datetime import date

import pytest
from django.urls import reverse

from plants.models import Plan
from tests.admin import pages
from tests.forms.pages import filled, summary

MONTHS = "/plants/E5600001/improvement/other-flaring/?year=2025"


def months(plant):
    return {each.month.month: each.voc_kg for each in plant.other_flaring.all()}


def test_a_second_tab_is_told_what_changed_and_erases_nothing(client, plant, preparer):
    client.force_login(preparer)
    opened = filled(client.get(MONTHS))
    client.post(MONTHS, opened | {"voc_kg-1": "2600", "voc_kg-3": "7"})
    refused = client.post(MONTHS, opened | {"voc_kg-2": "10", "voc_kg-3": "8"})
    assert months(plant) == {1: 2600, 3: 7}
    assert "from “blank” to “2,600” since you opened this page. The newer" in summary(refused)
    assert "to “7” since you opened this page. Saving again replaces" in summary(refused)
    client.post(MONTHS, filled(refused))
    assert months(plant) == {1: 2600, 2: 10, 3: 8}


def test_sending_the_same_form_twice_is_no_conflict(client, plant, preparer):
    client.force_login(preparer)
    typed = filled(client.get(MONTHS)) | {"voc_kg-1": "2600"}
    assert [client.post(MONTHS, typed).status_code for _ in range(2)] == [302, 302]


def test_a_recurring_duty_turned_on_elsewhere_stays_on(client, plant, preparer):
    client.force_login(preparer)
    url = reverse("choose-routines", args=[plant.control_no])
    opened = filled(client.get(url))
    plant.routines.create(kind="gas-test", since=date(2026, 1, 5))
    client.post(url, filled(client.post(url, opened | {"publish-plan": "115/2/1"})))
    assert dict(plant.routines.values_list("kind", "since")) == {
        "gas-test": date(2026, 1, 5),
        "publish-plan": date(2026, 2, 1),
    }


@pytest.fixture
def plan(client, plant, plant_admin):
    client.force_login(plant_admin)
    plan = Plan.objects.get()
    plan.usageitems.all().delete()
    for number in "123":
        plan.usageitems.create(number=number, use="emergency", description=f"原文{number}")
    return plan


def test_rows_that_came_went_or_changed_are_merged_with_the_typing(client, plan):
    url, items = pages.url(plan), plan.usageitems
    opened = filled(client.get(url))
    items.filter(number__in="12").delete()
    items.filter(number="3").update(description="別人改的")
    items.create(number="4", use="emergency", description="別人加的")
    mine = {"usageitems-1-description": "我改的", "usageitems-TOTAL_FORMS": "4"}
    mine |= {"usageitems-3-number": "5", "usageitems-3-use": "emergency"}
    refused = client.post(url, opened | mine | {"usageitems-3-description": "我加的"})
    said = summary(refused)
    assert "from “原文3” to “別人改的”" in said
    assert (said.count("was removed"), said.count("was added"), items.count()) == (2, 1, 2)
    assert client.post(url, filled(refused)).status_code == 302
    assert dict(items.values_list("number", "description")) == {
        "2": "我改的",
        "3": "別人改的",
        "4": "別人加的",
        "5": "我加的",
    }


def test_a_tick_made_elsewhere_survives_the_admin_sites_page(client, plant, plant_admin):
    client.force_login(plant_admin)
    flare = plant.flares.first()
    opened = filled(client.get(pages.url(flare)))
    client.post(pages.url(flare), opened | {"retired": "on"})
    refused = client.post(pages.url(flare), opened | {"name": "新名稱"})
    assert "from “No” to “Yes”" in summary(refused)
    client.post(pages.url(flare), filled(refused))
    flare.refresh_from_db()
    assert (flare.retired, flare.name) == (True, "新名稱")
