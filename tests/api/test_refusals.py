"""Whatever goes wrong, a program gets JSON."""

from datetime import timedelta

import pytest
from django.db import OperationalError

from events.models import Token
from plants import clock
from tests.api.calling import Caller, reading, refusals
from tests.factories import DAY


@pytest.mark.parametrize(
    "body", [b"", b"{", b"\xff\xfe\xfd", b"[" * 3000, b'{"readings": [], "readings": []}']
)
def test_what_is_not_json_is_400(api, body):
    assert refusals(api.client.generic("POST", api.root + "readings", body), 400)


def test_too_much_is_refused_with_the_limit(api):
    assert "10 MB" in refusals(api.send(b" " * (10 * 2**20 + 1)), 413)[""]
    huge = api.client.post(api.root + "files", CONTENT_LENGTH=str(111 * 2**20))
    assert "110 MB" in refusals(huge, 413)[""]
    assert "50000" in refusals(api.post(*[{}] * 50_001))["readings"]


def test_a_wrong_route_method_or_form_is_json_too(api):
    for path in ("/api/v1/", "/api/v2/x", api.root + "duties/"):
        assert "openapi.json" in refusals(api.client.post(path + "x"), 404)[""]
        assert refusals(api.client.get(path), 404)
    wrong = api.get("readings")
    assert "POST" in refusals(wrong, 405)[""]
    assert wrong["Allow"] == "POST"
    assert refusals(api.client.post("/api/v1/openapi.json"), 405)
    assert refusals(api.get("days/2026-02-30")).keys() == {"day"}
    assert refusals(api.get("ledger/115")).keys() == {"year"}
    assert refusals(api.upload(source="PI")).keys() == {"files"}
    broken = api.client.generic("POST", api.root + "files", b"x", "multipart/form-data")
    assert refusals(broken, 400)


@pytest.mark.parametrize(("error", "status"), [(OperationalError, 503), (KeyError, 500)])
def test_a_busy_database_or_a_fault_is_json_and_tells_nothing(api, monkeypatch, error, status):
    def fail(*args):
        raise error("private")

    monkeypatch.setattr("events.live.intake.take_batch", fail)
    api.client.raise_request_exception = False
    response = api.post(reading())
    assert "private" not in refusals(response, status)[""]
    assert ("Retry-After" in response) == (status == 503)


def test_the_601st_request_in_a_minute_waits_for_the_next(api, plant):
    now = clock.moment(DAY) + timedelta(seconds=45)
    Token.objects.update(requests=599, last_used_at=now)  # As other servers have counted
    with clock.set_to(now):
        assert api.get("reports").status_code == 200
        response = api.post(reading())
        assert "600" in refusals(response, 429)[""]
        assert response["Retry-After"] == "15"
        assert Caller(plant).flow() is None
    with clock.set_to(now + timedelta(seconds=15)):
        assert api.get("reports").status_code == 200
