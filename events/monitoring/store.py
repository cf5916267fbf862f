"""Storing readings, wherever they come from. Fill a Batch, then write it under the plant's lock."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

from events.models import (
    Channel,
    ChannelDay,
    Meter,
    MeterDay,
    ReadingMark,
    Replacement,
    Version,
    catalogue,
)
from events.models.meters import Quantity, is_analysis
from events.monitoring import runs
from events.monitoring.changes import flag_reports, note_crossings
from events.monitoring.contents import Contents, contents
from events.monitoring.counters import Count, bridges
from events.monitoring.merging import merge
from events.monitoring.meters import Meters
from events.monitoring.readings import FLOW, ChannelKey, Gas, Readings
from events.monitoring.replacing import Arrival, Gate
from events.monitoring.runs import Reading, Run
from events.rules.species import Catalogue
from plants import clock
from plants.models import Flare, Plant

ROWS_AT_ONCE = 1000
WATCHED = (Quantity.FLOW, Quantity.PILOT_TEMPERATURE)


class Target(NamedTuple):
    """A channel as a file names it. With no flare it is the whole plant's daily total."""

    flare: Flare | None
    quantity: str = FLOW[0]
    sensor: str = ""
    pipe: str = ""
    meter: Meter | None = None  # In place of the flare and pipe, where it is known already


