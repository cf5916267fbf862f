import subprocess
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from django.utils import timezone
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.fields import MDPPerm

from events.documents import certificates, timestamps
from events.documents.pdf import render_pdf
from events.documents.seal import SealError, current_certificate, inspect, seal
from tests.documents import sealing
from tests.documents.samples import APPROVED, LINES, example
from tests.documents.sealing import authority, pyhanko_status, rsa_key

pytestmark = pytest.mark.typeset
ONLY_DIGITAL_SIGNATURE = x509.KeyUsage(True, *[False] * 8)
UNKNOWN_EXTENSION = x509.UnrecognizedExtension(x509.ObjectIdentifier("2.999.1"), b"\x05\x00")


@pytest.fixture(scope="module")
def pdf():
    return render_pdf(example(), LINES, **APPROVED)


@pytest.fixture(scope="module")
def sealed(pdf):
    return seal(pdf, reason="核准 第 1 版", place=pdf.seal_mark).content


@pytest.fixture
def install(settings, tmp_path):
    """Put a company's PKCS#12 file in place, and return its certificate."""
    path = tmp_path / "company.p12"
    settings.SEAL_FILE, settings.SEAL_PASSWORD = str(path), sealing.PASSWORD
    return lambda **options: sealing.write_p12(path, **options)


@pytest.fixture
def service(settings, monkeypatch):
    monkeypatch.setattr(timestamps.Service, "resting_until", {})
    with sealing.timestamp_service() as service:
        settings.TIMESTAMP_URL = service.url
        yield service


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
    assert inspect(seal(pdf, reason="").content).fingerprint == inspect(sealed).fingerprint
    assert (settings.DATA_DIR / "seal.pem").stat().st_mode & 0o077 == 0


def test_a_replaced_key_is_used_at_once_and_old_seals_still_verify(pdf, install, monkeypatch):
    first = install(critical=[])
    old = seal(pdf, reason="").content
    second = install()
    new = seal(pdf, reason="").content
    monkeypatch.setattr(timezone, "now", lambda: datetime.now(UTC) + timedelta(days=999))
    for file, certificate in ((old, first), (new, second)):
        found = inspect(file)
        assert (found.intact, found.subject) == (True, "CN=範例石化")
        assert found.fingerprint == certificate.fingerprint(hashes.SHA256()).hex()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ends_in": -1}, "expired on"),
        ({"starts_in": 2}, "not valid until"),
        ({"critical": [sealing.ENCRYPTS]}, "non-repudiation"),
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


def test_the_seal_certifies_the_file_and_lies_on_the_covers_mark(pdf, sealed):
    status = pyhanko_status(sealed, current_certificate())
    assert status.bottom_line
    reader = PdfFileReader(BytesIO(sealed))
    (signature,) = reader.embedded_signatures
    assert signature.docmdp_level == MDPPerm.NO_CHANGES
    assert reader.root["/Perms"]["/DocMDP"] == signature.sig_object
    widget = signature.sig_field
    assert list(widget["/Rect"]) == pytest.approx(pdf.seal_mark.box, abs=0.5)
    assert widget["/P"] == reader.find_page_for_modification(0)[0].get_object()
    assert "/N" in widget["/AP"]


def with_a_comment(content):
    writer = IncrementalPdfFileWriter(BytesIO(content))
    comment = {
        "/Type": generic.NameObject("/Annot"),
        "/Subtype": generic.NameObject("/FreeText"),
        "/Rect": generic.ArrayObject(map(generic.NumberObject, (50, 50, 200, 80))),
        "/Contents": generic.TextStringObject("VOCs 0.00"),
    }
    annotation = generic.DictionaryObject({generic.NameObject(k): v for k, v in comment.items()})
    writer.register_annotation(
        writer.find_page_for_modification(0)[0], writer.add_object(annotation)
    )
    writer.write(output := BytesIO())
    return output.getvalue()


