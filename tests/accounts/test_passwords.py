import re

import pytest
from django.test import Client

from tests.factories import PASSWORD

NEW = dict.fromkeys(["new_password1", "new_password2"], "another long phrase")


@pytest.fixture
def with_mail(settings):
    settings.EMAIL_URL, settings.BASE_URL = "smtp://mail.example.test", "http://flare.example.test"


def test_changing_it_signs_other_devices_out(client, preparer):
    other = Client()
    for device in (client, other):
        device.force_login(preparer)
    client.post("/accounts/password/", {"old_password": PASSWORD, **NEW})
    assert (client.get("/").status_code, other.get("/").status_code) == (200, 302)


def test_a_reset_link_ignores_the_host_header_and_works_once(
    client, preparer, with_mail, mailoutbox
):
    client.post("/accounts/reset/", {"email": preparer.email}, headers={"Host": "localhost"})
    path = re.search(r"http://flare\.example\.test(\S+)", mailoutbox[0].body)[1]
    client.post(client.get(path).url, NEW)
    preparer.refresh_from_db()
    assert preparer.check_password("another long phrase")
    assert "has been used" in Client().get(path, follow=True).text


def test_a_reset_does_not_tell_who_has_an_account(client, preparer, with_mail, mailoutbox):
    for email in (preparer.email, "nobody@example.test"):
        assert "on its way" in client.post("/accounts/reset/", {"email": email}, follow=True).text
    assert len(mailoutbox) == 1


def test_without_mail_it_says_whom_to_ask(client, preparer, mailoutbox):
    assert (
        "Ask its administrator" in client.post("/accounts/reset/", {"email": preparer.email}).text
    )
    assert mailoutbox == []
