from django.db import models

from plants import clock
from plants.models import Plant, User


class Notice(models.Model):
    """Something that one person is told once, in the application and by e-mail."""

    user = models.ForeignKey(User, models.PROTECT, related_name="notices")
    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+")
    # Names the occasion, so that nobody hears of it twice, however many servers notice it.
    key = models.CharField(max_length=120)
    text_zh = models.TextField()
    text_en = models.TextField()
    path = models.CharField(max_length=200)
    created_at = models.DateTimeField(default=clock.now)
    read_at = models.DateTimeField(null=True)
    mail_due = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="notice_once")]

    def __str__(self) -> str:
        return self.key
