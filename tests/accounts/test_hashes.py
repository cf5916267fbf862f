import pytest
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.test import Client

from flarereport import settings as real
from plants.models import AuditEntry, User
from tests.factories import PASSWORD, draft, fresh, shown, submit


@pytest.fixture
def version(plant, preparer, supervisor, settings):
    """Waiting for a supervisor whose password is stored as 0.1.0 stored it."""
    version = submit(draft(plant))
    settings.PASSWORD_HASHERS = real.PASSWORD_HASHERS
    old = PBKDF2PasswordHasher().encode(PASSWORD, "a-salt-of-22-characters", iterations=10)
    User.objects.filter(pk=supervisor.pk).update(password=old)
    return version


def is_signed_in(client):
    return client.get("/accounts/codes/").status_code == 200


@pytest.mark.parametrize("at", ["sign-in", "signing"])
def test_an_old_hash_is_upgraded_unnoticed(client, version, supervisor, at):
    other = Client()
    other.force_login(User.objects.get(pk=supervisor.pk))
    if at == "signing":
        client.force_login(User.objects.get(pk=supervisor.pk))
        client.post(version.url("sign"), {"password": PASSWORD, "shown": shown(version)})
        assert fresh(version).waiting_for == "manager"
    else:
        client.post("/accounts/login/", {"username": "supervisor", "password": PASSWORD})
    person = User.objects.get(pk=supervisor.pk)
    assert person.password.startswith("argon2$argon2id$v=19$m=19456,t=2,p=1$")  # OWASP's
    assert (is_signed_in(client), is_signed_in(other)) == (True, True)
    assert not AuditEntry.objects.filter(subject=person.audit_subject, action="change").exists()

    person.set_password("a wholly new phrase")
    person.save()
    assert not is_signed_in(other)


def test_an_upgrade_does_not_undo_a_change_made_meanwhile(version, supervisor):
    slow = User.objects.get(pk=supervisor.pk)
    supervisor.set_password("a wholly new phrase")
    supervisor.save()
    assert slow.check_password(PASSWORD)
    assert User.objects.get(pk=supervisor.pk).check_password("a wholly new phrase")
