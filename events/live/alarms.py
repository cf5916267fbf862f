"""Saying an alarm once, and again when it clears. The caller holds the plant's lock."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.urls import reverse
from django.utils.timezone import localdate, localtime

from events.documents.wording import Text
from events.models import Alarm, Notice
from events.rules.messages import Message
from events.rules.printing import form_datetime
from events.signoff import alerts, notices
from plants import clock
from plants.models import Plant, Role, User


class Board:
    """One plant's alarms that have not cleared."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.alarms = {(each.kind, each.subject): each for each in plant.alarms.uncleared()}

    def get(self, kind: str, subject: object) -> Alarm | None:
        return self.alarms.get((kind, str(subject)))

    def of(self, *kinds: str) -> list[Alarm]:
        return [each for each in self.alarms.values() if each.kind in kinds]

    def add(self, kind: str, subject: object, message: Message, at: datetime) -> Alarm:
        """`at` is the end of the reading that shows it. The alarm links to that reading's day."""
        text, day = Text.of(message), localdate(at - timedelta(seconds=1))
        alarm = self.alarms[kind, str(subject)] = self.plant.alarms.create(
            kind=kind,
            subject=str(subject),
            text_zh=text.zh,
            text_en=text.en,
            path=reverse("day", args=[self.plant.control_no, day]),
            seen_at=at,
        )
        return alarm

    def remove(self, alarm: Alarm) -> None:
        alarm.cleared_at = clock.now()
        alarm.save(update_fields=["cleared_at"])
        del self.alarms[alarm.kind, alarm.subject]
        Notice.objects.filter(plant=self.plant, key=f"alarm:{alarm.pk}:raised").settle()

    def clear(self, alarm: Alarm, message: Message) -> None:
        self.remove(alarm)
        self.say(alarm, message, "cleared")

    def say(
        self, alarm: Alarm, message: Message, stage: str = "raised", *, but: Collection[int] = ()
    ) -> None:
        """To the control room and the preparers, less the ids in `but`, and to the phones."""
        roles = self.plant.memberships.filter(role__in=[Role.OPERATOR, Role.PREPARER])
        people = User.objects.filter(is_active=True, pk__in=roles.values("user")).exclude(
            pk__in=but
        )
        notices.tell(people, self.plant, f"alarm:{alarm.pk}:{stage}", message, alarm.path)
        self.ring(alarm, message, stage)

    def ring(self, alarm: Alarm, message: Message, stage: str) -> None:
        alerts.send(self.plant, f"alarm:{alarm.pk}:{stage}", message, alarm.path)


def both(said: Message, more: Message) -> Message:
    return Message("%(said)s %(more)s", said=said, more=more)


def when(at: datetime) -> str:
    return form_datetime(localtime(at))
