import hashlib
import re
import socket
from datetime import UTC, datetime, timedelta

import pytest
from django.template.loader import render_to_string
from django.utils import timezone

from events.compliance import reminders
from events.documents import seal
from events.models import Notice
from flarereport.serving import checks
from plants.models import AuditEntry, Plant
from tests import factories
from tests.documents import sealing

WITHOUT = "without a trusted timestamp"


@pytest.fixture
def install(settings, tmp_path):
    def install(**options):
        settings.SEAL_FILE, settings.SEAL_PASSWORD = str(tmp_path / "a.p12"), sealing.PASSWORD
        return sealing.write_p12(tmp_path / "a.p12", **options)

    return install


def check():
    return "".join(each.msg for each in checks.check_seal() + checks.check_certificate())


def home(client, user):
    client.force_login(user)
    return client.get("/", follow=True).text


def test_administrators_are_warned_from_60_days_before_expiry(
    client, install, plant_admin, superuser, preparer, other_plant, monkeypatch
):
    start = datetime.now(UTC)
    install(ends_in=61)

    def told_after(days):
        monkeypatch.setattr(timezone, "now", lambda: start + timedelta(days=days))
        return sorted(n.user.username for n in reminders.raise_all() if n.key.startswith("seal:"))

    assert told_after(0) == []
    assert "expires on" not in check() + home(client, plant_admin)
    assert told_after(1) == ["plant-admin", "root"]
    assert "expires on" in check()
    assert "expires on" in home(client, plant_admin)
    assert "expires on" not in home(client, preparer)
    assert [len(told_after(days)) for days in (2, 31, 32, 54, 62)] == [0, 2, 0, 2, 2]
    assert "No report can get its final approval. The seal" in home(client, superuser)


def test_an_unfit_certificate_signs_nothing(install, plant, signers):
    install(critical=[sealing.ENCRYPTS])
    version = factories.sign(factories.sign(factories.submit(factories.draft(plant))))
    with pytest.raises(seal.SealError, match="non-repudiation"):
        factories.sign(version)
    assert version.snapshot.signatures.count() == 3


def test_every_certificate_ever_used_is_offered(client, approved, plant, install):
    own = seal.fingerprint(seal.current_certificate())
    company = seal.fingerprint(install(starts_in=0))
    factories.approve(factories.draft(plant, flare="A002"))

    def offered():
        links = re.findall(r'href="(/verify/seal-\w+\.cer)"', client.get("/verify/").text)
        links.append("/verify/seal.cer")
        return [hashlib.sha256(client.get(link).getvalue()).hexdigest() for link in links]

    renewed = seal.fingerprint(install())
    assert offered() == [renewed, company, own, renewed]
    install(ends_in=-1)
    assert offered() == [company, own, company]
    assert client.get(f"/verify/seal-{'0' * 64}.cer").status_code == 404


def test_an_approval_without_its_timestamp_stands_and_everyone_is_told(
    client, settings, plant, signers, plant_admin
):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        settings.TIMESTAMP_URL = f"http://127.0.0.1:{closed.getsockname()[1]}/"
        done = [factories.approve(factories.draft(plant, flare=f)) for f in ("A001", "A002")]
    assert [version.state for version in done] == ["approved"] * 2
    assert AuditEntry.objects.filter(note__contains=WITHOUT).count() == 2
    assert Notice.objects.filter(user=plant_admin, text_en__contains="timestamp").count() == 1
    assert "The timestamp service failed" in home(client, plant_admin)
    assert render_to_string("events/seal/of_batch.html", {"done": done}).count(WITHOUT) == 1

    with sealing.timestamp_service() as service:
        settings.TIMESTAMP_URL = service.url
        stamped = factories.approve(factories.correct(done[0], remarks="更正"))
    assert "The timestamp service failed" not in home(client, plant_admin)
    assert "Trusted timestamp" in client.get(stamped.get_absolute_url()).text
    assert f'warning">Approved and sealed {WITHOUT}' in client.get(done[1].get_absolute_url()).text


def test_the_plant_is_not_locked_while_the_service_is_asked(settings, plant, signers, monkeypatch):
    version = factories.sign(factories.sign(factories.submit(factories.draft(plant))))
    happened, lock = [], Plant.lock
    monkeypatch.setattr(Plant, "lock", lambda self: (happened.append("lock"), lock(self))[1])
    with sealing.timestamp_service() as service:
        settings.TIMESTAMP_URL = service.url
        service.when_asked = lambda: happened.append("ask")
        factories.sign(version)
    assert happened[:2] == ["ask", "lock"]
