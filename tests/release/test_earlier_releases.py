"""What each release stored still opens whole, and its work can be carried on."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.processes import Site, new_database
from tests.release.record import DESCRIBE, HERE, hashes

RELEASES = sorted(path.parent for path in HERE.glob("*/database.sql"))
CARRY_ON = """
from django.test import Client
from tests.factories import *
from events.documents import seal
client = Client(HTTP_HOST="localhost")
versions = Version.objects.filter(report__plant__control_no="E5600001")
sealed_by = seal.inspect(versions.get(report__serial=1).documents.get(kind="pdf").read())
assert f"/verify/seal-{sealed_by.fingerprint}.cer" in client.get("/verify/").text
assert client.post("/accounts/login/", {"username": "preparer", "password": PASSWORD}).url == "/"
for path in ("reports/1/", "reports/2/", "reports/3/v1/edit/", "days/2026-03-06/", "log/"):
    assert client.get("/plants/E5600001/" + path).status_code == 200, path
assert versions.get(report__serial=1).evidence.get().read() == b"trip"
assert sheet_of(versions.get(report__serial=3)).flow_nm3 == 9000
assert approve(versions.get(report__serial=2)).documents.count() == 2
for version in Version.objects.exclude(pk__in=versions):
    client.force_login(holder(version.report.plant, "preparer"))
    assert client.get(version.get_absolute_url()).status_code == 200, version
    if version.state == "review":
        assert sheet_of(approve(version)).flares == ["A003", "A004"]
"""
STILL_OPENS = """
from django.test import Client
client = Client(HTTP_HOST="localhost")
bearer = {{"Authorization": "Bearer {token}"}}
assert client.get("/api/v1/plants/E5600001/reports", headers=bearer).json()["count"] == 3
assert "E5600001-0001" in client.get("/verify/{code}/").text
"""


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


def assert_whole(site, release, exported):
    assert "Everything is intact." in site.run("verify")
    site.run("export", "--out", exported)
    assert hashes(exported) == json.loads((release / "issued.json").read_text())
    ledger = json.loads(site.run("ledger", "--plant", "E5600001", "--year", "2026", "--json"))
    # A001 has an hour's past event and two reports of two hours. A002 has an hour of readings.
    assert ledger["plant_days"] == 4
    assert ledger["flares"] == {"A001": {"hours": 5, "days": 3}, "A002": {"hours": 1, "days": 1}}
    if (described := release / "described.json").exists():
        assert json.loads(site.python(DESCRIBE)) == json.loads(described.read_text())
    if (held := release / "held.json").exists():
        site.python(STILL_OPENS.format(**json.loads(held.read_text())))
    site.python(CARRY_ON)


def test_its_database_migrates_verifies_and_exports(release, tmp_path):
    with closing(sqlite3.connect(tmp_path / "flarereport.sqlite3")) as database:
        database.executescript((release / "database.sql").read_text(encoding="utf-8"))
    site = Site(tmp_path)
    site.run("migrate")
    assert_whole(site, release, tmp_path / "exported")


def test_its_backup_restores_and_its_workbook_reads_back(release, tmp_path):
    with new_database() as database:
        site = Site(tmp_path / "data", **database)
        site.run("restore", release / "backup.zip")
        assert_whole(site, release, tmp_path / "exported")
        (workbook,) = (tmp_path / "exported").glob("E5600001*.xlsx")
        assert "E5600001-0001" in site.run("import_reports", workbook, "--dry-run")


def test_readings_kept_under_flares_move_to_meters_whole(tmp_path):
    with new_database() as database:
        Site(tmp_path, **database).python("from tests.release.old_readings import check; check()")
