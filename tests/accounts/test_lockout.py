from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.tokens import default_token_generator
from django.core.management import call_command
from django.db.models import F
from django.test import Client
from django.utils.http import urlsafe_base64_encode

from tests.factories import PASSWORD, draft, fresh, shown, submit


def sign_in(password=PASSWORD, username="supervisor", **more):
    client = Client()
    client.post("/accounts/login/", {"username": username, "password": password} | more)
    return "_auth_user_id" in client.session


@pytest.mark.parametrize(("wrong", "gets_in"), [(4, True), (5, False)])
def test_five_wrong_passwords_lock_the_account_and_no_other(supervisor, manager, wrong, gets_in):
    for _ in range(wrong):
        sign_in("wrong", username=" ｓupervisor")
    assert (sign_in(), sign_in(username="manager")) == (gets_in, True)


def test_a_lockout_ends_after_15_minutes_or_on_command(supervisor):
    for unlock in (
        lambda: AccessAttempt.objects.update(
            attempt_time=F("attempt_time") - timedelta(minutes=16)
        ),
        lambda: call_command("unlock", "supervisor"),
    ):
        for _ in range(5):
            sign_in("wrong")
        assert not sign_in()
        unlock()
        assert sign_in()


def test_the_admin_site_has_no_sign_in_of_its_own(client, superuser):
    response = client.post("/admin/login/", {"username": "root", "password": PASSWORD})
    assert response.url.startswith("/accounts/login/")
    assert "_auth_user_id" not in client.session


def test_wrong_passwords_at_signing_lock_signing_and_signing_in(client, plant, signers, supervisor):
    version = submit(draft(plant))
    client.force_login(supervisor)
    for password in [*["wrong"] * 5, PASSWORD]:
        response = client.post(version.url("sign"), {"password": password, "shown": shown(version)})
    assert (response.status_code, "Too many wrong passwords" in response.text) == (429, True)
    assert (fresh(version).waiting_for, sign_in()) == ("supervisor", False)


def test_guessing_the_old_password_locks_too_and_no_password_is_stored(client, supervisor):
    client.force_login(supervisor)
    new = dict.fromkeys(["new_password1", "new_password2"], "my next secret phrase")
    for _ in range(5):
        client.post("/accounts/password/", {"old_password": "nearly right", **new})
    assert not sign_in()
    stored = str(list(AccessAttempt.objects.values()))
    assert ("secret phrase" in stored, "nearly right" in stored) == (False, False)


def test_the_demos_password_opens_nothing_in_a_real_installation(supervisor):
    supervisor.set_password("flare-demo")
    supervisor.save()
    assert not sign_in("flare-demo")


def test_a_password_reset_lifts_the_lockout(client, supervisor):
    for _ in range(5):
        sign_in("wrong")
    assert not sign_in()
    token = default_token_generator.make_token(supervisor)
    link = f"/accounts/reset/{urlsafe_base64_encode(b'%d' % supervisor.pk)}/{token}/"
    new = dict.fromkeys(["new_password1", "new_password2"], "my next secret phrase")
    client.post(client.get(link).url, new)
    assert sign_in("my next secret phrase")
