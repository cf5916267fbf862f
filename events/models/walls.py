import secrets
from datetime import timedelta

from django.db import models
from django.utils.translation import gettext_lazy as _

from events.models.signing import sha256
from plants import clock
from plants.models import Audited, Plant, User

SEEN_EVERY = timedelta(minutes=10)


class Wall(Audited):
    """A browser that may show one plant's wall, and nothing else, with nobody signed in."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="walls", verbose_name=_("plant"))
    name = models.CharField(_("where the screen is"), max_length=60)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("set up by"))
    seen_at = models.DateTimeField(_("last seen"), default=clock.now)

    unaudited_fields = ("digest", "seen_at")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("wall screen")
        verbose_name_plural = _("wall screens")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def set_up(cls, plant: Plant, user: User, name: str) -> str:
        """Gives the secret, which only the browser keeps."""
        secret = secrets.token_urlsafe(32)
        cls.objects.create(plant=plant, name=name, digest=sha256(secret.encode()), made_by=user)
        return secret

    @classmethod
    def holding(cls, secret: str) -> "Wall | None":
        """It ends with its maker's access, or whoever leaves could take a wall with them."""
        walls = cls.objects.select_related("plant", "made_by").filter(made_by__is_active=True)
        wall = walls.filter(digest=sha256(secret.encode())).first() if secret else None
        return wall if wall and wall.made_by.visible_plants().contains(wall.plant) else None

    def note_seen(self) -> None:
        if clock.now() - self.seen_at > SEEN_EVERY:
            Wall.objects.filter(pk=self.pk).update(seen_at=clock.now())
