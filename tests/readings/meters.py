"""Readings stored as an import would store them, without a file."""

from django.db import transaction

from events.models import ChannelDay
from events.monitoring import runs, store
from events.monitoring.runs import Run, second_of
from tests.factories import DAY

UNITS = {"nm3/h": (runs.NM3, 3600), "kg/h": (runs.KG, 3600)}


def put(plant, *found):
    """Pairs of a Target and a Run."""
    batch = store.Batch()
    for target, run in found:
        batch.add(target, run)
    with transaction.atomic():
        return store.write(plant, batch, {0: 0})


def channel(plant, quantity, unit, values, day=DAY, flare="A001", molar_mass=""):
    """A whole day's readings, from midnight on. It replaces what the channel had that day."""
    step = runs.DAY // len(values)
    unit, per = UNITS.get(unit) or (unit, step if unit in (runs.NM3, runs.KG) else 0)
    lines = "\n".join(map(str, values))
    run = Run(second_of(day), step, unit, per, lines, molar_mass=str(molar_mass))
    flare = flare and plant.flares.get(code=flare)
    stored = ChannelDay.objects.filter(day=day, channel__quantity=quantity)
    stored.filter(channel__meter__plant=plant, channel__meter__services__flare=flare).delete()
    return put(plant, (store.Target(flare, quantity), run))


def meter(plant, values, day=DAY, flare="A001", unit="nm3/h", count=96, invalid=(), molar_mass=""):
    """A day of flow: `values` by index, and 0 elsewhere. Gives its MeterDay."""
    texts = [str(values.get(index, 0)) for index in range(count)]
    for index in invalid:
        texts[int(index)] += runs.INVALID + invalid[index]
    channel(plant, "flow", unit, texts, day, flare, molar_mass)
    return plant.meter_days.filter(day=day, meter__services__flare__code=flare).first()


def steady(first, last, value):
    return dict.fromkeys(range(first, last), value)
