from datetime import date

import pytest
from django.contrib import admin
from django.contrib.contenttypes.models import ContentType

from events.models import AlertAddress, Meter, Source, Token, Wall
from events.models.reference import FactorSet, PlantSpecies, SpeciesAlias
from plants.models import Flare, Membership, MeterGroup, Plan, Plant, Role, User
from tests.admin.pages import errors, submit, url
from tests.signoff.notices.receiver import make_address

MODELS = list(admin.site._registry)
PLANT_MODELS = [model for model in MODELS if model is not FactorSet]
DAY = date(2025, 1, 1)


@pytest.fixture
def secrets(west, hire):
    """One record of each kind at the other plant, all with "secret" in their text."""
    person = hire("secret", west)
    records = [
        west,
        person,
        person.memberships.get(),
        Flare.objects.create(plant=west, code="SECRET"),
        MeterGroup.objects.create(plant=west, consent="Secret letter", consented_on=DAY),
        Plan.objects.create(plant=west, effective_from=DAY, reference="Secret plan"),
        PlantSpecies.objects.create(
            plant=west, label="Secretane", molar_mass=50, net_heat_kj_mol=9, source="Lab"
        ),
        SpeciesAlias.objects.create(plant=west, spelling="Secret gas", species="methane"),
        Wall.objects.create(plant=west, name="Secret room", made_by=person),
        Meter.objects.create(plant=west, name="Secret meter"),
        Source.objects.create(plant=west, name="Secret source"),
        make_address(west, "json://127.0.0.1/", "Secret phone"),
        Token.objects.create(plant=west, name="Secret token"),
        FactorSet.objects.create(effective_from=DAY, source="Notice"),
    ]
    return {type(record): record for record in records}


@pytest.mark.parametrize("model", PLANT_MODELS)
def test_a_neighbouring_administrator_cannot_open_or_change_a_record(
    client, keeper, secrets, model
):
    extra = {Plan: ["copy"], User: ["password"], AlertAddress: ["test"]}.get(model, [])
    for page in ["change", "history", "delete", *extra]:
        address = url(secrets[model], page)
        assert client.get(address).status_code == 404, address
        assert client.post(address, {"post": "yes"}).status_code == 404, address


@pytest.mark.parametrize("model", MODELS)
def test_no_list_filter_or_choice_shows_a_neighbour(client, keeper, secrets, west, model):
    listing = url(model, "changelist")
    assert client.get(listing).status_code == 200
    queries = ["", "?q=e", f"?plant__id__exact={west.pk}", f"?plant={west.control_no}"]
    for address in [url(model, "add"), *(listing + query for query in queries)]:
        assert b"secret" not in client.get(address, follow=True).content.lower(), address


@pytest.mark.parametrize(("field", "own"), [("plant", "East works"), ("user", "keeper")])
def test_autocomplete_finds_only_ones_own(client, keeper, secrets, field, own):
    query = {"app_label": "plants", "model_name": "membership", "field_name": field}
    [found] = client.get("/admin/autocomplete/", query).json()["results"]
    assert own in found["text"]


def test_the_view_on_site_shortcut_is_gone(client, keeper, west):
    kind = ContentType.objects.get_for_model(Plant)
    assert client.get(f"/admin/r/{kind.pk}/{west.pk}/").status_code == 404


@pytest.mark.parametrize("model", MODELS)
def test_the_installations_administrator_opens_everything(client, superuser, secrets, model):
    client.force_login(superuser)
    for page in ("changelist", "add", "change", "history"):
        # A spelling or a source is added by an import, and a wall on its screen.
        expected = 403 if model in (SpeciesAlias, Wall, Source) and page == "add" else 200
        assert (
            client.get(url(secrets[model], page), follow=model is Source).status_code == expected
        ), page


def test_a_record_cannot_be_added_to_or_moved_to_another_plant(client, keeper, west, flares):
    assert "plant" in errors(submit(client, url(Flare, "add"), plant=west.pk, code="B001"))
    Membership.objects.create(user=keeper, plant=west, role=Role.ADMIN)
    assert submit(client, url(flares[0]), plant=west.pk).status_code == 302
    assert not west.flares.exists()


def test_only_the_installations_administrator_edits_factors_or_adds_plants(client, keeper, secrets):
    factors = secrets[FactorSet]
    assert client.get(url(factors)).status_code == 200
    assert b"28.571" in client.get(url(FactorSet, "changelist")).content
    for address in [url(factors), url(factors, "delete"), url(factors, "add"), url(Plant, "add")]:
        assert client.post(address, {"post": "yes"}).status_code == 403


def test_other_roles_and_the_staff_flag_give_no_access(client, east, hire):
    user = hire("signer", east, Role.MANAGER)
    user.is_staff = True
    user.save()
    client.force_login(user)
    assert client.get("/admin/").status_code == 403
    assert client.get(url(east)).status_code == 403


@pytest.mark.parametrize("address", ["/admin/", "/admin/login/"])
def test_a_stranger_is_sent_to_the_one_sign_in_page(client, db, address):
    assert client.get(address).url == "/accounts/login/?next=/admin/"


@pytest.mark.parametrize("model", MODELS)
def test_nothing_is_deleted_in_bulk(client, superuser, secrets, model):
    client.force_login(superuser)
    record = secrets[model]
    data = {"action": "delete_selected", "_selected_action": record.pk, "post": "yes"}
    client.post(url(model, "changelist"), data)
    assert model.objects.filter(pk=record.pk).exists()
