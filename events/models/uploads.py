from datetime import timedelta

from django.db import models

from plants import clock
from plants.models import Plant, User

KEPT_FOR = timedelta(days=1)


class Upload(models.Model):
    """A file between its preview and its confirmation, where any server can reach it."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20)
    # The same for the files that were sent together.
    batch = models.UUIDField(db_index=True)
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    created_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def remove_expired(cls) -> None:
        cls.objects.filter(created_at__lte=clock.now() - KEPT_FOR).delete()
