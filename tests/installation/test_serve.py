"""The real command, in a process of its own."""

import os
import re
import signal
import socket
import stat
import subprocess
import sys
from http.client import HTTPConnection
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command

from flarereport import console
from flarereport.management.commands import serve
from plants.models import Installation
from tests.databases import migrated_sqlite
from tests.processes import COMMAND, environment


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def variables(folder):
    return environment(FLAREREPORT_DATA_DIR=folder)


def run(variables, *arguments):
    return subprocess.run([*COMMAND, *arguments], env=variables, capture_output=True, text=True)


def status(port, path):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", path)
        return connection.getresponse().status
    finally:
        connection.close()


@pytest.mark.parametrize(("stop", "is_new"), [(signal.SIGINT, True), (signal.SIGTERM, False)])
def test_serves_the_printed_link_and_stops_cleanly(variables, folder, stop, is_new):
    if not is_new:
        migrated_sqlite(folder)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, "serve", "--port", "0"], env=variables, **pipes) as server:
        try:
            greeting = "".join(server.stdout.readline() for _ in range(3))
            port, path = re.search(r":(\d+)(/setup/claim/\w+/)", greeting).groups()
            assert status(int(port), path) == 200
            assert status(int(port), "/static/css/admin.css") == 200
        finally:
            server.send_signal(stop)
            _, complaints = server.communicate(timeout=60)
    assert server.returncode == 0
    assert "Traceback" not in complaints
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    assert not [file.name for file in folder.iterdir() if file.stat().st_mode & 0o077]


def test_help_writes_nothing(variables, folder):
    assert run(variables, "--help").returncode == 0
    assert run(variables, "serve", "--help").returncode == 0
    assert not folder.exists()


def test_an_unusable_data_folder_gets_a_plain_message(variables, folder):
    folder.write_text("a file")
    result = run(variables, "migrate")
    assert result.returncode == 1
    assert f"cannot create {folder}" in result.stderr
    assert "Traceback" not in result.stderr


def test_a_taken_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with pytest.raises(CommandError, match=f"Port {port} is already in use"):
            call_command("serve", port=port)


@pytest.mark.django_db(transaction=True)
def test_the_demo_is_never_loaded_over_real_records(plant, monkeypatch):
    monkeypatch.setattr(serve, "Server", lambda *args, **kwargs: pytest.fail("It served."))
    with pytest.raises(CommandError, match=r"(?i)empty|already|holds"):
        call_command("serve", demo=True, port=0)
    assert not Installation.is_demo()


@pytest.mark.parametrize(
    ("arguments", "given", "used"),
    [
        (["serve", "--demo"], "", str(console.DEFAULT_DATA_ROOT / "demo")),
        (["serve", "--demo"], "/srv/mine", "/srv/mine"),
        (["serve"], "", ""),
    ],
)
def test_only_the_demo_has_a_folder_of_its_own(monkeypatch, arguments, given, used):
    monkeypatch.setenv("FLAREREPORT_DATA_DIR", given)
    monkeypatch.setattr(sys, "argv", ["flarereport", *arguments])
    monkeypatch.setattr(console, "execute_from_command_line", lambda argv: None)
    console.main()
    assert os.environ["FLAREREPORT_DATA_DIR"] == used


def test_an_unlisted_host_name_is_explained(client):
    response = client.get("/admin/", headers={"host": "flares.example"})
    assert response.status_code == 400
    assert "FLAREREPORT_ALLOWED_HOSTS" in response.text


@pytest.mark.django_db(transaction=True)
def test_serving_on_every_address_tells_of_the_host_setting(monkeypatch, capsys, settings):
    def announce_only(listener, ready, is_demo):
        return SimpleNamespace(run=ready)

    settings.ALLOWED_HOSTS = []
    monkeypatch.setattr(serve, "bind", lambda host, port: socket.create_server(("127.0.0.1", 0)))
    monkeypatch.setattr(serve, "Server", announce_only)
    call_command("serve", host="0.0.0.0")
    printed = capsys.readouterr().out
    assert f"http://{socket.gethostname()}:" in printed
    assert "FLAREREPORT_ALLOWED_HOSTS" in printed
