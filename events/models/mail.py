"""What the senders of e-mail share, so that any number of processes act as one."""

from typing import Any, ClassVar
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from events.rules import retries
from plants import clock
from plants.models import User


class MailFault(models.TextChoices):
    UNREACHABLE = "unreachable", _("The mail server cannot be reached, or cannot take mail now.")
    CERTIFICATE = "certificate", _("The mail server's certificate is not trusted.")
    PASSWORD = "password", _("The mail server refused the user name or the password.")
    SENDER = "sender", _("The mail server refused the sender.")
    DEFERRED = "deferred", _("The mail server asked for it to be sent later.")
    ADDRESS = "address", _("The mail server refused this address.")
    MESSAGE = "message", _("The mail server refused this message.")
    UNCONFIRMED = "unconfirmed", _("The mail server did not confirm it. It may have arrived.")


class Attempts(models.Model):
    """How the latest tries went."""

    failures = models.PositiveIntegerField(default=0)
    fault = models.CharField(max_length=12, choices=MailFault, blank=True)
    detail = models.CharField(max_length=300, blank=True)
    failed_at = models.DateTimeField(null=True)
    retry_at = models.DateTimeField(null=True)
    is_stopped = models.BooleanField(default=False)

    AFRESH: ClassVar[dict[str, Any]] = {
        "failures": 0,
        "fault": "",
        "detail": "",
        "failed_at": None,
        "retry_at": None,
        "is_stopped": False,
    }

    class Meta:
        abstract = True

    @property
    def is_ready(self) -> bool:
        return not self.is_stopped and (not self.retry_at or self.retry_at <= clock.now())

    def note_failure(self, fault: str, detail: str, *, stops: bool) -> None:
        self.failures += 1
        self.fault, self.detail, self.failed_at, self.is_stopped = fault, detail, clock.now(), stops
        self.retry_at = clock.now() + retries.wait_after(self.failures)


class Turn(models.Model):
    """Who is sending. No database lock is held while a server is slow."""

    holder = models.UUIDField(null=True)
    until = models.DateTimeField(null=True)

    class Meta:
        abstract = True


class MailRoute(Attempts):
    """One set of mail settings. A process that still has the old ones stays stopped."""

    fingerprint = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return self.fingerprint

    @staticmethod
    def of_settings() -> str:
        value = f"{settings.EMAIL_URL} {settings.DEFAULT_FROM_EMAIL}"
        return salted_hmac("mail-route", value, algorithm="sha256").hexdigest()


class Letter(Attempts):
    """A message of notices that is on its way or has failed. One that is sent is deleted."""

    id = models.UUIDField(primary_key=True, default=uuid4)  # Its Message-ID, on every try
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    address = models.CharField(max_length=254)
    route = models.ForeignKey(MailRoute, models.PROTECT, related_name="letters")
    created_at = models.DateTimeField(default=clock.now)
    # How often it went with no answer, so that it may have arrived.
    doubts = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return self.address


class MailTurn(Turn):
    """The one row for all e-mail."""

    def __str__(self) -> str:
        return str(self.holder)
