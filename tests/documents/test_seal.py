import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.utils import timezone

from events.documents.pdf import render_pdf
from events.documents.seal import SealError, inspect, seal
from tests.documents.samples import APPROVED, LINES, example


@pytest.fixture(scope="module")
def pdf():
    return render_pdf(example(), LINES, **APPROVED)


@pytest.fixture(scope="module")
def sealed(pdf):
    return seal(pdf, reason="核准 第 1 版")


@pytest.fixture
def install(settings, tmp_path):
    """Put a company's PKCS#12 file in place, and return its certificate."""
    path = tmp_path / "company.p12"
    settings.SEAL_FILE, settings.SEAL_PASSWORD = str(path), "密碼"

    def install(key=None, starts_in=-10, ends_in=10):
        key = key or rsa.generate_private_key(65537, 2048)
        name = x509.Name.from_rfc4514_string("CN=範例石化")
        certificate = (
            x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
            .not_valid_before(datetime.now(UTC) + timedelta(days=starts_in))
            .not_valid_after(datetime.now(UTC) + timedelta(days=ends_in))
            .sign(key, hashes.SHA256())
        )
        locked = serialization.BestAvailableEncryption("密碼".encode())
        path.write_bytes(pkcs12.serialize_key_and_certificates(b"", key, certificate, None, locked))
        return certificate

    return install


def pdfsig(content, folder):
    (folder / "report.pdf").write_bytes(content)
    command = ["pdfsig", "-nocert", folder / "report.pdf"]
    return subprocess.run(command, capture_output=True, text=True).stdout


def with_one_byte_changed(content):
    place = content.index(b"stream\n") + 40
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


def test_pdfsig_accepts_the_seal_and_notices_one_changed_byte(sealed, tmp_path):
    verdict = pdfsig(sealed, tmp_path)
    assert "Signature is Valid" in verdict
    assert "Total document signed" in verdict
    assert "ETSI.CAdES.detached" in verdict
    assert "Digest Mismatch" in pdfsig(with_one_byte_changed(sealed), tmp_path)


def test_inspection_tells_intact_from_changed_and_appended(sealed):
    found = inspect(sealed)
    assert (found.intact, found.covers_whole_file, found.reason) == (True, True, "核准 第 1 版")
    assert not inspect(with_one_byte_changed(sealed)).intact
    assert not inspect(sealed + b"\n").covers_whole_file


def test_a_file_without_a_readable_seal_has_none(pdf, sealed):
    assert [inspect(file) for file in (pdf, b"", b"PK\x03\x04", sealed[:5000])] == [None] * 4


def test_the_installations_key_is_made_once_and_kept_private(pdf, sealed, settings):
    assert inspect(seal(pdf, reason="")).fingerprint == inspect(sealed).fingerprint
    assert (settings.DATA_DIR / "seal.pem").stat().st_mode & 0o077 == 0


def test_a_replaced_key_is_used_at_once_and_old_seals_still_verify(pdf, install, monkeypatch):
    first = install()
    old = seal(pdf, reason="")
    second = install()
    new = seal(pdf, reason="")
    monkeypatch.setattr(timezone, "now", lambda: datetime.now(UTC) + timedelta(days=99))
    for file, certificate in ((old, first), (new, second)):
        found = inspect(file)
        assert (found.intact, found.subject) == (True, "CN=範例石化")
        assert found.fingerprint == certificate.fingerprint(hashes.SHA256()).hex()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ends_in": -1}, "expired on"),
        ({"starts_in": 2}, "not valid until"),
        ({"key": ec.generate_private_key(ec.SECP256R1())}, "not an RSA key"),
    ],
)
def test_an_unusable_certificate_is_refused(pdf, install, options, message):
    install(**options)
    with pytest.raises(SealError, match=message):
        seal(pdf, reason="")


def test_a_wrong_password_is_named(pdf, install, settings):
    install()
    settings.SEAL_PASSWORD = "wrong"
    with pytest.raises(SealError, match="FLAREREPORT_SEAL_PASSWORD is wrong"):
        seal(pdf, reason="")


def test_a_missing_file_is_named(pdf, settings, tmp_path):
    settings.SEAL_FILE = str(tmp_path / "gone.p12")
    with pytest.raises(SealError, match=r"gone\.p12 cannot be read"):
        seal(pdf, reason="")


def test_a_damaged_key_is_not_replaced_silently(pdf, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    (tmp_path / "seal.pem").write_text("damaged")
    with pytest.raises(SealError, match="is damaged"):
        seal(pdf, reason="")
    assert (tmp_path / "seal.pem").read_text() == "damaged"
