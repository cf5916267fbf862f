import hashlib
from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from cryptography import x509
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection, transaction

from events.audit import immutable
from events.audit.integrity import check_store
from events.documents import seal
from events.models import Blob, Document, Report, Signature, Snapshot, Version
from events.views import verify as page
from tests import factories


def issued(version, kind="pdf"):
    return version.documents.get(kind=kind).read()


def upload(client, content):
    return client.post("/verify/", {"file": SimpleUploadedFile("held.pdf", content)})


def verify(*arguments):
    output = StringIO()
    call_command("verify", *arguments, stdout=output)
    return output.getvalue()


def problems():
    return "\n".join(check_store().problems)


def test_a_stranger_learns_the_standing_of_their_file_and_no_more(client, approved):
    def verdicts(version):
        return {upload(client, d.read()).context["verdict"] for d in version.documents.all()}

    correction = factories.correct(approved, flow_reading=Decimal(50000))
    assert verdicts(approved) == {"current"}
    correction = factories.approve(correction)
    assert (verdicts(approved), verdicts(correction)) == ({"superseded"}, {"current"})
    text = upload(client, issued(approved)).text
    assert "Genuine but superseded" in text
    for secret in ("v2", "流量誤植", "50,000", "測試一廠", "E5600001"):
        assert secret not in text.partition("<main")[2]
    notice = factories.approve(factories.void(correction))
    assert verdicts(approved) == verdicts(correction) == {"voided"}
    assert verdicts(notice) == {"voiding-notice"}
    assert "Everything is intact" in verify()


def test_altered_files_and_evidence_are_unknown_and_not_kept(client, approved):
    blobs = Blob.objects.count()
    for content in (issued(approved) + b"\n", b"methane 22", b"", b"x" * 3_000_000):
        context = upload(client, content).context
        assert context["verdict"] == "unknown"
        assert context["sha256"] == hashlib.sha256(content).hexdigest()
    assert Blob.objects.count() == blobs


def test_a_missing_or_oversized_upload_is_explained(client, db, monkeypatch):
    monkeypatch.setattr(page, "LARGEST_MB", 1)
    assert "larger than 1 MB" in upload(client, b"x" * (2**20 + 1)).text
    assert "Choose a file" in client.post("/verify/").text


def test_anyone_can_get_the_certificate_that_sealed_a_pdf(client, approved):
    content = client.get("/verify/seal.cer").getvalue()
    assert "flarereport seal" in x509.load_der_x509_certificate(content).subject.rfc4514_string()
    assert hashlib.sha256(content).hexdigest() == seal.inspect(issued(approved)).fingerprint
    assert 'href="/verify/"' in client.get("/accounts/login/").text


def test_the_command_fails_only_for_a_file_that_was_not_issued(approved, tmp_path):
    path = tmp_path / "report.xlsx"
    path.write_bytes(issued(approved, "xlsx"))
    assert "current version" in verify(path)
    factories.approve(factories.correct(approved, remarks="更正"))
    assert "superseded" in verify(path)
    path.write_bytes(issued(approved, "xlsx")[:-1])
    with pytest.raises(CommandError, match="Not issued"):
        verify(path)
    with pytest.raises(CommandError, match="no such file"):
        verify(tmp_path / "absent.pdf")


def test_old_documents_verify_after_the_certificate_is_replaced(
    client, approved, plant, settings, tmp_path
):
    old = seal.inspect(issued(approved)).fingerprint
    settings.DATA_DIR = tmp_path
    new = seal.inspect(issued(factories.approve(factories.draft(plant, flare="A002")))).fingerprint
    lines = verify().splitlines()
    assert "NOT the certificate in use" in lines[lines.index(f"  SHA-256 {old}") + 1]
    assert "The certificate in use now" in lines[lines.index(f"  SHA-256 {new}") + 1]
    assert lines[-1] == "Everything is intact."
    assert upload(client, issued(approved)).context["verdict"] == "current"


def test_ordinary_changes_raise_no_alarm(approved, plant):
    factories.sign(factories.submit(factories.draft(plant, flare="A002", meter="mass")))
    factories.draft(plant, date(2026, 3, 1))
    plant.name, plant.control_no = "改名廠", "E5600009"
    plant.save()
    assert problems() == ""


def erase(rows):
    rows._raw_delete("default")


def overwrite(file):
    Blob.objects.filter(pk=file.blob_id).update(content=b"forged")


def rename_signer_and_rehash(version):
    signature = Signature.objects.get(role="manager")
    signature.name = "別人"
    signature.sha256 = signature.digest()
    signature.save()


def rewrite_snapshot_and_rehash(version):
    snapshot = version.snapshot
    snapshot.content = snapshot.content.replace("歲修後開車", "別的原因")
    snapshot.sha256 = hashlib.sha256(snapshot.content.encode()).hexdigest()
    snapshot.save()
    for signature in snapshot.signatures.all():
        signature.sheet_sha256 = snapshot.sha256
        signature.sha256 = signature.digest()
        signature.save()


def swap(kind, version):
    Document.objects.filter(kind=kind).update(blob=Blob.store(issued(version, kind) + b"\n%"))


DAMAGE = [
    (lambda v: overwrite(v.documents.get(kind="pdf")), "2026-03-04.pdf was altered"),
    (lambda v: overwrite(v.evidence.get()), "lab.txt was altered"),
    (lambda v: erase(Blob.objects.filter(pk=v.evidence.get().blob_id)), "lab.txt is missing"),
    (lambda v: erase(Document.objects.filter(kind="xlsx")), "Excel document is missing"),
    (lambda v: Snapshot.objects.update(content="{"), "cannot be read"),
    (lambda v: erase(Snapshot.objects.all()), "snapshot is missing"),
    (lambda v: Signature.objects.filter(role="manager").update(name="別人"), "別人” was altered"),
    (lambda v: erase(Signature.objects.filter(role="manager")), "Plant manager line is missing"),
    (rename_signer_and_rehash, "differ from what was sealed"),
    (rewrite_snapshot_and_rehash, "differ from what was sealed"),
    (lambda v: swap("xlsx", v), "differ from what was sealed"),
    (lambda v: swap("pdf", v), "is broken or missing"),
    (lambda v: Report.objects.update(day=date(2026, 3, 5)), "signed: day"),
    (lambda v: Version.objects.update(periods=[[480, 540]]), "signed: periods"),
    (lambda v: Version.objects.update(flow_reading=0), "signed: flow_reading"),
    (lambda v: Version.objects.update(voc_kg=1), "signed: voc_kg"),
    (lambda v: v.report.flare_days.update(claimed=False), "signed: flares"),
    (lambda v: Version.objects.update(state="cancelled"), "disagrees with its documents"),
]


def test_each_kind_of_damage_is_named(approved):
    for damage, expected in DAMAGE:
        with transaction.atomic():
            immutable.unprotect(connection)
            damage(factories.fresh(approved))
            found = [line for line in check_store().problems if line.startswith("E5600001-0001 v1")]
            assert expected in "\n".join(found)
            transaction.set_rollback(True)


def test_the_command_fails_when_the_triggers_are_gone(db):
    immutable.unprotect(connection)
    assert "events_signature are missing" in problems()
    with pytest.raises(CommandError, match="Problems found: 6"):
        verify()
