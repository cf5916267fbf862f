"""Django's SMTP backend, with patience where RFC 5321 asks for it, and what its errors mean."""

import smtplib
import ssl
from base64 import b64encode
from typing import NamedTuple

from django.conf import settings
from django.core.mail.backends import smtp

from events.models import MailFault

# RFC 5321 4.5.3.2.6: the server has the message by now, so giving up early makes a second copy.
ACKNOWLEDGE_SECONDS = 600.0
START_INPUT, CLOSING = 354, 421


class Unconfirmed(smtplib.SMTPException):
    """The message went, and no answer came."""


class _Patient(smtplib.SMTP):
    awaits_acknowledgement = False

    def getreply(self) -> tuple[int, bytes]:
        try:
            code, text = super().getreply()
        except smtplib.SMTPServerDisconnected as error:
            if self.awaits_acknowledgement:
                raise Unconfirmed(str(error)) from error
            raise
        self.awaits_acknowledgement = code == START_INPUT
        if self.sock:
            self.sock.settimeout(ACKNOWLEDGE_SECONDS if code == START_INPUT else self.timeout)
        return code, text


class _PatientOverTls(_Patient, smtplib.SMTP_SSL):
    pass


class EmailBackend(smtp.EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _PatientOverTls if self.use_ssl else _Patient

    def open(self) -> bool | None:
        """Release 0.1.0 took smtps:// for STARTTLS, by default on port 25. That still works."""
        try:
            return super().open()
        except (ssl.SSLCertVerificationError, smtplib.SMTPException):
            raise
        except OSError as error:
            may_be_plain = isinstance(error, ssl.SSLError) or not self.port
            if not (self.use_ssl and settings.EMAIL_URL.startswith("smtps:") and may_be_plain):
                raise
        self.use_ssl, self.use_tls = False, True
        return super().open()


class Failure(NamedTuple):
    fault: MailFault
    detail: str

    @property
    def is_the_servers(self) -> bool:
        """Whether any other message would fail in the same way."""
        faults = MailFault.UNREACHABLE, MailFault.CERTIFICATE, MailFault.PASSWORD, MailFault.SENDER
        return self.fault in faults

    @property
    def is_permanent(self) -> bool:
        faults = MailFault.PASSWORD, MailFault.SENDER, MailFault.ADDRESS, MailFault.MESSAGE
        return self.fault in faults

    def __str__(self) -> str:
        return f"{self.fault.label} ({self.detail})"


def explain(error: OSError | ValueError, *, is_connected: bool) -> Failure:
    match error:
        case Unconfirmed():
            return Failure(MailFault.UNCONFIRMED, _without_secrets(str(error)))
        case ssl.SSLCertVerificationError():
            return Failure(MailFault.CERTIFICATE, error.verify_message)
        case smtplib.SMTPAuthenticationError(smtp_code=code):
            # Only the code, because the text may repeat what was sent.
            return Failure(MailFault.PASSWORD if code >= 500 else MailFault.UNREACHABLE, str(code))
        case smtplib.SMTPSenderRefused(smtp_code=code, smtp_error=text):
            return _answer(code, text, MailFault.SENDER, MailFault.UNREACHABLE)
        case smtplib.SMTPRecipientsRefused():
            ((code, text),) = error.recipients.values()
            return _answer(code, text, MailFault.ADDRESS, MailFault.DEFERRED)
        case smtplib.SMTPDataError(smtp_code=code, smtp_error=text):
            return _answer(code, text, MailFault.MESSAGE, MailFault.DEFERRED)
        case ValueError():  # An address or a password that SMTP cannot carry
            fault = MailFault.ADDRESS if is_connected else MailFault.PASSWORD
            return Failure(fault, type(error).__name__)
    return Failure(MailFault.UNREACHABLE, _without_secrets(str(error)))


def _answer(code: int, text: bytes | str, permanent: MailFault, passing: MailFault) -> Failure:
    said = text.decode(errors="replace") if isinstance(text, bytes) else text
    fault = permanent if code >= 500 else MailFault.UNREACHABLE if code == CLOSING else passing
    return Failure(fault, _without_secrets(f"{code} {said}"))


def _without_secrets(text: str) -> str:
    if password := settings.EMAIL_HOST_PASSWORD:
        plain = f"\0{settings.EMAIL_HOST_USER}\0{password}"
        for secret in (*(b64encode(s.encode()).decode() for s in (plain, password)), password):
            text = text.replace(secret, "…")
    return " ".join(text.replace("\0", " ").split())[:300]
