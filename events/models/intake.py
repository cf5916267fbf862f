"""What is remembered of data that came by itself."""

from datetime import timedelta
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from events.documents.wording import Text
from events.models.files import DataFile, sender_label
from events.models.meters import Channel
from plants import clock
from plants.models import Plant, User

PATIENCE = timedelta(minutes=10)


class Sender(NamedTuple):
    """How data came: Sender.folder(), Sender.token(name) or Sender.demo()."""

    key: str

    def __str__(self) -> str:
        return sender_label(self.key)

    @classmethod
    def folder(cls) -> "Sender":
        return cls("folder")

    @classmethod
    def token(cls, name: str) -> "Sender":
        return cls(f"token:{name}"[:120])

    @classmethod
    def demo(cls) -> "Sender":
        return cls("demo")


class Delivery(models.Model):
    """A file or a post that brought something new."""

    file = models.ForeignKey(DataFile, models.PROTECT, related_name="deliveries")  # That keeps it
    name = models.CharField(max_length=255, db_index=True)
    sha256 = models.CharField(max_length=64, db_index=True)
    size = models.PositiveBigIntegerField()
    at = models.DateTimeField(default=clock.now)
    # The keeping file as it then stood. A report names a bundle by the hash that it had.
    file_sha256 = models.CharField(max_length=64, db_index=True)
    file_size = models.PositiveBigIntegerField()

    def __str__(self) -> str:
        return self.name


class Replacement(models.Model):
    """A later reading for a time that had one, with what was there."""

    class State(models.TextChoices):
        MADE = "made", _("Replaced")
        WAITING = "waiting", _("Waiting")
        DECLINED = "declined", _("Declined")
        OVERTAKEN = "overtaken", _("Overtaken by a later value")

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="replacements", db_index=False)
    channel = models.ForeignKey(Channel, models.PROTECT, related_name="+", db_index=False)
    day = models.DateField()
    # As events.monitoring.runs packs them. `new` is one reading.
    old = models.TextField()
    new = models.TextField()
    state = models.CharField(max_length=10, choices=State)
    # Both are blank for a person's import, which the new reading's file names.
    sender = models.CharField(max_length=120, blank=True)
    file_name = models.CharField(max_length=255, blank=True)
    at = models.DateTimeField(default=clock.now)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["plant", "state", "day"]),
            models.Index(fields=["channel", "day"]),
        ]

    def __str__(self) -> str:
        return f"{self.channel} {self.day}"

    @property
    def sent_by(self) -> str:
        return sender_label(self.sender)


class WatchedFileQuerySet(models.QuerySet["WatchedFile"]):
    def waiting(self) -> "WatchedFileQuerySet":
        """For a person. An unfinished file is first given time to be finished."""
        state = WatchedFile.State
        is_stuck = models.Q(state=state.UNENDED, read_at__lte=clock.now() - PATIENCE)
        return self.filter(models.Q(state__in=[state.ASKS, state.REFUSED]) | is_stuck)


class WatchedFile(models.Model):
    """A file under the plant's watched folder, as it was when it was last read."""

    class State(models.TextChoices):
        TAKEN = "taken", _("Imported")
        ASKS = "asks", _("Needs an answer")
        REFUSED = "refused", _("Refused")
        UNENDED = "unended", _("Seems unfinished")
        SET_ASIDE = "set-aside", _("Set aside")

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="watched_files", db_index=False)
    key = models.CharField(max_length=32)  # A hash of its path, whose bytes may be in any encoding
    name = models.CharField(max_length=255)
    stamp = models.CharField(max_length=60)  # Its size and time.
    sha256 = models.CharField(max_length=64)
    state = models.CharField(max_length=10, choices=State)
    read_at = models.DateTimeField(default=clock.now)
    # The layout of which a person has said that it is whole, though its end is not marked.
    vouched = models.CharField(max_length=32, blank=True)
    # The rest is only for one that waits. Files with one `trouble` are told of once.
    trouble = models.CharField(max_length=32, blank=True)
    cause_zh = models.TextField(blank=True)
    cause_en = models.TextField(blank=True)
    setup = models.BigIntegerField(default=0)  # The last logged change to sources or flares by then
    packed = models.BinaryField(default=b"")  # For the web servers, which may not see the folder

    objects = WatchedFileQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "key"], name="watched_file_once")]
        indexes = [models.Index(fields=["plant", "state"])]

    def __str__(self) -> str:
        return self.name

    @property
    def cause(self) -> Text:
        return Text(zh=self.cause_zh, en=self.cause_en)
