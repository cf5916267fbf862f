import re
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse

from events.audit.log import log_of
from events.audit.narration import narrate
from plants import clock
from plants.models import AuditEntry, Invitation, Role, User
from tests.admin.pages import submit, url
from tests.factories import PASSWORD

PHRASE = "a phrase of my very own"
NEW = dict.fromkeys(["new_password1", "new_password2"], PHRASE)
LINK = re.compile(r"/accounts/invitation/[\w-]+/")

pytestmark = pytest.mark.django_db


@pytest.fixture
def with_mail(settings):
    settings.EMAIL_URL, settings.BASE_URL = "smtp://mail.example.test", "http://flare.example.test"


@pytest.fixture
def invite(client, superuser, django_capture_on_commit_callbacks):
    def make(person):
        client.force_login(superuser)
        with django_capture_on_commit_callbacks(execute=True):
            shown = LINK.search(client.post(reverse("invite", args=[person.pk])).text)
        return shown and shown[0]

    return make


def works(link):
    return "form" in Client().get(link).context


def test_a_new_person_chooses_a_password_once(client, plant, plant_admin):
    client.force_login(plant_admin)
    typed = {"username": "mei", "name": "Mei", "plant": plant.pk, "roles": [Role.READER]}
    page = client.post(url(User, "add"), typed, follow=True)
    link = LINK.search(page.text)[0]
    assert "no-store" in page["Cache-Control"]
    made = narrate(log_of(plant)[0])
    assert made.sentence == f"{plant_admin} made a password link for Mei (mei)."
    assert ("Link shown to", "—", str(plant_admin)) in made.changes
    stored = [*Invitation.objects.values(), *AuditEntry.objects.values()]
    assert link.split("/")[3] not in str(stored)

    assert Client().get(link).status_code == 200  # A mail scanner came first.
    assert Client().post(link, NEW).url == reverse("login")
    Client().post(link, dict.fromkeys(NEW, "somebody else's phrase"))
    mei = User.objects.get(username="mei")
    assert mei.has_own_password
    assert mei.check_password(PHRASE)
    assert log_of(plant)[0].actor == mei


def test_a_company_account_needs_no_link(client, settings, plant, superuser):
    settings.LDAP_URL = "ldaps://directory.example.test"
    client.force_login(superuser)
    typed = {"username": "mei", "name": "Mei", "plant": plant.pk, "roles": [Role.READER]}
    client.post(url(User, "add"), typed | {"in_directory": "on"})
    mei = User.objects.get(username="mei")
    assert mei.has_own_password
    assert client.post(reverse("invite", args=[mei.pk])).status_code == 403


def test_whoever_made_a_link_cannot_use_it_while_signed_in(client, invite, supervisor):
    link = invite(supervisor)
    assert "is signed in on this browser" in client.post(link, NEW).text
    assert User.objects.get(pk=supervisor.pk).check_password(PASSWORD)


def test_the_owner_of_an_account_in_use_hears_who_saw_a_link(invite, supervisor, superuser):
    Client().force_login(supervisor)
    invite(supervisor)
    assert f"{superuser} made a password link" in supervisor.notices.latest("pk").text_en


def test_with_mail_only_its_person_gets_it(invite, supervisor, with_mail, mailoutbox):
    assert invite(supervisor) is None
    (message,) = [each for each in mailoutbox if LINK.search(each.body)]
    assert message.to == [supervisor.email]
    assert works(link := LINK.search(message.body)[0])
    supervisor.email = "mended@example.test"
    supervisor.save()
    assert not works(link)


def test_a_link_ends_with_time_a_newer_one_a_new_password_or_leaving(invite, supervisor):
    older, newer = invite(supervisor), invite(supervisor)
    assert (works(older), works(newer)) == (False, True)
    for days, is_live in ((6.9, True), (7.1, False)):
        with clock.set_to(clock.now() + timedelta(days)):
            assert works(newer) == is_live
    for supervisor.is_active in (False, True):
        supervisor.save()
        assert not works(newer)
    link = invite(supervisor)
    supervisor.choose_password(PHRASE)
    supervisor.save()
    assert not works(link)


def test_only_the_installations_administrator_reopens_an_account(
    client, supervisor, preparer, plant_admin, neighbour
):
    for user, person, status in (
        (plant_admin, supervisor, 403),
        (preparer, supervisor, 403),
        (plant_admin, neighbour, 404),
    ):
        client.force_login(user)
        assert client.post(reverse("invite", args=[person.pk])).status_code == status
    assert not Invitation.objects.exists()


@pytest.mark.parametrize("address", ["elsewhere@example.test", ""])
def test_the_old_address_hears_who_changed_it(
    client,
    superuser,
    supervisor,
    with_mail,
    mailoutbox,
    django_capture_on_commit_callbacks,
    address,
):
    client.force_login(superuser)
    with django_capture_on_commit_callbacks(execute=True):
        submit(client, url(supervisor), email=address)
    (warning,) = [message for message in mailoutbox if message.to == [supervisor.email]]
    assert str(superuser) in warning.body
    assert address in warning.body


def test_the_log_says_where_a_used_reset_link_went(
    client, plant, supervisor, with_mail, mailoutbox
):
    supervisor.set_password("what the administrator typed")
    supervisor.save()
    client.post("/accounts/reset/", {"email": supervisor.email})
    link = re.search(r"/accounts/reset/\S+", " ".join(each.body for each in mailoutbox))[0]
    client.post(client.get(link).url, NEW)
    assert User.objects.get(pk=supervisor.pk).has_own_password
    assert narrate(log_of(plant)[1]).changes[0].new == supervisor.email