def test_an_added_comment_is_flagged(sealed, tmp_path):
    commented = with_a_comment(sealed)
    status = pyhanko_status(commented, current_certificate())
    assert (status.intact, status.docmdp_ok, status.bottom_line) == (True, False, False)
    assert "Not total document signed" in pdfsig(commented, tmp_path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (lambda: {"by": authority(), "critical": [sealing.ENCRYPTS]}, "non-repudiation"),
        (lambda: {"by": authority(), "critical": []}, "non-repudiation"),
        (lambda: {"by": authority(), "critical": [ONLY_DIGITAL_SIGNATURE]}, "non-repudiation"),
        (lambda: {"by": authority(), "key": rsa_key("short", 1024)}, "CN=範例石化 has 1024 bits"),
        (lambda: {"by": authority(1024)}, "CN=範例憑證中心 has 1024 bits"),
        (
            lambda: {"by": authority(), "critical": [sealing.SIGNS, UNKNOWN_EXTENSION]},
            "unknown critical extension 2.999.1",
        ),
    ],
)
def test_what_pyhanko_would_reject_is_refused_first(pdf, install, monkeypatch, options, message):
    options = options()
    install(**options)
    with pytest.raises(SealError, match=message):
        seal(pdf, reason="")
    monkeypatch.setattr(certificates, "flaws", lambda chain: iter([]))
    root = options["by"][1]
    assert not pyhanko_status(seal(pdf, reason="").content, root).bottom_line


def test_a_certificate_signed_with_sha1_is_refused():
    issuer = authority()
    weak = sealing.asn1(sealing.certify(rsa_key("company"), by=issuer))
    weak["signature_algorithm"] = weak["tbs_certificate"]["signature"] = {"algorithm": "sha1_rsa"}
    chain = [x509.load_der_x509_certificate(weak.dump(force=True)), issuer[1]]
    assert list(map(str, certificates.flaws(chain))) == ["CN=範例石化 was signed with SHA1"]


def test_a_companys_certificate_is_valid_for_as_long_as_its_issuers(pdf, install):
    issuer = authority()
    install(by=issuer)
    assert pyhanko_status(seal(pdf, reason="").content, issuer[1]).bottom_line
    install(by=authority(ends_in=-1))
    with pytest.raises(SealError, match="expired on"):
        seal(pdf, reason="")


def test_a_timestamp_takes_one_request_and_validates(pdf, service, tmp_path):
    result = seal(pdf, reason="", place=pdf.seal_mark)
    status = pyhanko_status(result.content, result.certificate, service.certificate)
    stamp = status.timestamp_validity
    assert (status.bottom_line, stamp.trusted, service.asked) == (True, True, 1)
    assert (result.stamped_at, result.missed_timestamp) == (stamp.timestamp, False)
    assert "Signature is Valid" in pdfsig(result.content, tmp_path)


@pytest.mark.parametrize("mood", ["503", "rubbish", "stamps something else", "bad signature"])
def test_a_bad_answer_leaves_a_valid_seal_and_is_not_hidden(pdf, service, mood, caplog):
    service.mood = mood
    result = seal(pdf, reason="")
    status = pyhanko_status(result.content, result.certificate)
    assert (status.bottom_line, status.timestamp_validity) == (True, None)
    assert (result.stamped_at, result.missed_timestamp) == (None, True)
    assert "No timestamp" in caplog.text


def test_a_silent_service_is_waited_for_once_and_asked_again_later(pdf, service, monkeypatch):
    service.mood = "silent"
    with monkeypatch.context() as patch:
        patch.setattr(timestamps, "TIMEOUT_SECONDS", 0.5)
        assert [seal(pdf, reason="").missed_timestamp for _ in range(3)] == [True] * 3
    assert service.asked == 1
    service.mood = "well"
    timestamps.Service.resting_until[service.url] -= timestamps.REST_SECONDS
    assert seal(pdf, reason="").stamped_at
