"""RFC 3161 timestamps. Use it through `seal`, which loads it when it is first needed."""

import logging
import time
from datetime import datetime
from typing import ClassVar

from asn1crypto import cms
from pyhanko.sign.timestamps import HTTPTimeStamper, TimestampRequestError
from pyhanko.sign.validation.generic_cms import validate_tst_signed_data
from pyhanko_certvalidator import ValidationContext

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 5.0
REST_SECONDS = 60
LARGEST_TOKEN_BYTES = 16_384


class NoTimestamp(Exception):
    """The server's log has the cause."""


class Service(HTTPTimeStamper):
    """pyHanko's client embeds any token with the right nonce, even one that spoils the seal."""

    # When this process may next ask each address. Without it a batch waits out every timeout.
    resting_until: ClassVar[dict[str, float]] = {}

    def __init__(self, url: str) -> None:
        super().__init__(url, timeout=TIMEOUT_SECONDS)
        self.stamped_at: datetime | None = None

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        started = time.monotonic()
        if started < self.resting_until.get(self.url, 0):
            logger.warning("No timestamp: the service was too slow a moment ago, and is not asked.")
            raise NoTimestamp
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
            self.stamped_at = await _time_in(token, message_digest)
        except Exception as error:  # Rubbish can raise nearly anything in the parser.
            cause = error.__cause__ or error
            logger.warning("No timestamp: %s: %s", type(cause).__name__, cause)
            if time.monotonic() - started > TIMEOUT_SECONDS / 2:
                self.resting_until[self.url] = time.monotonic() + REST_SECONDS
            raise NoTimestamp from error
        return token


async def _time_in(token: cms.ContentInfo, digest: bytes) -> datetime:
    """Checked against its own certificates. Whether to trust those is the reader's choice."""
    if len(token.dump()) > LARGEST_TOKEN_BYTES:
        raise TimestampRequestError("The token is too large.")
    signed = token["content"]
    context = ValidationContext(trust_roots=[each.chosen for each in signed["certificates"]])
    status = await validate_tst_signed_data(signed, context, lambda algorithm: digest)
    if not (status["intact"] and status["valid"]) or status["trust_problem_indic"]:
        raise TimestampRequestError("The token does not verify.")
    stamped_at: datetime = status["timestamp"]
    return stamped_at
