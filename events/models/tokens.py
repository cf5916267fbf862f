"""What a program shows in place of a password. It opens one plant's API, and never a page."""

import secrets
from datetime import datetime

from django.db import models
from django.utils.translation import gettext_lazy as _

from events.models.signing import sha256
from plants import clock
from plants.models import Audited, Plant


class Token(Audited):
    LONGEST_NAME = 60

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="tokens", verbose_name=_("plant"))
    name = models.CharField(
        _("name"),
        max_length=LONGEST_NAME,
        help_text=_("The program that will use it. The audit log shows this name."),
    )
    can_write = models.BooleanField(
        _("may send readings"), default=False, help_text=_("Otherwise it can only read.")
    )
    revoked = models.BooleanField(
        _("revoked"), default=False, help_text=_("It stops working at once, and for good.")
    )
    # The secret is 256 random bits, so a fast hash is enough.
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(_("time of creation"), default=clock.now)
    last_used_at = models.DateTimeField(_("last used"), null=True)
    # In the minute of its last use. Kept here, so that every worker and server counts together.
    requests = models.PositiveIntegerField(default=0)

    unaudited_fields = ("digest", "created_at", "last_used_at", "requests")

    class Meta:
        ordering = ["plant", "revoked", "name", "pk"]
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        """A token that replaces another often has its name."""
        return f"{self.name} #{self.pk}"

    @classmethod
    def opened_by(cls, secret: str) -> "Token | None":
        standing = cls.objects.filter(revoked=False).select_related("plant")
        return standing.filter(digest=sha256(secret.encode())).first()

    def issue(self) -> str:
        """Save a new token. Its secret is given here, and can never be had again."""
        secret = f"frt_{secrets.token_hex(32)}"
        self.digest = sha256(secret.encode())
        self.save()
        return secret

    def count_request(self, now: datetime) -> int:
        """How many there have been in this minute of the clock."""
        same_minute = models.Q(last_used_at__gte=now.replace(second=0, microsecond=0))
        row = Token.objects.filter(pk=self.pk)
        count = models.Case(models.When(same_minute, models.F("requests") + 1), default=1)
        row.update(requests=count, last_used_at=now)
        return row.values_list("requests", flat=True).get()
