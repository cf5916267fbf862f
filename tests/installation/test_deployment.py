import socket
import subprocess
import sys

import pytest
from django.db import connection
from django.db.backends.postgresql.base import DatabaseWrapper

from flarereport.serving import checks
from flarereport.web import health
from tests.factories import approve, draft
from tests.processes import ROOT


def test_the_compose_file_fits_its_schema():
    check = ["check_jsonschema", "--builtin-schema", "vendor.compose-spec", "docker-compose.yml"]
    result = subprocess.run([sys.executable, "-m", *check], cwd=ROOT, capture_output=True)
    assert result.returncode == 0, result.stdout


@pytest.mark.django_db
def test_healthz_gives_up_on_a_database_that_never_answers(client, monkeypatch):
    assert client.get("/healthz").status_code == 200
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = {"HOST": "127.0.0.1", "PORT": silent.getsockname()[1], "NAME": "silent"}
        database = connection.settings_dict | address | {"OPTIONS": {}}
        monkeypatch.setattr(health, "connection", DatabaseWrapper(database))
        assert client.get("/healthz").status_code == 503


def test_keys_that_differ_from_another_servers_are_noticed(
    client, settings, tmp_path, plant, signers
):
    def warnings():
        return [each.msg for each in checks.check_secret_key() + checks.check_seal()]

    assert warnings() == []
    approve(draft(plant))
    client.force_login(signers[0])
    assert warnings() == []
    settings.SECRET_KEY, settings.DATA_DIR = "another key", tmp_path
    secret, seal = warnings()
    assert "different secret key" in secret
    assert "not the one in place" in seal
