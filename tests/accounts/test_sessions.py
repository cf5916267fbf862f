from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from lxml import html

from plants.models import Membership, Typing
from tests.factories import PASSWORD, draft, fresh, shown, submit
from tests.reports.posting import open_form


@pytest.fixture
def version(client, plant, preparer):
    client.force_login(preparer)
    return draft(plant)


def sit_idle():
    Session.objects.update(expire_date=timezone.now())


def sign_in_at(client, response, username):
    return client.post(response.url, {"username": username, "password": PASSWORD}, follow=True)


def test_a_session_lasts_30_minutes_from_its_last_use(client, version):
    Session.objects.update(expire_date=timezone.now() + timedelta(minutes=1))
    client.get("/")
    left = Session.objects.get().expire_date - timezone.now()
    assert timedelta(minutes=29) < left <= timedelta(minutes=30)
    sit_idle()
    assert client.get("/").status_code == 302


def test_a_half_typed_report_survives_the_timeout(client, version):
    typed = open_form(client, version) | {"cause": "第一行\r\n<b>第二行</b>"}
    sit_idle()
    assert (
        client.post(version.url("figures"), typed, headers={"HX-Request": "1"}).status_code == 401
    )
    page = sign_in_at(client, client.post(version.url("edit"), typed), "preparer")
    (form,) = html.fromstring(page.text).xpath("//main//form")
    client.post(form.action, dict(form.form_values()))
    assert fresh(version).cause == "第一行\n<b>第二行</b>"


def test_it_is_not_shown_to_another_plant_and_no_password_is_kept(client, version, neighbour):
    client.get("/")
    sit_idle()
    response = client.post(version.url("submit"), {"shown": "機密", "password": PASSWORD})
    assert Typing.objects.get().fields == [("shown", "機密")]
    assert "機密" not in sign_in_at(client, response, "neighbour").text


def test_a_removed_role_is_gone_at_once(client, version, supervisor):
    submit(version)
    client.force_login(supervisor)
    data = {"password": PASSWORD, "shown": shown(version)}
    Membership.objects.filter(user=supervisor).update(role="reader")
    assert client.post(version.url("sign"), data).status_code == 403
    supervisor.memberships.get().delete()
    assert client.get(version.get_absolute_url()).status_code == 404


def test_a_deactivated_person_is_signed_out(client, version, preparer):
    preparer.is_active = False
    preparer.save()
    assert client.get("/").status_code == 302
