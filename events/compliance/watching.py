"""One round of reminders at one plant, under its lock: who is there, and what they were told."""

from collections import defaultdict
from copy import deepcopy
from uuid import uuid4

from django.forms.models import model_to_dict

from events.models import Notice, Watch
from events.rules.messages import Message
from events.signoff import notices
from plants.models import Deputy, Plant, User


class Watcher:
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
