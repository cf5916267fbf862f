"""What a person typed and has not saved. It is theirs alone, and counts for nothing."""

from datetime import timedelta

from django.conf import settings
from django.db import models, transaction
from django.http import QueryDict
from django.utils.http import urlencode

from plants import clock

KEPT_FOR = timedelta(days=14)
MOST_KEPT = 50  # For each person


class TypingQuerySet(models.QuerySet["Typing"]):
    def waiting(self, user_id: int) -> "TypingQuerySet":
        recent = self.filter(user=user_id, at__gt=clock.now() - KEPT_FOR)
        return recent.filter(is_saved=False).order_by("-at")

    @transaction.atomic
    def keep(self, user_id: int, tab: str, address: str, fields: list[tuple[str, str]]) -> None:
        values = {"address": address, "posted": urlencode(fields), "at": clock.now()}
        kept, is_new = self.get_or_create(user_id=user_id, tab=tab, defaults=values)
        if is_new:
            surplus = list(self.waiting(user_id).values_list("pk", flat=True)[MOST_KEPT:])
            self.filter(models.Q(pk__in=surplus) | models.Q(at__lt=clock.now() - KEPT_FOR)).delete()
        else:
            self.filter(pk=kept.pk, is_saved=False).update(**values)

    def settle(self, user_id: int, tab: str) -> None:
        """The row stays, empty, so that typing still on its way cannot bring it back."""
        values = {"is_saved": True, "address": "", "posted": "", "at": clock.now()}
        self.update_or_create(user_id=user_id, tab=tab, defaults=values)


class Typing(models.Model):
    # A person who has only typed can still be deleted. Their rows then expire.
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.DO_NOTHING, db_constraint=False, related_name="+"
    )
    tab = models.CharField(max_length=60)
    address = models.TextField()
    posted = models.TextField()  # URL-encoded, so that any character can be stored
    at = models.DateTimeField()
    is_saved = models.BooleanField(default=False)

    objects = TypingQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "tab"], name="one_typing_per_tab")]

    def __str__(self) -> str:
        return self.address

    @property
    def fields(self) -> list[tuple[str, str]]:
        return [(name, text) for name, texts in QueryDict(self.posted).lists() for text in texts]
