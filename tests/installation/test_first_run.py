import stat
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection
from django.test import Client
from django.urls import reverse

from flarereport.accounts.claim import claim, claim_token, is_unclaimed
from plants.models import AuditEntry, Installation, Plant, Role, User
from tests.admin.pages import filled

pytestmark = pytest.mark.django_db

PASSPHRASE = "a long first passphrase"
PLANT = {
    "company": "Example Co",
    "name": "East works",
    "kind": "other",
    "control_no": "x0000011",
    "responsible_name": "Lin",
    "responsible_phone": "07-0000000",
}


@pytest.fixture(autouse=True)
def data_folder(settings, tmp_path):
    settings.DATA_DIR = tmp_path


def account(username, **more):
    typed = {"username": username, "name": "Wu", "password1": PASSPHRASE, "password2": PASSPHRASE}
    return typed | more


def person(row, username, *roles, **more):
    typed = {"username": username, "name": username.title(), "roles": list(roles)} | more
    return {f"people-{row}-{name}": value for name, value in typed.items()}


def link(token=None):
    return reverse("setup-claim", args=[token or claim_token()])


def fill(client, step, typed):
    context = client.get(reverse(step)).context
    formsets = [context[name] for name in ("formset", "uses", "measures") if name in context]
    forms = [form for formset in formsets for form in (formset.management_form, *formset)]
    return client.post(reverse(step), filled(*forms) | typed, follow=True)


@pytest.fixture
def works(client):
    client.post(link(), account("owner", email="owner@example.test"))
    client.post(reverse("setup-plant"), PLANT)
    return Plant.objects.get()


def test_the_token_is_private_and_survives_a_restart(client, tmp_path):
    assert claim_token() == claim_token()
    assert stat.S_IMODE((tmp_path / "setup.token").stat().st_mode) == 0o600
    page = client.get(reverse("setup")).text
    assert "set-up link" in page
    assert claim_token() not in page


@pytest.mark.parametrize("token", ["0" * 40, "猜"])
def test_another_link_claims_nothing(client, token):
    assert client.post(link(token), account("guest")).status_code == 403
    assert is_unclaimed()


def test_the_link_works_once(client, tmp_path):
    address = link()
    client.post(address, account("owner"))
    client.post(address, account("second"))
    assert list(User.objects.values_list("username", "is_superuser")) == [("owner", True)]
    assert not Installation.is_demo()
    assert not (tmp_path / "setup.token").exists()


def test_a_database_with_any_account_cannot_be_claimed(client):
    User.objects.create_user("someone", name="Someone")
    client.post(link(), account("guest"))
    assert not User.objects.filter(username="guest").exists()


@pytest.mark.django_db(transaction=True)
def test_of_two_racing_claims_one_wins():
    together = Barrier(2)

    def race(username):
        together.wait()
        try:
            return claim(User(username=username, name=username))
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(race, ["one", "two"])) == [False, True]
    assert User.objects.count() == 1


def test_the_steps_lead_to_a_working_plant_and_can_be_resumed(client, works):
    assert client.get(reverse("setup")).url == reverse("setup-flares")
    flares = {"flares-0-code": "a001", "flares-2-code": "A002", "flares-2-has_monitor": "on"}
    fill(client, "setup-flares", flares)
    assert client.get(reverse("setup")).url == reverse("setup-people")
    people = person(0, "mei", Role.SUPERVISOR)
    people |= person(1, "jun", Role.MANAGER, Role.EXECUTIVE)
    fill(client, "setup-people", people | {"roles": [Role.PREPARER]})
    assert client.get(reverse("setup")).url == reverse("setup-plan")
    items = {"usageitems-0-number": "1", "usageitems-0-use": "emergency"}
    response = fill(client, "setup-plan", {"effective_from": "2025-01-01"} | items)

    assert response.text.count("/accounts/invitation/") == 2
    assert reverse("import", args=[works.control_no, "history"]) in response.text
    assert client.get(reverse("setup")).url == reverse("home")
    assert list(works.flares.values_list("code", "has_monitor")) == [
        ("A001", False),
        ("A002", True),
    ]
    assert {user.username: user.roles_at(works) for user in User.objects.all()} == {
        "owner": {Role.PREPARER},
        "mei": {Role.SUPERVISOR},
        "jun": {Role.MANAGER, Role.EXECUTIVE},
    }
    assert [user.username for user in User.objects.all() if user.has_own_password] == ["owner"]
    assert not User.objects.get(username="mei").has_usable_password()
    assert works.plans.get().usageitems.get().use == "emergency"
    assert {entry.actor.username for entry in AuditEntry.objects.filter(plant=works)} == {"owner"}


def test_a_slip_in_one_person_saves_nobody_and_keeps_what_was_typed(client, works):
    people = person(0, "mei", Role.READER)
    people |= person(1, "MEI", Role.READER)
    page = fill(client, "setup-people", people).text
    assert "Another row has this username." in page
    assert "Check these, then try again" in page
    assert 'value="mei"' in page
    assert 'value="MEI"' in page
    assert User.objects.count() == 1


def test_whoever_sets_up_takes_no_approvers_line_and_gets_nobodys_mail(client, works):
    fill(client, "setup-people", {"roles": [Role.PREPARER, Role.EXECUTIVE]})
    mine = person(0, "mei", Role.EXECUTIVE, email="Owner@example.test")
    assert "your own address" in fill(client, "setup-people", mine).text
    assert not works.memberships.exists()


def test_reloading_the_last_page_neither_shows_nor_ends_the_links(client, works):
    fill(client, "setup-people", person(0, "mei", Role.SUPERVISOR))
    (made,) = client.post(reverse("setup-invitations")).context["links"]
    assert made.url not in client.post(reverse("setup-invitations")).text
    assert "form" in Client().get(made.url).context


def test_a_flare_entered_twice_is_refused(client, works):
    page = fill(client, "setup-flares", {"flares-0-code": "A001", "flares-1-code": "a001"}).text
    assert "Two rows have the same flare id." in page
    assert not works.flares.exists()


@pytest.mark.parametrize(
    "step", ["setup-plant", "setup-flares", "setup-people", "setup-plan", "setup-invitations"]
)
def test_the_steps_are_for_the_installations_administrator(client, plant_admin, step):
    assert client.get(reverse(step)).url.startswith("/accounts/login/")
    client.force_login(plant_admin)
    assert client.post(reverse(step), PLANT).status_code == 403
