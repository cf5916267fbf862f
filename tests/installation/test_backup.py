import errno
import json
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django_otp.plugins.otp_totp.models import TOTPDevice

from events.audit import immutable
from flarereport import schema
from flarereport.backup import tables
from plants.models import AuditEntry, Plant, User
from tests.factories import make_plant

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def folder(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"
    settings.DATA_DIR.mkdir()
    settings.SECRET_KEY = "the key that was in use"
    (settings.DATA_DIR / "seal.pem").write_text("the old seal")
    return settings.DATA_DIR


@pytest.fixture
def file(tmp_path):
    return tmp_path / "backup.zip"


@pytest.fixture
def saved(plant, file):
    call_command("backup", file)
    return file


def empty_the_database():
    call_command("flush", interactive=False)


def members(file):
    with ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(file, name, change):
    contents = members(file)
    contents[name] = change(contents[name])
    with ZipFile(file, "w") as archive:
        for member, content in contents.items():
            archive.writestr(member, content)


def test_others_can_write_meanwhile_and_the_backup_is_of_one_moment(plant, file, monkeypatch):
    dump, written = tables.dump, []

    def write():
        try:
            return make_plant(f"X{len(written):07}", "Added meanwhile")
        finally:
            connection.close()

    def dump_after_a_write(model):
        if model._meta.app_label == "plants":
            with ThreadPoolExecutor(1) as elsewhere:
                written.append(elsewhere.submit(write).result())
        return dump(model)

    entries = AuditEntry.objects.count()
    monkeypatch.setattr(tables, "dump", dump_after_a_write)
    call_command("backup", file)
    assert Plant.objects.count() == 1 + len(written) > 5
    empty_the_database()
    call_command("restore", file)
    assert (Plant.objects.get(), AuditEntry.objects.count()) == (plant, entries)


def test_a_file_is_replaced_only_on_request_and_only_if_it_is_a_backup(saved, folder):
    first = saved.read_bytes()
    with pytest.raises(CommandError, match="already exists"):
        call_command("backup", saved)
    assert saved.read_bytes() == first
    call_command("backup", saved, replace=True)
    assert saved.read_bytes() != first
    with pytest.raises(CommandError, match="not a backup"):
        call_command("backup", folder / "seal.pem", replace=True)


def test_a_full_disk_leaves_no_file(file, folder, monkeypatch):
    def fail(model):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tables, "dump", fail)
    with pytest.raises(CommandError, match="space"):
        call_command("backup", file)
    assert list(file.parent.iterdir()) == [folder]


def test_a_database_with_data_is_refused(saved, folder):
    with pytest.raises(CommandError, match="already holds data"):
        call_command("restore", saved)
    assert Plant.objects.count() == 1
    assert [key.name for key in folder.iterdir()] == ["seal.pem"]


def test_damage_is_refused(saved):
    empty_the_database()
    whole = saved.read_bytes()
    start = whole.index(b"tables/plants_auditentry.jsonl") + 100
    for damaged in (b"", b"text", whole[:-30], whole[:start] + bytes(8) + whole[start + 8 :]):
        saved.write_bytes(damaged)
        with pytest.raises(CommandError, match="damaged"):
            call_command("restore", saved)
    saved.write_bytes(whole)
    rewrite(saved, "tables/plants_flare.jsonl", lambda rows: rows.replace(b"A001", b"B001"))
    with pytest.raises(CommandError, match=r"damaged.*plants_flare"):
        call_command("restore", saved)
    assert not Plant.objects.exists()


@pytest.mark.parametrize("newer", [{"format": 2}, {"migrations": [["events", "9999_future"]]}])
def test_a_newer_release_is_named(saved, newer):
    changes = newer | {"release": "99.0"}
    rewrite(saved, "manifest.json", lambda text: json.dumps(json.loads(text) | changes))
    with pytest.raises(CommandError, match=r"newer flarereport \(release 99.0\)"):
        call_command("restore", saved)


def test_a_backup_from_before_some_migrations_is_brought_forward(preparer, file):
    current = schema.applied()
    device = TOTPDevice.objects.create(user=preparer)
    try:
        call_command("migrate", "otp_totp", "0001", verbosity=0)
        call_command("migrate", "events", "zero", verbosity=0)
        call_command("backup", file)
    finally:
        schema.migrate()
    assert "tables/events_report.jsonl" not in members(file)
    empty_the_database()
    call_command("restore", file)
    assert User.objects.get().totpdevice_set.get().key == device.key
    assert schema.applied() == current
    assert immutable.unprotected_tables(connection) == []


def test_a_key_in_the_way_is_kept(saved, folder, capsys):
    empty_the_database()
    (folder / "seal.pem").write_text("another seal")
    call_command("restore", saved)
    (kept,) = folder.glob("seal.pem.before-*")
    assert (kept.read_text(), (folder / "seal.pem").read_text()) == ("another seal", "the old seal")
    assert (folder / "secret.key").read_text() == "the key that was in use"
    assert str(kept) in capsys.readouterr().out


def test_a_failure_at_the_last_step_undoes_rows_and_keys(saved, folder):
    empty_the_database()
    (folder / "secret.key").write_text("another key")
    (folder / "seal.pem").unlink()
    (folder / "seal.pem").mkdir()
    with pytest.raises(CommandError, match=r"seal\.pem"):
        call_command("restore", saved)
    assert not Plant.objects.exists()
    assert [key.read_text() for key in folder.glob("secret.key*")] == ["another key"]


def test_the_companys_seal_travels_without_its_password(settings, file, folder, capsys):
    company = file.with_name("company.p12")
    company.write_bytes(b"encrypted")
    settings.SEAL_FILE, settings.SEAL_PASSWORD = str(company), "open sesame"
    call_command("backup", file)
    assert b"open sesame" not in b"".join(members(file).values())
    settings.SEAL_FILE = ""
    call_command("restore", file)
    assert (folder / "company-seal.p12").read_bytes() == b"encrypted"
    assert "set FLAREREPORT_SEAL_FILE" in capsys.readouterr().out
