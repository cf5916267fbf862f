import hashlib
from datetime import timedelta

from django.db import models, transaction
from django.utils.crypto import get_random_string
from django.utils.translation import gettext_lazy as _

from plants import clock
from plants.models.audit import Audited
from plants.models.people import User

LASTS = timedelta(days=7)
LEGIBLE = "abcdefghjkmnpqrstuvwxyz23456789"  # A link may be typed from paper.


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def live(self) -> "InvitationQuerySet":
        return self.filter(expires_at__gt=clock.now(), user__is_active=True)

    def opened_by(self, secret: str) -> "InvitationQuerySet":
        return self.live().filter(digest=_digest(secret))


class Invitation(Audited):
    """A link with which a person chooses their password, once. The log outlives the row."""

    user = models.ForeignKey(User, models.CASCADE, related_name="invitations")
    digest = models.CharField(max_length=64, unique=True)
    sent_to = models.EmailField(_("link e-mailed to"), blank=True)
    shown_to = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=_("link shown to")
    )
    expires_at = models.DateTimeField(_("link works until"))

    objects = InvitationQuerySet.as_manager()

    unaudited_fields = ("user", "digest")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user"], name="one_invitation_each")]
        verbose_name = _("password link")

    def __str__(self) -> str:
        return str(self.user)

    @classmethod
    def issue(cls, user: User, *, shown_to: User | None) -> tuple["Invitation", str]:
        """End any older link. The secret is for `shown_to`, or else for the person's address."""
        secret = get_random_string(24, LEGIBLE)  # 118 bits
        with transaction.atomic():
            User.objects.select_for_update(no_key=True).get(pk=user.pk)
            user.invitations.all().delete()
            invitation = user.invitations.create(
                digest=_digest(secret),
                sent_to="" if shown_to else user.email,
                shown_to=shown_to,
                expires_at=clock.now() + LASTS,
            )
        return invitation, secret

    @property
    def audit_subject(self) -> str:
        return self.user.audit_subject

    def news_for(self) -> int | None:
        """Someone else has seen a way into an account that is in use."""
        return self.user_id if self.shown_to and self.user.last_login else None

    def also_logged_at(self) -> list[int]:
        return self.user.also_logged_at()
