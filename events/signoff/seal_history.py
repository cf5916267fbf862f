"""The certificates that have sealed reports, and whether the key was lost or replaced."""

import logging

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding

from events.documents import seal
from events.models import Document, SealCertificate

logger = logging.getLogger(__name__)

CHANGED = "The last approved report was sealed with a key that is not the one in place now."
HINT = (
    "If you changed the key on purpose, all is well. If seal.pem was lost, restore it from a "
    "backup, or a new key seals the next report. Every server needs the same key. Documents "
    "already sealed stay verifiable."
)


def certificates() -> list[tuple[SealCertificate, bool]]:
    """Each with whether it is the one in use. That comes first, and then the latest."""
    current = seal.current_certificate()
    in_use = [SealCertificate.of(current)] if current else []
    earlier = [each for each in SealCertificate.objects.all() if each not in in_use]
    earlier.sort(key=lambda each: each.parsed.not_valid_before_utc, reverse=True)
    return [(each, each in in_use) for each in (*in_use, *earlier)]


def last_used_another(certificate: x509.Certificate | None) -> bool:
    last = Document.objects.filter(kind=Document.Kind.PDF).order_by("-pk").first()
    if last is None:
        return False
    if certificate is None:
        return True
    # A PDF holds its signature as hex. Looking for it spares every approval a parse.
    return certificate.public_bytes(Encoding.DER).hex().encode() not in last.read().lower()


def warn_of_a_change() -> None:
    certificate = seal.current_certificate()
    if certificate and last_used_another(certificate):
        logger.warning("%s %s", CHANGED, HINT)
