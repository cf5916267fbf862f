from importlib import import_module
from pathlib import Path

import pytest
from django.apps import apps
from django.contrib.auth.management.commands import changepassword
from django.core.management import call_command
from django.db import connection
from django.urls import reverse

from events.models import State
from events.signoff import moves, workflow
from plants import migrations
from plants.access import Standing
from plants.models import PasswordOrigin, User, acting_as
from tests.admin.pages import url
from tests.factories import PASSWORD, draft, make_user, sheet_of, submit

GIVEN, OWN = "what the administrator typed", "a phrase of my very own"

pytestmark = pytest.mark.django_db


def twice(password):
    return dict.fromkeys(["new_password1", "new_password2"], password)


def mark(user, origin):
    User.objects.filter(pk=user.pk).update(password_origin=origin)


def shown(version):
    return workflow.token(version, sheet_of(version))


@pytest.mark.parametrize("route", ["admin site", "command"])
def test_a_given_password_opens_only_the_page_that_changes_it(
    client, superuser, supervisor, monkeypatch, route
):
    if route == "command":
        monkeypatch.setattr(changepassword.getpass, "getpass", lambda prompt: GIVEN)
        call_command("changepassword", supervisor.username)
    else:
        client.force_login(superuser)
        client.post(url(supervisor, "password"), twice(GIVEN))
    client.post("/accounts/login/", {"username": supervisor.username, "password": GIVEN})
    for path in ("/", "/admin/", "/accounts/codes/", "/notices/"):
        page = client.get(path).url
        assert page == f"/accounts/password/?next={path}"
    assert "Choose another." in client.post(page, {"old_password": GIVEN} | twice(GIVEN)).text
    assert client.post(page, {"old_password": GIVEN} | twice(OWN)).url == "/notices/"
    assert client.get("/notices/").status_code == 200


def test_changing_it_never_leads_to_another_site(client, supervisor):
    client.force_login(supervisor)
    typed = {"old_password": PASSWORD} | twice(OWN)
    assert client.post("/accounts/password/?next=//example.test/", typed).url == "/"


@pytest.mark.parametrize("origin", [PasswordOrigin.GIVEN, PasswordOrigin.INHERITED])
def test_the_workflow_itself_refuses(plant, signers, preparer, supervisor, origin):
    version = draft(plant)
    mark(preparer, origin)
    with pytest.raises(moves.Refused, match="may know your password"):
        workflow.submit(preparer, version, shown=shown(version))
    mark(preparer, PasswordOrigin.OWN)
    version = submit(version)
    mark(supervisor, origin)
    with pytest.raises(moves.Refused, match="may know your password"):
        workflow.sign(supervisor, version, shown=shown(version))
    waits_for = Standing(User.objects.get(pk=supervisor.pk), plant)
    assert "sign" in moves.allowed(waits_for, version)


def test_an_older_account_chooses_one_at_its_next_signature_and_carries_on(
    client, plant, signers, preparer
):
    version = draft(plant)
    mark(preparer, PasswordOrigin.INHERITED)
    client.force_login(preparer)
    assert client.get(version.get_absolute_url()).status_code == 200
    path = reverse("submit", args=[plant.control_no, 1, 1])
    page = client.post(path, {"shown": shown(version), "password": PASSWORD}).url
    assert PASSWORD not in str(dict(client.session))
    kept = client.post(page, {"old_password": PASSWORD} | twice(OWN), follow=True).context
    client.post(kept["path"], dict(kept["fields"]) | {"password": OWN})
    version.refresh_from_db()
    assert version.state == State.REVIEW


def test_the_upgrade_trusts_only_what_the_log_shows(plant):
    owner = make_user("claimed")
    with acting_as(owner):
        names = ["untouched", "changed", "overruled", "by-command-or-link"]
        _, changed, overruled, unnamed = (make_user(name, plant, "reader") for name in names)
    changes = [(changed, changed), (overruled, overruled), (owner, overruled), (None, unnamed)]
    for actor, person in changes:
        with acting_as(actor):
            person.set_password(OWN)
            person.save()
    with acting_as(owner):
        changed.phone = "123"
        changed.save()
    User.objects.update(password_origin=PasswordOrigin.OWN)  # As adding the column leaves them
    (path,) = Path(migrations.__file__).parent.glob("*_who_chose.py")
    import_module(f"plants.migrations.{path.stem}").read_the_log(apps, connection.schema_editor())
    trusted = {user.username for user in User.objects.all() if user.has_own_password}
    assert trusted == {"claimed", "changed"}
