"""Where a plant's alerts go besides e-mail, and what each address is owed."""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken
from django.db import models
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from events.models.mail import Attempts, Turn
from plants import clock
from plants.models import Audited, Plant


class AlertFault(models.TextChoices):
    UNREACHABLE = "unreachable", _("The service cannot be reached, or cannot take messages now.")
    CERTIFICATE = "certificate", _("The service's certificate is not trusted.")
    REFUSED = "refused", _("The service refused it. Check the URL's token and recipient.")
    UNCONFIRMED = "unconfirmed", _("The service did not confirm it. It may have arrived.")
    UNREADABLE = (
        "unreadable",
        _("The URL was stored under another secret key. Put that key back, or type the URL again."),
    )


class AlertAddress(Audited, Attempts, Turn):
    """An Apprise URL. Each has its own turn, so that a slow one holds up no other."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+", verbose_name=_("plant"))
    label = models.CharField(
        _("name"), max_length=100, help_text=_("Whom it reaches, such as the shift's LINE group.")
    )
    service = models.CharField(_("service"), max_length=100, editable=False)
    encrypted_url = models.TextField(editable=False)
    # Stands for the URL in the audit log.
    url_set_at = models.DateTimeField(_("URL set at"), editable=False)
    fault = models.CharField(max_length=12, choices=AlertFault, blank=True)
    delivered_at = models.DateTimeField(null=True)

    unaudited_fields = ("encrypted_url", "delivered_at", "holder", "until", *Attempts.AFRESH)

    class Meta:
        ordering = ["plant", "label"]
        constraints = [models.UniqueConstraint(fields=["plant", "label"], name="alert_label_once")]
        verbose_name = _("alert address")
        verbose_name_plural = _("alert addresses")

    def __str__(self) -> str:
        return self.label

    def set_url(self, url: str, service: str) -> None:
        self.encrypted_url = _cipher().encrypt(url.encode()).decode()
        self.service, self.url_set_at = service, clock.now()

    def read_url(self) -> str | None:
        """None if the secret key has changed."""
        try:
            return _cipher().decrypt(self.encrypted_url).decode()
        except InvalidToken:
            return None

    @property
    def is_readable(self) -> bool:
        return self.read_url() is not None


def _cipher() -> Fernet:
    return Fernet(urlsafe_b64encode(salted_hmac("alert-address", "", algorithm="sha256").digest()))


class Alert(models.Model):
    """One occasion for one address. It is kept once sent, so that it is not sent again."""

    address = models.ForeignKey(AlertAddress, models.CASCADE, related_name="alerts")
    key = models.CharField(max_length=120)
    text = models.TextField()
    path = models.CharField(max_length=200)
    created_at = models.DateTimeField(default=clock.now)
    is_due = models.BooleanField(default=True)
    # How often it went with no answer, so that it may have arrived.
    doubts = models.PositiveSmallIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["address", "key"], name="alert_once")]
        indexes = [
            models.Index(fields=["address"], condition=models.Q(is_due=True), name="alerts_due")
        ]

    def __str__(self) -> str:
        return self.key
