"""Certificates, a timestamp service, and pyHanko's own verdict on a sealed file."""

import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO

from asn1crypto import keys, tsp
from asn1crypto.x509 import Certificate
from certomancer.services import TimeStamper
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from events.models import Document, SealCertificate, Sealing
from events.signoff.issuing import Issue

SIGNS = x509.KeyUsage(True, True, *[False] * 7)
ENCRYPTS = x509.KeyUsage(False, False, True, True, *[False] * 5)
ISSUES = x509.KeyUsage(*[False] * 5, True, True, False, False)
PASSWORD = "密碼"


def token_issue(snapshot, signatures):
    """In place of issuing.render, for tests that never open a document."""
    files = {kind: f"{kind} {snapshot.sha256}".encode() for kind in Document.Kind}
    return Issue(files, SealCertificate(fingerprint="none", content=b""), Sealing())


@cache
def rsa_key(name, bits=2048):
    return rsa.generate_private_key(65537, bits)


def certify(key, name="範例石化", *, by=None, starts_in=-10, ends_in=100, critical=(SIGNS,)):
    """`by` is the issuer's key and certificate."""
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    signer, issuer = (by[0], by[1].subject) if by else (key, subject)
    builder = (
        x509.CertificateBuilder(issuer, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(datetime.now(UTC) + timedelta(days=starts_in))
        .not_valid_after(datetime.now(UTC) + timedelta(days=ends_in))
    )
    for extension in critical:
        builder = builder.add_extension(extension, critical=True)
    return builder.sign(signer, hashes.SHA256())


def authority(bits=2048, **options):
    key = rsa_key("authority", bits)
    critical = (ISSUES, x509.BasicConstraints(True, None))
    return key, certify(key, "範例憑證中心", critical=critical, **options)


def write_p12(path, key=None, **options):
    key = key or rsa_key("company")
    certificate = certify(key, **options)
    issuers = [options["by"][1]] if "by" in options else None
    locked = serialization.BestAvailableEncryption(PASSWORD.encode())
    path.write_bytes(pkcs12.serialize_key_and_certificates(b"", key, certificate, issuers, locked))
    return certificate


def asn1(certificate):
    return Certificate.load(certificate.public_bytes(Encoding.DER))


def pyhanko_status(content, *trusted):
    signature = PdfFileReader(BytesIO(content)).embedded_signatures[0]
    return validate_pdf_signature(signature, ValidationContext(list(map(asn1, trusted))))


class TimestampService(ThreadingHTTPServer):
    """certomancer's RFC 3161 service. `mood` makes it misbehave."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Answer)
        key = rsa_key("time")
        stamps = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])
        self.certificate = certify(key, "範例時戳", critical=(SIGNS, stamps))
        private = key.private_bytes(
            Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        self.stamper = TimeStamper(asn1(self.certificate), keys.PrivateKeyInfo.load(private))
        self.url = f"http://127.0.0.1:{self.server_port}/"
        self.mood, self.asked, self.over = "well", 0, threading.Event()
        self.when_asked = lambda: None


class _Answer(BaseHTTPRequestHandler):
    def do_POST(self):
        service = self.server
        service.asked += 1
        service.when_asked()
        request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
        if service.mood == "silent":
            service.over.wait(30)
            return
        if service.mood == "stamps something else":
            request["message_imprint"]["hashed_message"] = bytes(32)
        body = service.stamper.request_tsa_response(request).dump(force=True)
        if service.mood == "bad signature":
            body = body[:-1] + bytes([body[-1] ^ 1])
        if service.mood == "rubbish":
            body = b"<html>Please sign in</html>"
        self.send_response(503 if service.mood == "503" else 200)
        self.send_header("Content-Type", "application/timestamp-reply")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass


@contextmanager
def timestamp_service():
    with TimestampService() as service:
        threading.Thread(target=service.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield service
        finally:
            service.over.set()
            service.shutdown()
