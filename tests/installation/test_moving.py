"""Back up on SQLite, and restore on SQLite or PostgreSQL, whichever the suite is running on."""

import json
import stat

import pytest

from tests.databases import migrated_sqlite
from tests.processes import STAFFED_PLANT, Site, new_database

SEED = STAFFED_PLANT
SEED += """
from axes.models import AccessLog
from django_otp.plugins.otp_totp.models import TOTPDevice
from plants.models import Installation
Installation.objects.create(demo=True)
TOTPDevice.objects.create(user=holder(plant, "manager"))
AccessLog.objects.create(username="stamped on creation", ip_address="2001:db8::1")
approve(draft(plant, cause='𠮷 "引號"\\n\\\\N %s', flow_reading=Decimal("48000.12")))
Flare.objects.create(plant=plant, code="GONE").delete()
"""
# Through the ORM, and none of the code under test.
EVERY_VALUE = """
import hashlib, json
from django.apps import apps
def plain(value):
    return hashlib.sha256(value).hexdigest() if isinstance(value, bytes) else str(value)
models = apps.get_models(include_auto_created=True)
rows = {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in models}
print(json.dumps(rows, default=plain))
"""
CARRY_ON = """
from django.core.management import call_command
from django.db import connection
from django.test import Client
from events.audit import immutable
from tests.factories import *
typed = {"username": "preparer", "password": PASSWORD}
assert Client(HTTP_HOST="localhost").post("/accounts/login/", typed).status_code == 302
plant = Plant.objects.get()
assert Flare.objects.create(plant=plant, code="NEW").pk == 4  # 3 was given out and deleted.
assert approve(draft(plant, DAY + timedelta(1))).documents.count() == 2
assert immutable.unprotected_tables(connection) == []
call_command("verify")
"""


@pytest.fixture
def target(tmp_path):
    with new_database() as database:
        yield Site(tmp_path / "new", **database)


def test_an_installation_moves_whole_and_carries_on(tmp_path, target):
    source, file = Site(tmp_path / "old"), tmp_path / "backup.zip"
    migrated_sqlite(source.folder)
    before = json.loads(source.python(SEED + EVERY_VALUE))
    source.run("backup", file)
    target.run("restore", file)
    after, *verdict = target.python(EVERY_VALUE + CARRY_ON).splitlines()

    assert len(before["events.Blob"]) == 2
    assert json.loads(after) == before
    assert verdict[-1] == "Everything is intact."
    assert "NOT the certificate" not in "".join(verdict)
    for key in ("secret.key", "seal.pem"):
        assert (target.folder / key).read_bytes() == (source.folder / key).read_bytes()
    for private in (file, *target.folder.iterdir()):
        assert stat.S_IMODE(private.stat().st_mode) == 0o600
