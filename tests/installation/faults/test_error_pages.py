import pytest
from django.contrib.sessions.models import Session
from django.db import OperationalError
from django.test import Client
from lxml import html

from events.drafts import drafting
from plants.models import Typing
from tests.factories import PASSWORD, draft, fresh
from tests.reports.posting import open_form


def raising(error):
    def fail(*args, **kwargs):
        raise error

    return fail


@pytest.fixture
def client(preparer):
    client = Client(raise_request_exception=False)
    client.force_login(preparer)
    return client


def test_a_bug_keeps_what_was_typed_and_tells_only_the_log(client, plant, monkeypatch, caplog):
    version = draft(plant)
    typed = open_form(client, version) | {"cause": '"><b>一\r\n二', "csrfmiddlewaretoken": "sent"}
    with monkeypatch.context() as patch:
        patch.setattr(drafting, "save", raising(KeyError("private")))
        page = client.post(version.url("edit"), typed)
    assert page.status_code == 500
    assert "private" not in page.text
    assert "KeyError: 'private'" in caplog.text
    (form,) = html.fromstring(page.text).forms
    assert form.fields["csrfmiddlewaretoken"] == "sent"
    assert "<script" not in page.text  # Ours would replace that token.
    client.post(form.action, dict(form.form_values()))
    assert fresh(version).cause == '"><b>一\n二'


def test_a_forged_post_is_not_given_a_token(client, monkeypatch):
    monkeypatch.setattr(Session.objects, "get", raising(OperationalError()))
    page = client.post("/plants/E5600001/reports/new/", {"first_day": "115/3/4"})
    assert page.status_code == 503
    assert "<form" not in page.text


def test_a_session_that_cannot_be_renewed_stops_no_work(client, monkeypatch):
    monkeypatch.setattr(Session, "save", raising(OperationalError()))
    assert client.get("/").status_code == 200


def test_a_session_that_cannot_be_saved_is_an_outage(preparer, monkeypatch):
    visitor = Client(raise_request_exception=False)
    monkeypatch.setattr(Session, "save", raising(OperationalError()))
    credentials = {"username": preparer.username, "password": PASSWORD}
    assert visitor.post("/accounts/login/", credentials).status_code == 503


def test_typing_that_cannot_be_kept_through_the_timeout_is_an_outage(client, monkeypatch):
    client.get("/")
    Session.objects.all().delete()
    monkeypatch.setattr(Typing, "save", raising(OperationalError()))
    assert client.post("/plants/E5600001/reports/new/", {"start": "8:00"}).status_code == 503


def test_an_oversized_form_gets_our_own_page(client):
    page = client.post("/plants/E5600001/reports/new/", {"start": "8" * 30_000_000})
    assert page.status_code == 400
    assert "It was too large" in page.text
