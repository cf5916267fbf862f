"""The seal: a PAdES signature by the installation's certificate, or by the company's."""

import logging
import os
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.conf import settings
from django.utils import timezone

from events.documents import certificates
from events.documents.lazy import on_first_use
from events.documents.printed import Place
from events.rules.messages import BadInput, Message
from plants.keys import read_or_create

if TYPE_CHECKING:
    from events.documents import pades
else:
    pades = on_first_use("events.documents.pades")

logger = logging.getLogger(__name__)

OWN_FILE = "seal.pem"
OWN_LIFETIME = timedelta(days=30 * 365)
WARNING_DAYS = (60, 30, 7)  # Before the certificate expires


class SealError(BadInput):
    """The seal's key cannot be used. The message says why."""


class OutOfDate(SealError):
    """The certificate has expired, or is not valid yet."""


class Unfit(SealError):
    """The key could sign, but validators would reject what it signed."""


@dataclass(frozen=True)
class SealKey:
    key: rsa.RSAPrivateKey
    certificate: x509.Certificate
    issuers: tuple[x509.Certificate, ...]

    @property
    def chain(self) -> list[x509.Certificate]:
        return certificates.chain(self.certificate, self.issuers)

    @property
    def end(self) -> datetime:
        """A certificate is of no use once its issuer's has expired."""
        return min(link.not_valid_after_utc for link in self.chain)

    @property
    def days_left(self) -> int:
        return (timezone.localdate(self.end) - timezone.localdate()).days

    def expiry_warning(self) -> Message | None:
        if self.days_left > max(WARNING_DAYS):
            return None
        return Message(
            "The seal certificate expires on %(day)s. Replace it before then, or no report can "
            "get its final approval.",
            day=timezone.localdate(self.end),
        )


@dataclass(frozen=True)
class Sealed:
    content: bytes
    certificate: x509.Certificate
    stamped_at: datetime | None
    missed_timestamp: bool  # A service is set, and gave none


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """What a file says of its own seal. Anyone can make one, so compare the fingerprint."""

    intact: bool  # The sealed bytes are unchanged
    covers_whole_file: bool  # Nothing was appended to them
    reason: str
    certificate: x509.Certificate

    @property
    def subject(self) -> str:
        return self.certificate.subject.rfc4514_string()

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.certificate)


def seal(pdf: bytes, *, reason: str, place: Place | None = None) -> Sealed:
    """A timestamp service that fails stops nothing: the law sets a deadline, not a timestamp."""
    try:
        key = current_key()
    except SealError:
        logger.exception("A report could not be sealed.")
        raise
    signer = pades.LoadedKeySigner(key.key, [key.certificate, *key.issuers])
    url = settings.TIMESTAMP_URL
    content, stamped_at = pades.sign(pdf, signer, reason=reason, place=place, timestamp_url=url)
    return Sealed(content, key.certificate, stamped_at, bool(url) and stamped_at is None)


def inspect(pdf: bytes) -> Inspection | None:
    """Check a file by the certificate inside it, offline. None if it has no readable seal."""
    signature = pades.first_signature(pdf)
    if signature is None:
        return None
    return Inspection(
        intact=signature.intact,
        covers_whole_file=signature.covers_whole_file,
        reason=signature.reason,
        certificate=signature.certificate,
    )


def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def current_certificate() -> x509.Certificate | None:
    """None while the key cannot be used. Signing is what says why."""
    try:
        return current_key().certificate
    except SealError:
        return None


def is_yet_to_be_made() -> bool:
    return not settings.SEAL_FILE and not os.path.lexists(settings.DATA_DIR / OWN_FILE)


def current_key() -> SealKey:
    """The file is read at every call, so a replaced key takes effect without a restart."""
    path = Path(settings.SEAL_FILE or settings.DATA_DIR / OWN_FILE)
    try:
        if settings.SEAL_FILE:
            key = _company_key(path, path.read_bytes(), settings.SEAL_PASSWORD)
        else:
            key = _own_key(path, read_or_create(path, _new_pem))
    except OSError as error:
        raise SealError(
            "The seal key %(path)s cannot be read: %(cause)s.", path=path, cause=error.strerror
        ) from error
    if flaw := next(certificates.flaws(key.chain), None):
        raise Unfit(
            "PDF validators would reject the seal certificate in %(path)s: %(flaw)s. Replace it, "
            "or unset FLAREREPORT_SEAL_FILE to use the installation's own.",
            path=path,
            flaw=flaw,
        )
    start, end = key.certificate.not_valid_before_utc, key.end
    if timezone.now() > end:
        raise OutOfDate(
            "The seal certificate in %(path)s expired on %(day)s. Replace it; documents "
            "already sealed stay verifiable.",
            path=path,
            day=timezone.localdate(end),
        )
    if timezone.now() < start:
        raise OutOfDate(
            "The seal certificate in %(path)s is not valid until %(day)s.",
            path=path,
            day=timezone.localdate(start),
        )
    return key


@lru_cache(maxsize=1)
def _own_key(path: Path, pem: bytes) -> SealKey:
    try:
        key = serialization.load_pem_private_key(pem, password=None)
        certificate, *issuers = x509.load_pem_x509_certificates(pem)
    except (ValueError, TypeError, UnsupportedAlgorithm) as error:
        raise SealError(
            "The seal key %(path)s is damaged. Restore it from a backup, or remove it to have "
            "a new one made.",
            path=path,
        ) from error
    return _checked(path, key, certificate, issuers)


@lru_cache(maxsize=1)
def _company_key(path: Path, content: bytes, password: str) -> SealKey:
    try:
        key, certificate, issuers = pkcs12.load_key_and_certificates(
            content, password.encode() or None
        )
    except (ValueError, UnsupportedAlgorithm) as error:
        raise SealError(
            "The seal key %(path)s cannot be opened: FLAREREPORT_SEAL_PASSWORD is wrong, or it "
            "is not a PKCS#12 file.",
            path=path,
        ) from error
    return _checked(path, key, certificate, issuers)


def _checked(
    path: Path, key: object, certificate: x509.Certificate | None, issuers: list[x509.Certificate]
) -> SealKey:
    if key is not None and not isinstance(key, rsa.RSAPrivateKey):
        # Other kinds turn the file into PDF 2.0, which older viewers refuse.
        raise SealError("The seal key %(path)s is not an RSA key. Use an RSA one.", path=path)
    if key is None or certificate is None or certificate.public_key() != key.public_key():
        raise SealError(
            "The seal key %(path)s must hold a private key and its own certificate.", path=path
        )
    return SealKey(key, certificate, tuple(issuers))


def _new_pem() -> bytes:
    key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    serial = x509.random_serial_number()
    # The number tells installations apart in a viewer's list of trusted certificates.
    common_name = f"flarereport seal {serial % 16**8:08X}"
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common_name)])
    start = datetime.now(UTC) - timedelta(days=1)
    only_signs = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), serial)
        .not_valid_before(start)
        .not_valid_after(start + OWN_LIFETIME)
        .add_extension(only_signs, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return private + certificate.public_bytes(pem)
