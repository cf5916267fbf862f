from django.db import models

from events.models.signing import Snapshot
from plants import clock
from plants.models import User


class Sighting(models.Model):
    """An approver opened this snapshot, so a later one can show them what has changed."""

    snapshot = models.ForeignKey(Snapshot, models.PROTECT, related_name="sightings")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=clock.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["snapshot", "user"], name="sighting_once")]

    def __str__(self) -> str:
        return f"{self.user} {self.snapshot}"
