from django.db import models

from plants import clock
from plants.models import Plant, User


class Upload(models.Model):
    """A file between its preview and its confirmation, where any server can reach it."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    created_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return self.name
