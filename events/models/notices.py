from django.db import models
from django.urls import reverse

from events.documents.wording import Text
from events.models.mail import Letter
from events.models.reports import Report
from plants import clock
from plants.models import Membership, Plant, User


class NoticeQuerySet(models.QuerySet["Notice"]):
    def readable(self) -> "NoticeQuerySet":
        """Those whose reader still has access to the plant, and those that need none."""
        roles = Membership.objects.filter(
            user=models.OuterRef("user"), plant=models.OuterRef("plant")
        )
        has_access = models.Exists(roles) | models.Q(user__is_superuser=True)
        return self.filter(has_access & models.Q(user__is_active=True) | models.Q(plant=None))

    def unread(self) -> "NoticeQuerySet":
        return self.readable().filter(read_at=None)

    def settle(self) -> None:
        """They have been read or overtaken, so they need neither attention nor an e-mail."""
        self.filter(read_at=None).update(read_at=clock.now(), mail_due=False)


class Notice(models.Model):
    """Something that one person is told once, in the application and by e-mail."""

    user = models.ForeignKey(User, models.PROTECT, related_name="notices")
    # No plant, for news of an account, which must also reach someone who has lost their access.
    plant = models.ForeignKey(Plant, models.PROTECT, null=True, related_name="+")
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
    letter = models.ForeignKey(Letter, models.SET_NULL, null=True, related_name="notices")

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


class Stage(models.IntegerChoices):
    """How close a due time or a threshold is."""

    FAR = 0
    NEAR = 1
    REACHED = 2


class Watch(models.Model):
    """What reminders remember of an open duty or a near threshold, for as long as it lasts."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+")
    key = models.CharField(max_length=120)
    known_at = models.DateTimeField(default=clock.now)
    stage = models.PositiveSmallIntegerField(choices=Stage, default=Stage.FAR)
    reached_at = models.DateTimeField(null=True)
    # The flares that people were told of. None, until reminders have looked.
    flares = models.JSONField(null=True)
    # The stage that each person has heard of, by their id.
    told = models.JSONField(default=dict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "key"], name="watch_once")]

    def __str__(self) -> str:
        return self.key

    def move_to(self, stage: Stage) -> None:
        """A stage that is left for a lower one is news when it comes again."""
        self.stage = stage
        self.reached_at = (self.reached_at or clock.now()) if stage == Stage.REACHED else None
        self.told = {user: min(heard, stage) for user, heard in self.told.items()}

    def stage_of(self, user: User) -> int:
        return int(self.told.get(str(user.pk), Stage.FAR))

    def note_told(self, user: User) -> None:
        self.told[str(user.pk)] = self.stage
