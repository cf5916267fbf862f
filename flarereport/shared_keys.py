"""Servers on one database must use the same keys. The database shows which were used last."""

from collections.abc import Iterator

from cryptography.hazmat.primitives.serialization import Encoding
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.core import signing
from django.utils import timezone
from django.utils.translation import gettext as _

from events.documents import seal
from events.models import Document


def mismatches() -> Iterator[str]:
    """Only warnings, because a key that was replaced on purpose looks the same."""
    if not _can_read_the_latest_session():
        yield _(
            "Warning: people are signed in under a different secret key. Unless you have just "
            "changed it, give every server the same secret.key or FLAREREPORT_SECRET_KEY."
        )
    if not _sealed_the_latest_pdf():
        yield _(
            "Warning: the latest PDF has a different seal from this server's. Unless you have "
            "just changed it, give every server the same seal.pem or FLAREREPORT_SEAL_FILE."
        )


def _can_read_the_latest_session() -> bool:
    latest = Session.objects.filter(expire_date__gt=timezone.now()).order_by("expire_date").last()
    try:
        if latest:
            signing.loads(latest.session_data, salt=SessionStore().key_salt)
    except signing.BadSignature:
        return False
    return True


def _sealed_the_latest_pdf() -> bool:
    latest = Document.objects.filter(kind=Document.Kind.PDF).order_by("pk").last()
    if not latest or not (certificate := seal.current_certificate()):
        return True
    # A PDF holds its seal's certificate in hex. Parsing it would add pyHanko to every start.
    return certificate.public_bytes(Encoding.DER).hex().encode() in latest.read().lower()
