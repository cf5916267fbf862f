import re

import pytest
from django.core.management import CommandError, call_command

from events.models import Token
from plants.models import AuditEntry
from tests.admin.pages import url


def status(client, secret):
    headers = {"Authorization": f"Bearer {secret}"}
    return client.get("/api/v1/plants/e5600001/reports", headers=headers).status_code


def test_the_command_prints_the_secret_alone_and_nothing_keeps_it(client, plant, capsys):
    call_command("create_token", "--plant", "E5600001", "--name", "看板")
    [secret] = capsys.readouterr().out.splitlines()
    assert not Token.objects.get().last_used_at
    assert status(client, secret) == 200
    token = Token.objects.get()
    assert token.last_used_at
    assert not token.can_write
    kept = str([*Token.objects.values(), *AuditEntry.objects.values()])
    assert secret[4:] not in kept
    assert "看板" in AuditEntry.objects.get(model="events.token", plant=plant).label


@pytest.mark.parametrize("name", [" ", "x" * 61])
def test_a_token_needs_a_name_that_fits(plant, name):
    with pytest.raises(CommandError, match="60"):
        call_command("create_token", "--plant", "E5600001", "--name", name)


def test_a_plants_administrator_sees_it_once_and_revokes_it_for_good(client, plant, plant_admin):
    client.force_login(plant_admin)
    page = client.post(url(Token, "add"), {"plant": plant.pk, "name": "PI", "can_write": "on"})
    [secret] = re.findall(r"frt_[\w-]+", page.text)
    assert "no-store" in page["Cache-Control"]
    token = Token.objects.get(can_write=True)
    assert secret not in client.get(url(token)).text
    assert status(client, secret) == 200

    client.post(url(token), {"revoked": "on", "name": "other"})
    assert client.post(url(token), {}).status_code == 403
    assert status(client, secret) == 401
    made, revoked = AuditEntry.objects.filter(model="events.token").order_by("pk")
    assert (made.actor, revoked.actor) == (plant_admin, plant_admin)
    assert (revoked.label, revoked.changes) == (f"PI #{token.pk}", {"revoked": [False, True]})
    assert f"PI #{token.pk}" in client.get("/plants/E5600001/log/").text
