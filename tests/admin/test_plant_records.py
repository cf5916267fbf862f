from datetime import date

import pytest

from events.models.reference import PlantSpecies
from plants.models import AuditEntry, Flare, Installation, Membership, MeterGroup, Plan, Role
from tests.admin.pages import errors, submit, url

pytestmark = pytest.mark.usefixtures("keeper")


def share(client, plant, flares, address=None):
    typed = {"plant": plant.pk, "consent": "No. 7", "consented_on": "2025-02-01"}
    return submit(client, address or url(MeterGroup, "add"), flares=[f.pk for f in flares], **typed)


def sharing(plant):
    return [flare.code for flare in plant.flares.exclude(meter_group=None)]


def test_fields_3_and_4_are_required(client, east):
    assert set(errors(submit(client, url(east)))) == {"responsible_name", "responsible_phone"}


def test_history_shows_who_changed_what(client, flares):
    submit(client, url(flares[0]), efficiency_percent="99.5")
    page = client.get(url(flares[0], "history")).text
    assert "<del>98</del> → <ins>99.5</ins>" in page
    assert "Keeper (keeper)" in page


def test_a_flare_id_cannot_be_used_twice(client, flares):
    assert "already exists" in str(errors(submit(client, url(flares[0]), code="ａ002")))


def test_a_shared_meter_takes_and_releases_flares(client, east, flares):
    share(client, east, flares[:2])
    assert sharing(east) == ["A001", "A002"]
    assert client.get(url(flares[0], "delete")).status_code == 403
    group = MeterGroup.objects.get()
    share(client, east, flares[1:], url(group))
    assert sharing(east) == ["A002", "A003"]
    client.post(url(group, "delete"), {"post": "yes"})
    assert not MeterGroup.objects.exists()
    logged = AuditEntry.objects.filter(subject=flares[2].audit_subject, action="change")
    assert [entry.changes["meter_group"] for entry in logged.order_by("id")] == [
        [None, "No. 7"],
        ["No. 7", None],
    ]


def test_a_shared_meter_needs_two_free_flares_of_one_plant(client, keeper, east, west, flares):
    Membership.objects.create(user=keeper, plant=west, role=Role.ADMIN)
    far = Flare.objects.create(plant=west, code="B001")
    assert "at least two" in str(errors(share(client, east, flares[:1])))
    assert "another plant" in str(errors(share(client, east, [flares[0], far])))
    share(client, east, flares[:2])
    assert "A002 is already on" in str(errors(share(client, east, flares[1:])))


def test_copying_a_plan_asks_for_the_date_then_opens_the_copy(client, east, book):
    assert "effective_from" in client.get(url(book, "copy")).context["form"].fields
    response = client.post(url(book, "copy"), {"effective_from": "2026-07-01"})
    copy = Plan.in_force(east, date(2026, 7, 1))
    assert response.url == url(copy) != url(book)
    for plan in (book, copy):
        assert [item.flow_nm3_per_hour for item in plan.usageitems.all()] == [None, 1200]
        assert plan.reductionitems.get().text == "Recover gas"


@pytest.mark.parametrize("day", ["", "2025-01-01", "0115-07-01"])
def test_a_copy_needs_a_real_date_of_its_own(client, book, day):
    response = client.post(url(book, "copy"), {"effective_from": day})
    assert list(response.context["form"].errors) == ["effective_from"]
    assert Plan.objects.count() == 1


@pytest.mark.parametrize("typed", ["115/7/1", "民國115年7月1日", "1150701", "2026-07-01"])
def test_dates_are_taken_in_either_calendar_and_shown_in_民國(client, book, typed):
    client.cookies["django_language"] = "zh-hant"
    submit(client, url(book), approved_on=typed, **{"reductionitems-0-due_on": typed})
    assert Plan.objects.get().approved_on == book.reductionitems.get().due_on == date(2026, 7, 1)
    assert client.get(url(book)).text.count('value="民國 115/7/1"') == 2
    logged = AuditEntry.objects.count()
    assert submit(client, url(book), approved_on="民國 115/7/1").status_code == 302
    assert AuditEntry.objects.count() == logged


def test_items_are_edited_inline_and_logged_with_the_plan(client, book):
    submit(client, url(book), **{"usageitems-0-description": "Trip", "usageitems-1-DELETE": "on"})
    assert book.usageitems.get().description == "Trip"
    assert "<del>Power cut</del> → <ins>Trip</ins>" in client.get(url(book, "history")).text


def test_trading_item_numbers_is_refused_with_a_reason(client, book):
    response = submit(client, url(book), **{"usageitems-0-number": "2", "usageitems-1-number": "1"})
    assert "Another item has this number" in response.text


def test_deleting_a_plan_logs_its_items(client, book):
    client.post(url(book, "delete"), {"post": "yes"})
    logged = AuditEntry.objects.filter(action="delete").values_list("model", flat=True)
    assert sorted(logged) == ["plants.plan", "plants.reductionitem", *["plants.usageitem"] * 2]


def test_own_species_sit_beside_the_built_in_ones_and_stay(client, east):
    figures = {"molar_mass": "100", "net_heat_kj_mol": "4000", "source": "Lab"}
    submit(client, url(PlantSpecies, "add"), plant=east.pk, label="Light ends", **figures)
    page = client.get(url(PlantSpecies, "changelist")).text
    assert page.index("Light ends") < page.index("Methane (C1)")
    assert client.post(url(east.species.get(), "delete"), {"post": "yes"}).status_code == 403


def test_a_demo_says_so_in_the_admin_site(client, book):
    assert "demo-banner" not in client.get("/admin/").text
    Installation.objects.update_or_create(defaults={"demo": True})
    for address in ("/admin/", url(book), url(book, "copy"), url(book, "history")):
        assert "demo-banner" in client.get(address).text
