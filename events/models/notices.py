from django.db import models
from django.urls import reverse

from events.documents.wording import Text
from events.models.reports import Report
from plants import clock
from plants.models import Membership, Plant, User


class NoticeQuerySet(models.QuerySet["Notice"]):
    def readable(self) -> "NoticeQuerySet":
        """Those whose reader still has access to the plant."""
        roles = Membership.objects.filter(
            user=models.OuterRef("user"), plant=models.OuterRef("plant")
        )
        return self.filter(
            models.Exists(roles) | models.Q(user__is_superuser=True), user__is_active=True
        )

    def unread(self) -> "NoticeQuerySet":
        return self.readable().filter(read_at=None)

    def settle(self) -> None:
        """They have been read or overtaken, so they need neither attention nor an e-mail."""
        self.filter(read_at=None).update(read_at=clock.now(), mail_due=False)


class Notice(models.Model):
    """Something that one person is told once, in the application and by e-mail."""

    user = models.ForeignKey(User, models.PROTECT, related_name="notices")
    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+")
    # The report whose next move overtakes this notice.
    report = models.ForeignKey(Report, models.PROTECT, null=True, related_name="+")
    # Names the occasion, so that nobody hears of it twice, however many servers notice it.
    key = models.CharField(max_length=120)
    text_zh = models.TextField()
    text_en = models.TextField()
    path = models.CharField(max_length=200)
    created_at = models.DateTimeField(default=clock.now)
    read_at = models.DateTimeField(null=True)
    mail_due = models.BooleanField(default=False)
    # Which sender has taken it, and when. See events.signoff.mail.
    mail_claim = models.UUIDField(null=True)
    mail_claimed_at = models.DateTimeField(null=True)

    objects = NoticeQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="notice_once")]
        indexes = [models.Index(fields=["user", "read_at"])]

    def __str__(self) -> str:
        return self.key

    def get_absolute_url(self) -> str:
        return reverse("notice", args=[self.pk])

    @property
    def text(self) -> Text:
        return Text(zh=self.text_zh, en=self.text_en)
