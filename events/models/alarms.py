"""What is remembered of a plant's automatic data: how its feeds behave, and what has been said."""

from datetime import datetime, timedelta
from statistics import median_low

from django.db import models
from django.utils.translation import gettext_lazy as _

from events.documents.wording import Text
from events.models.meters import Meter, Quantity
from plants import clock
from plants.models import Audited, Plant

# A feed may be late by as long again as it usually takes, within these limits.
LEAST_GRACE, MOST_GRACE = timedelta(minutes=30), timedelta(hours=3)
# After this long, neither a reading nor yesterday's crossing is the present.
STILL_NEWS = timedelta(hours=3)


class Feed(Audited):
    """A meter's flow, or its pilot's temperature, for which readings have come by themselves."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="feeds")
    meter = models.ForeignKey(Meter, models.PROTECT, related_name="feeds")
    quantity = models.CharField(max_length=60)
    began_at = models.DateTimeField(default=clock.now)
    # How far its valid readings reach.
    read_until = models.DateTimeField()
    # In seconds, how old those had grown when each of the last deliveries came; and when that was.
    waits = models.JSONField(default=list)
    timed_at = models.DateTimeField(default=clock.now)
    is_ended = models.BooleanField(_("ended on purpose"), default=False)

    unaudited_fields = ("began_at", "read_until", "waits", "timed_at")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["meter", "quantity"], name="feed_once")]
        ordering = ["pk"]
        verbose_name = _("automatic data")
        verbose_name_plural = _("automatic data")

    def __str__(self) -> str:
        return f"{self.meter} {Quantity(self.quantity).label}"

    @property
    def allowed_age(self) -> timedelta:
        """By the median, so that an outage does not teach it patience."""
        usual = timedelta(seconds=median_low(self.waits))
        return usual + min(max(usual, LEAST_GRACE), MOST_GRACE)

    def is_stale(self, at: datetime) -> bool:
        return clock.now() - at > self.allowed_age

    @property
    def is_silent(self) -> bool:
        return self.is_stale(self.read_until)


class AlarmQuerySet(models.QuerySet["Alarm"]):
    def uncleared(self) -> "AlarmQuerySet":
        return self.filter(cleared_at=None)

    def standing(self) -> "AlarmQuerySet":
        """Those to show. Yesterday's total is still watched for corrections, but is old news."""
        return self.uncleared().exclude(
            kind__in=[Alarm.Kind.NEAR, Alarm.Kind.CROSSED],
            subject__lt=str(clock.today()),
            raised_at__lt=clock.now() - STILL_NEWS,
        )


class Alarm(models.Model):
    """Something that was said once, and stands until it clears. It is then kept as a record."""

    class Kind(models.TextChoices):
        CROSSED = "crossed", _("Over the threshold")
        NEAR = "near", _("Near the threshold")
        LEAN = "lean", _("Lean flame")
        FAST = "fast", _("Fast flame")
        UNANALYSED = "unanalysed", _("Flaring with no analysis")
        COLD = "cold", _("Cold pilot")
        SILENT = "silent", _("No data")

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="alarms")
    kind = models.CharField(max_length=10, choices=Kind)
    # A day for the threshold, a feed's id for silence, and a meter's id for the rest.
    subject = models.CharField(max_length=20)
    text_zh = models.TextField()
    text_en = models.TextField()
    path = models.CharField(max_length=200)
    raised_at = models.DateTimeField(default=clock.now)
    # The time of the last reading that bore it out. For a crossing, of the last look at its call.
    seen_at = models.DateTimeField(default=clock.now)
    cleared_at = models.DateTimeField(null=True)

    objects = AlarmQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["plant", "kind", "subject"],
                condition=models.Q(cleared_at=None),
                name="alarm_stands_once",
            )
        ]
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject}"

    @property
    def text(self) -> Text:
        return Text(zh=self.text_zh, en=self.text_en)