class Batch:
    """One plant's new readings. They may come in any order, and overlap where they agree."""

    def __init__(self) -> None:
        self.days: dict[int, list[tuple[Target, Run]]] = defaultdict(list)
        self.counters: list[tuple[Target, Count, Count, Run]] = []

    def add(self, target: Target, run: Run) -> None:
        """The run starts as `runs.second_of` counts, and its `file` is the caller's own number."""
        for ordinal, part in runs.by_day(run, holds=is_analysis(target.quantity)):
            self.days[ordinal].append((target, part))

    def add_counter(self, target: Target, first: Count, last: Count, pattern: Run) -> None:
        """The ends of a counter's readings, and a run like those of its differences."""
        self.counters.append((target, first, last, pattern))
        self.days.setdefault(last.second // runs.DAY, [])  # A single reading is something too.


class Change(NamedTuple):
    channel: Channel
    day: date
    old: list[Reading]
    new: Reading


class Disagreement(Exception):
    """Two new readings differ about one time. Their runs have the caller's file numbers."""

    def __init__(self, change: Change) -> None:
        self.change = change


@dataclass
class Written:
    added: int = 0
    unchanged: int = 0
    changes: list[Change] = field(default_factory=list)
    # Daily totals left out because finer readings are stored: each with that day's MeterDay.
    unused_totals: list[tuple[MeterDay, Reading]] = field(default_factory=list)
    # The days that the batch has readings for, and those of them on which something was stored.
    days: set[date] = field(default_factory=set)
    altered_days: set[date] = field(default_factory=set)
    # Reports of the altered days that would now take something else from the readings.
    flagged: list[Version] = field(default_factory=list)
    # What the batch had of flow and pilots since yesterday, new or not: signs of a feed's life.
    recent: list[tuple[Channel, date, list[Run]]] = field(default_factory=list)
    # As the Gate counts and records them.
    held: int = 0
    refused: int = 0
    replacements: list[Replacement] = field(default_factory=list)


def write(
    plant: Plant, batch: Batch, file_ids: Mapping[int, int], arrival: Arrival | None = None
) -> Written:
    """This empties the batch. `file_ids` gives the DataFile for each of the caller's numbers."""
    gate = Gate(plant, file_ids, arrival)
    writer = _Writer(plant, gate)
    for target, first, last, pattern in batch.counters:
        meter = writer.meters.of(
            target.flare, date.fromordinal(first.second // runs.DAY), target.pipe
        )
        for run in bridges(writer.meters.channel(meter, *FLOW), first, last, pattern):
            batch.add(target, run)
    for days in _portions(batch):
        writer.write(days)
    written = writer.written
    written.held, written.refused, written.replacements = gate.held, gate.refused, gate.recorded
    note_crossings(plant, written.altered_days)
    written.flagged = flag_reports(plant, written.altered_days) if written.altered_days else []
    return written


def _portions(batch: Batch) -> Iterator[dict[date, list[tuple[Target, Run]]]]:
    days, rows = {}, 0
    for ordinal in sorted(batch.days):
        days[date.fromordinal(ordinal)] = found = batch.days.pop(ordinal)
        rows += len(found)
        if rows >= ROWS_AT_ONCE or not batch.days:
            yield days
            days, rows = {}, 0


def _as_one(channel: Channel, day: date, new: list[Run]) -> list[Run]:
    """The batch's runs for a channel's day, with no overlap."""
    if len(new) == 1:
        return new
    new = sorted(new, key=lambda run: (run.layer, run.start, run.step))
    if all(map(_are_apart, pairwise(new))):
        return runs.joined(new)
    joined: list[Run] = []
    for run in new:
        merged = merge(joined, [run])
        for old, reading in merged.replaced:
            if reading.is_valid:
                raise Disagreement(Change(channel, day, old, reading))
        # A valid reading stands against an invalid one, whichever file came first.
        joined = merge([run], joined).runs if merged.replaced else merged.runs
    return joined


def _are_apart(pair: tuple[Run, Run]) -> bool:
    first, second = pair
    end = first.start + 1 if first.is_point else first.end
    return first.layer != second.layer or end <= second.start


class _Writer:
    def __init__(self, plant: Plant, gate: Gate) -> None:
        self.plant, self.gate, self.meters = plant, gate, Meters(plant)
        self.written = Written()

    @cached_property
    def catalogue(self) -> Catalogue:
        return catalogue(self.plant)

    def write(self, days: dict[date, list[tuple[Target, Run]]]) -> None:
        new: dict[tuple[Meter, date], dict[ChannelKey, list[Run]]] = {}
        for day, found in days.items():
            for (flare, quantity, sensor, pipe, known), run in found:
                channels = new.setdefault((known or self.meters.of(flare, day, pipe), day), {})
                channels.setdefault((quantity, sensor), []).append(run)
        stored = self._stored(list(days), {meter for meter, _ in new})
        marks = ReadingMark.objects.filter(meter_day__plant=self.plant, withdrawn=False)
        standing = list(marks.filter(meter_day__day__in=days).select_related("meter_day"))
        rows, summaries = [], []
        for (meter, day), offered in new.items():
            channels = stored[meter.pk, day]
            if not (altered := list(self._merge(meter, day, channels, offered))):
                continue
            rows += altered
            self.written.altered_days.add(day)
            if flow := channels.pop(FLOW, None):
                own = [
                    m
                    for m in standing
                    if (m.meter_day.meter_id, m.meter_day.day) == (meter.pk, day)
                ]
                readings = Readings(meter, flow, own, partial(self._gas, channels))
                sums = readings.summary._asdict() | contents(readings)._asdict()
                summaries.append(MeterDay(plant=self.plant, meter=meter, day=day, **sums))
        # Upserts: bulk_update builds a CASE for every field and is many times slower.
        ChannelDay.objects.bulk_create(
            rows, update_conflicts=True, unique_fields=["channel", "day"], update_fields=["runs"]
        )
        MeterDay.objects.bulk_create(
            summaries,
            update_conflicts=True,
            unique_fields=["meter", "day"],
            update_fields=[*MeterDay.SUMMARY, *Contents._fields],
        )

    def _gas(self, channels: dict[ChannelKey, list[Run]]) -> Gas:
        return Gas(channels, self.catalogue)

    def _stored(
        self, days: list[date], meters: set[Meter]
    ) -> dict[tuple[int, date], dict[ChannelKey, list[Run]]]:
        stored: dict[tuple[int, date], dict[ChannelKey, list[Run]]] = defaultdict(dict)
        rows = ChannelDay.objects.filter(channel__meter__in=meters, day__in=days)
        for meter, day, quantity, sensor, packed in rows.values_list(
            "channel__meter", "day", "channel__quantity", "channel__sensor", "runs"
        ):
            stored[meter, day][quantity, sensor] = runs.unpack(packed)
        return stored

    def _merge(
        self,
        meter: Meter,
        day: date,
        channels: dict[ChannelKey, list[Run]],
        offered: dict[ChannelKey, list[Run]],
    ) -> Iterator[ChannelDay]:
        """Bring `channels` up to date, and give the rows to store."""
        written = self.written
        for key, new in offered.items():
            channel, old = self.meters.channel(meter, *key), channels.get(key, [])
            new = _as_one(channel, day, new)
            merged = self.gate.merge(channel, day, old, new)
            if key[0] in WATCHED and (clock.today() - day).days <= 1:
                written.recent.append((channel, day, new))
            written.added += merged.added
            written.unchanged += merged.unchanged
            written.changes += [Change(channel, day, *each) for each in merged.replaced]
            if merged.unused_total and key == FLOW:
                written.unused_totals.append((meter.days.get(day=day), merged.unused_total))
            if key == FLOW or any(run.end > 0 for run in new):
                written.days.add(day)
            if merged.runs != old:
                channels[key] = merged.runs
                yield ChannelDay(channel_id=channel.pk, day=day, runs=runs.pack(merged.runs))
