import hmac
import re
import time
from base64 import b32decode, b32encode

import pytest
from django.core.management import call_command
from django.test import Client
from django_otp.plugins.otp_totp.models import TOTPDevice

from events.audit.narration import narrate
from plants.models import AuditEntry, Plant, RecoveryCode
from tests.factories import PASSWORD, draft, fresh, shown, submit
from tests.reports.posting import run_batch

URL = "/accounts/codes/"


def code(key, ahead=0):
    """RFC 6238, worked out here and not by the library."""
    step = int(time.time()) // 30 + ahead
    digest = hmac.digest(b32decode(key), step.to_bytes(8), "sha1")
    number = int.from_bytes(digest[digest[-1] % 16 :][:4]) % 2**31
    return f"{number % 10**6:06}"


def turn_on(client):
    key = client.get(URL).context["key"]
    client.post(URL, {"password": PASSWORD, "code": code(key)})
    return key


def sign_in(**more):
    client = Client()
    client.post("/accounts/login/", {"username": "supervisor", "password": PASSWORD} | more)
    return "_auth_user_id" in client.session


@pytest.fixture(autouse=True)
def _signed_in(client, supervisor):
    client.force_login(supervisor)


def test_once_on_signing_in_takes_a_fresh_code(client):
    key = turn_on(client)
    assert key not in client.get(URL).text
    next_code = code(key, 1)
    assert (sign_in(), sign_in(code=next_code), sign_in(code=next_code)) == (False, True, False)
    assert AuditEntry.objects.filter(changes__has_key="one_time_codes").exists()


def test_a_wrong_code_turns_nothing_on(client):
    key = client.get(URL).context["key"]
    client.post(URL, {"password": PASSWORD, "code": code(key, 50)})
    assert (TOTPDevice.objects.get().confirmed, sign_in()) == (False, True)


def test_they_are_turned_off_with_a_code_or_from_the_server(client):
    client.post(URL, {"password": PASSWORD, "code": code(turn_on(client), 1), "off": ""})
    assert sign_in()
    turn_on(client)
    call_command("unlock", "supervisor", "--lost-phone")
    assert sign_in()


def test_a_plant_can_require_them_of_signers(client, plant, preparer):
    Plant.objects.update(requires_totp=True)
    version = submit(draft(plant))
    data = {"password": PASSWORD, "shown": shown(version)}
    assert "wants its signers" in client.post(version.url("sign"), data).text
    assert "wants its signers" in run_batch(client, "sign")
    turn_on(client)
    client.post(version.url("sign"), data)
    assert fresh(version).waiting_for == "manager"


def recovery_codes(client):
    key = client.get(URL).context["key"]
    page = client.post(URL, {"password": PASSWORD, "code": code(key)})
    assert "no-store" in page["Cache-Control"]
    return re.findall(r"\d{4} \d{4} \d{4} \d{4}", page.text)


def test_a_recovery_code_is_shown_once_and_works_once(client, supervisor):
    first, *others = codes = recovery_codes(client)
    assert len(set(codes)) == 10
    assert not sign_in(code=first, password="wrong")
    assert (sign_in(code=first), sign_in(code=first)) == (True, False)
    page = client.get(URL).text
    assert "Recovery codes left: 9." in page
    kept = page + str([*RecoveryCode.objects.values(), *AuditEntry.objects.values()])
    assert not any(each in kept or each.replace(" ", "") in kept for each in others)
    assert (
        narrate(AuditEntry.objects.latest("pk")).sentence == f"{supervisor} used a recovery code."
    )


def test_new_recovery_codes_end_the_old_and_one_turns_the_codes_off(client):
    old = recovery_codes(client)
    new = client.post(URL, {"password": PASSWORD, "code": old[0]}).context["codes"]
    assert sign_in(code=new[0].replace(" ", "-"))
    assert not sign_in(code=old[1])
    call_command("unlock", "supervisor")
    client.post(URL, {"password": PASSWORD, "code": new[1], "off": ""})
    assert (sign_in(), RecoveryCode.objects.count()) == (True, 0)


def test_a_right_code_after_wrong_ones_says_to_wait_and_unlock_ends_that(client):
    spare = recovery_codes(client)[0]
    right = code(b32encode(TOTPDevice.objects.get().bin_key), 1)
    assert not sign_in(code="0" * 16)
    assert TOTPDevice.objects.get().throttling_failure_count == 1
    TOTPDevice.objects.update(throttling_failure_count=11)  # 2 ** 10 seconds
    for each in (right, spare):
        data = {"username": "supervisor", "password": PASSWORD, "code": each}
        assert re.search(r"Wait 1[78] minutes\.", Client().post("/accounts/login/", data).text)
    call_command("unlock", "supervisor")
    assert (sign_in(code=right), sign_in(code=spare)) == (True, True)
