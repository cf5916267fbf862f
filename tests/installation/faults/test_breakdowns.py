"""After each fault: nothing is half done, the message is clear, and the retry works."""

import os
import signal
from datetime import date, timedelta

import pytest
import requests

from tests.factories import PASSWORD
from tests.installation.faults.people import at_once, first_choice, signed_in, text

APPROVED = "Approved. The sealed PDF"
NO_DATABASE = "The database is not answering"
# The last write of an approval. The signature and both documents have been written by then.
NOTICE = 'INSERT INTO "events_notice"'


def last_signer(site, trial):
    person = signed_in(site, trial, "executive")
    return person, person.open("reports/1/")


def test_a_worker_killed_in_an_approval_leaves_nothing(site):
    person, page = last_signer(site, "killed")
    before = site.counts()
    with site.held_after(NOTICE, lambda: person.sign(page)) as (worker, answer):
        os.kill(worker, signal.SIGKILL)
    assert isinstance(answer.exception(), requests.ConnectionError)
    assert site.counts() == before
    assert APPROVED in text(person.sign(page))
    site.verify()


def test_a_worker_killed_in_an_import_leaves_nothing(site):
    days = [date(2025, 1, 1) + timedelta(n) for n in range(50)]
    rows = ["燃燒塔編號,開始時間,結束時間", *(f"A001,{day} 8:00,{day} 9:00" for day in days)]
    person = signed_in(site, "import", "preparer")
    files = {"files": ("past.csv", "\n".join(rows).encode())}
    preview = person.send(person.open("imports/history/"), "files", files=files)

    def confirm():
        return person.send(preview, "confirm", confirm=first_choice(preview, "confirm"))

    before = site.counts()
    with site.held_after('INSERT INTO "events_pastevent"', confirm) as (worker, answer):
        os.kill(worker, signal.SIGKILL)
    assert isinstance(answer.exception(), requests.RequestException)
    assert site.counts() == before
    confirm()
    assert site.counts()["events_pastevent"] == before["events_pastevent"] + 50


def test_an_outage_is_explained_and_what_was_typed_can_be_sent_again(site):
    person = signed_in(site, "outage", "preparer")
    form = person.open("reports/new/")
    at_once(lambda _: person.open("reports/"), range(20))  # Leaves connections to go stale
    typed = {"first_day": "115/5/6", "start": "8:05", "stacks": first_choice(form, "stacks")}
    with site.database_away():
        failed = person.send(form, "first_day", end="9:00", **typed)
        person.browser.cookies["django_language"] = "zh-hant"
        chinese = person.open("reports/")
    assert (failed.status_code, chinese.status_code) == (503, 503)
    assert NO_DATABASE in text(failed)
    assert "資料庫沒有回應" in text(chinese)
    assert site.logged("Traceback", "OperationalError")

    pages = at_once(lambda _: person.open("reports/"), range(20))
    assert {page.status_code for page in pages} == {200}
    assert person.send(failed, "first_day").url.endswith("/reports/2/v1/edit/")


def test_losing_the_database_in_a_batch_leaves_nothing(site):
    person = signed_in(site, "outage", "executive")
    page = person.open("reports/sign/")

    def sign_all():
        return person.send(page, "chosen", chosen=first_choice(page, "chosen"), password=PASSWORD)

    before = site.counts()
    if site.cluster:
        with site.held_after(NOTICE, sign_all) as (_worker, answer), site.database_away():
            pass
        failed = answer.result()
    else:  # SQLite has no server to lose in the middle of a transaction.
        with site.database_away():
            failed = sign_all()
    assert NO_DATABASE in text(failed)
    assert PASSWORD not in failed.text
    assert site.counts() == before
    asked_again = person.send(failed, "chosen")
    assert "Went through (1)" in text(person.send(asked_again, "chosen", password=PASSWORD))
    site.verify()


def test_a_full_disk_is_named(site):
    person, page = last_signer(site, "disk")
    if site.cluster:
        site.query("VACUUM FULL events_blob")  # Earlier trials left room in its file.
    before = site.counts()
    with site.disk_full():
        failed = person.sign(page)
    assert failed.status_code == 503
    # Under a file size limit PostgreSQL cannot write its log, and just drops the connection.
    is_told = site.disk.is_mount() or not site.cluster
    assert ("disk is full" if is_told else NO_DATABASE) in text(failed)
    assert PASSWORD not in failed.text
    assert site.counts() == before
    assert APPROVED in text(person.sign(person.send(failed, "shown")))
    site.verify()


@pytest.fixture
def key(site):
    """The seal's file, once it has sealed something. It is put back afterwards."""
    person, page = last_signer(site, "first")
    if 'name="shown"' in page.text:
        person.sign(page)
    path = site.data / "seal.pem"
    content = path.read_bytes()
    yield path
    path.write_bytes(content)


def test_an_unusable_seal_key_signs_nothing(site, key):
    person, page = last_signer(site, "seal")
    before, content = site.counts(), key.read_bytes()
    key.unlink()
    key.mkdir()  # Unreadable even to root
    unreadable = text(person.sign(page))
    key.rmdir()
    key.write_bytes(content[:900])
    damaged = text(person.sign(page))
    assert "Nothing was signed" in unreadable
    assert "cannot be read" in unreadable
    assert "is damaged" in damaged
    assert site.logged("could not be sealed", "Traceback")
    assert site.counts() == before

    key.write_bytes(content)
    assert APPROVED in text(person.sign(page))
    assert "not the one in place" not in site.log


def test_a_lost_seal_key_is_not_replaced_without_warning(site, key):
    person, page = last_signer(site, "lost")
    key.unlink()
    assert "restore it from a backup" in site.run("check").stderr
    assert not key.exists()
    assert APPROVED in text(person.sign(page))
    assert site.logged("not the one in place")
    site.verify()
