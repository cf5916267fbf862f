"""What follows from automatic data: at once on each delivery, and in a regular pass."""

import logging
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial

from django.db import transaction

from events.drafts import unattended
from events.live import feeds, flames, silence, threshold
from events.live.alarms import Board
from events.live.now import Now
from events.models import Alarm, Feed
from events.monitoring.store import Written
from events.signoff import notices
from plants.models import Plant, acting_as

logger = logging.getLogger(__name__)


def after_delivery(plant: Plant, written: Written) -> None:
    """In the delivery's transaction, so that no crash can store a crossing and not tell of it."""
    new_since = feeds.note(plant, written)
    if (written.altered_days or written.recent) and plant.feeds.exists():
        with notices.gathered():
            _follow(plant, written.altered_days, partial(flames.check, new_since=new_since))


def follow_all() -> None:
    """What time alone brings, and what people's changes do. Mailing is left to the caller."""
    with notices.holding_mail():
        for plant in Plant.objects.filter(pk__in=Feed.objects.values("plant")):
            with transaction.atomic():
                plant.lock()
                _follow(plant, None, silence.notice)


def _follow(
    plant: Plant, days: Collection[date] | None, last: Callable[[Now, Board], None]
) -> None:
    """`last` differs: time alone can bring silence, and only readings can change a flame."""
    now = Now(plant)
    checks = [silence.clear, threshold.check, flames.drop_unwatched, last]
    with acting_as(None):
        for check in checks:
            with _apart(plant):
                check(now, Board(plant))
        with _apart(plant):
            crossed = Board(plant).of(Alarm.Kind.CROSSED)
            unattended.keep_up(plant, {date.fromisoformat(a.subject) for a in crossed}, days)


@contextmanager
def _apart(plant: Plant) -> Iterator[None]:
    """A fault in one step must cost neither the readings nor the other alarms."""
    try:
        with transaction.atomic():
            yield
    except Exception:
        logger.exception("Following the data of %s failed. It will be tried again.", plant)
