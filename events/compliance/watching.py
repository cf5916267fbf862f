"""What each person has been told of a plant's open duties and near thresholds."""

from collections import defaultdict
from collections.abc import Iterable
from copy import deepcopy
from datetime import date
from uuid import uuid4
from zlib import crc32

from django.forms.models import model_to_dict

from events.compliance.duty import OF_A_DAY
from events.models import Notice, Stage, Watch
from events.rules.messages import Message
from events.signoff import notices
from plants.models import Deputy, Plant, User


class Watcher:
    """One round of reminders at one plant, under its lock."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.new: list[Notice] = []
        self.people: dict[User, set[str]] = defaultdict(set)
        for holders in (plant.memberships.all(), Deputy.acting(plant)):
            for each in holders.filter(user__is_active=True).select_related("user"):
                self.people[each.user].add(each.role)
        self._stored = {watch.key: watch for watch in Watch.objects.filter(plant=plant)}
        self._kept: dict[str, Watch] = {}
        self._notices = Notice.objects.filter(plant=plant)

    def watch(self, key: str) -> Watch:
        if key not in self._kept:
            self._kept[key] = deepcopy(self._stored.get(key)) or Watch(plant=self.plant, key=key)
        return self._kept[key]

    def has_told(self, topic: str) -> bool:
        return self._notices.filter(key__startswith=topic).exists()

    def tell(
        self, user: User, topic: str, message: Message, path: str, replaces: tuple[str, ...] = ()
    ) -> None:
        for prefix in replaces:
            self._notices.filter(user=user, key__startswith=prefix).settle()
        self.new += notices.tell([user], self.plant, f"{topic}{uuid4().hex}", message, path)

    def settle(self, prefix: str, *, but: tuple[str, ...]) -> None:
        unread = self._notices.filter(key__startswith=prefix, read_at=None)
        over = [pk for pk, key in unread.values_list("pk", "key") if not key.startswith(but)]
        self._notices.filter(pk__in=over).settle()

    def finish(self) -> None:
        """Forget what was not asked for, so that it is news if it comes back."""
        gone = [watch.pk for key, watch in self._stored.items() if key not in self._kept]
        Watch.objects.filter(pk__in=gone).delete()
        for key, watch in self._kept.items():
            if not watch.pk or model_to_dict(watch) != model_to_dict(self._stored[key]):
                watch.save()


def settle(plant: Plant, day: date, kinds: Iterable[str], path: str = "") -> None:
    """These duties have just been closed. If one opens again, even at once, that is news."""
    kinds = list(kinds)
    watches = Watch.objects.filter(plant=plant, key__startswith=f"duty:{day}:")
    watches.filter(key__in=[duty_key(day, kind, path) for kind in kinds]).delete()
    if path:
        others = watches.filter(key__endswith=f":{page_key(path)}")
    else:
        others = watches.filter(key__in=[duty_key(day, kind) for kind in OF_A_DAY])
    if not others.exclude(stage=Stage.FAR).exists():
        kinds.append(page_key(path) if path else "event")
    for topic in kinds:
        prefix = f"duty:{plant.pk}:{day}:{topic}:"
        Notice.objects.filter(plant=plant, key__startswith=prefix).settle()


def page_key(path: str) -> str:
    """Short enough for a key."""
    return str(crc32(path.encode()))


def duty_key(day: date, kind: str, path: str = "") -> str:
    return f"duty:{day}:{kind}:{page_key(path)}" if path else f"duty:{day}:{kind}"
