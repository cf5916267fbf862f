"""Readings delivered as a feed would, with the clock set to the moment of delivery."""

from django.db import transaction

from events.compliance import reminders
from events.live import following
from events.monitoring import runs, store
from events.monitoring.runs import Run, second_of
from plants import clock
from tests.factories import DAY

UNITS = {
    "flow": (runs.NM3, 3600),
    "heating-value": (runs.MJ_PER_NM3, 0),
    "pilot-temperature": (runs.CELSIUS, 0),
}


def at(hours):
    return clock.set_to(clock.moment(DAY, round(hours * 60)))


def deliver(plant, start, values, *, when=None):
    """Quarter hours from `start`, in hours after DAY began, by "FLARE[:QUANTITY[:SENSOR]]"."""
    batch, count = store.Batch(), 1
    for tag, found in values.items():
        code, *channel = tag.split(":")
        target = store.Target(plant.flares.get(code=code), *channel)
        texts = [str(each) for each in (found if isinstance(found, list) else [found])]
        unit, per = UNITS.get(target.quantity, (runs.PERCENT, 0))
        batch.add(target, Run(second_of(DAY, int(start * 3600)), 900, unit, per, "\n".join(texts)))
        count = len(texts)
    with at(start + count / 4 if when is None else when), transaction.atomic():
        following.after_delivery(plant, store.write(plant, batch, {0: 0}))


def tick(hours):
    """The server's regular pass."""
    with at(hours):
        following.follow_all()
        reminders.raise_all()
