"""What automatic data may replace, and the record of what it replaced. Hold the plant's lock."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from django.db.models import QuerySet
from msgspec.structs import replace

from events.models import ISSUED, Channel, Quantity, Replacement, Sender, Service, State, Version
from events.models.meters import is_analysis
from events.monitoring import runs
from events.monitoring.merging import Merged, Overwrite, clashes, displaced, is_same_reading, merge
from events.monitoring.runs import Reading, Run
from plants.models import Plant

MADE, WAITING = Replacement.State.MADE, Replacement.State.WAITING
DECLINED, OVERTAKEN = Replacement.State.DECLINED, Replacement.State.OVERTAKEN


@dataclass(frozen=True)
class Arrival:
    """A delivery that nobody has looked at. Its files go by the batch's numbers."""

    sender: Sender
    names: Mapping[int, str]
    repeats: Collection[int]  # Those whose very bytes have come before
    is_late: bool = False  # Older than what is stored, so it may only add


def submitted(plant: Plant, day: date) -> QuerySet[Version]:
    """The day's reports that were made from readings and have left their preparer's hands."""
    versions = Version.objects.filter(report__plant=plant, report__day=day, voids=False)
    return versions.filter(state__in=[State.REVIEW, *ISSUED]).exclude(extract_json="")


def readings_in(packed: str) -> list[Reading]:
    return runs.readings_of(runs.unpack(packed))


class _Entry:
    """A Replacement with its readings unpacked."""

    def __init__(self, row: Replacement, shift: int = 0) -> None:
        def shifted(packed: str) -> list[Reading]:
            found = runs.unpack(packed)
            return runs.readings_of(replace(run, start=run.start + shift) for run in found)

        self.row, self.old, self.new = row, shifted(row.old), shifted(row.new)[0]


class Gate:
    """Merges for `store`. With no `arrival` a person is importing, and nothing is held back."""

    def __init__(self, plant: Plant, file_ids: Mapping[int, int], arrival: Arrival | None) -> None:
        self.plant, self.file_ids, self.arrival = plant, file_ids, arrival
        self.held = 0  # Readings that wait for a person, also from earlier deliveries
        self.refused = 0  # Readings that were declined, or corrected since they were first sent
        self.recorded: list[Replacement] = []
        self._relied_on: dict[date, set[int]] = {}

    def merge(self, channel: Channel, day: date, old: list[Run], new: list[Run]) -> Merged:
        """`new` has the batch's file numbers, and what comes back has the stored files'."""
        # Negative, to tell the batch's numbers from stored ids until the end.
        new = [replace(run, file=-1 - run.file) for run in new]
        merged = merge(old, new)
        if self.arrival and (clashing := merged.overwritten + displaced(old, new, merged)):
            if kept_out := self._screen(channel, day, clashing):
                let_in = [each for each in runs.readings_of(new) if each not in kept_out]
                by_layer = sorted(let_in, key=lambda each: each.run.layer)
                merged = merge(old, runs.runs_of(by_layer))
            self._record(channel, day, merged.overwritten)
        elif merged.overwritten and self._automatic_files:
            self._record(channel, day, merged.overwritten)
        if merged.runs != old:
            merged.runs = runs.joined(map(self._filed, merged.runs))
        return merged

    def _filed(self, run: Run) -> Run:
        return replace(run, file=self.file_ids[-1 - run.file]) if run.file < 0 else run

    def _name(self, reading: Reading) -> str:
        return self.arrival.names[-1 - reading.run.file] if self.arrival else ""

    @cached_property
    def _automatic_files(self) -> set[int]:
        return set(self.plant.data_files.exclude(sender="").values_list("pk", flat=True))

    def _is_relied_on(self, channel: Channel, day: date) -> bool:
        if day not in self._relied_on:
            flares = submitted(self.plant, day).values("report__flares")
            services = Service.objects.filter(flare__in=flares)
            self._relied_on[day] = {each.meter_id for each in services if each.covers(day)}
        quantity = channel.quantity
        is_taken = quantity in (Quantity.FLOW, Quantity.STEAM) or is_analysis(quantity)
        return is_taken and channel.meter_id in self._relied_on[day]

    def _history(self, channel: Channel, day: date, earliest: int) -> list[_Entry]:
        """Oldest first. A reading from before midnight shares the fate that it had there."""
        days = [day, day - timedelta(1)] if earliest < 0 else [day]
        rows = Replacement.objects.filter(channel=channel, day__in=days).order_by("pk")
        return [_Entry(row, (row.day - day).days * runs.DAY) for row in rows]

    def _screen(self, channel: Channel, day: date, clashing: list[Overwrite]) -> set[Reading]:
        """Gives the new readings that may not go in."""
        assert self.arrival
        history = self._history(channel, day, min(new.start for _, new in clashing))
        kept_out, rows = set(), []
        for old, new in {new: (old, new) for old, new in clashing}.values():
            here = [each for each in history if _is_at(each.new, new)]
            same = {each.row.state for each in here if is_same_reading(each.new, new)}
            is_valid = any(each.is_valid for each in old)
            is_relied_on = is_valid and self._is_relied_on(channel, day)
            is_stale = (is_valid and self.arrival.is_late) or self._is_stale(here, new)
            is_waiting_yesterday = any(e.row.state == WAITING and e.row.day < day for e in here)
            if WAITING in same and (is_relied_on or is_stale or is_waiting_yesterday):
                self.held += new.start >= 0
            elif DECLINED in same or (
                is_stale and (OVERTAKEN in same or -1 - new.run.file in self.arrival.repeats)
            ):
                self.refused += new.start >= 0
            elif is_relied_on or is_stale:
                self.held += 1
                _overtake(here)
                rows.append(self._row(channel, day, (old, new), WAITING))
            else:
                continue
            kept_out.add(new)
        self.recorded += Replacement.objects.bulk_create(rows)
        return kept_out

    def _is_stale(self, here: list[_Entry], new: Reading) -> bool:
        """Whether another file has since corrected this value. A file may correct itself."""
        made = [each for each in here if each.row.state == MADE]
        was = [old for each in made for old in each.old]
        was += [each.new for each in here if each.row.state == OVERTAKEN]
        if not any(is_same_reading(each, new) for each in was):
            return False
        standing = (each for each in reversed(here) if each.row.state in (MADE, WAITING))
        latest = next((each.row for each in standing if not is_same_reading(each.new, new)), None)
        return not latest or latest.file_name != self._name(new) or bool(latest.decided_by_id)

    def _record(self, channel: Channel, day: date, overwritten: list[Overwrite]) -> None:
        if not overwritten:
            return
        history = self._history(channel, day, 0)
        open_ones = [each for each in history if each.row.state == WAITING]
        _overtake([e for e in open_ones if any(_is_at(e.new, new) for _, new in overwritten)])
        rows = [
            self._row(channel, day, (old, new), MADE)
            for old, new in overwritten
            # A person's import is in the audit log. Here it only keeps a feed from undoing it.
            if new.start >= 0 and (self.arrival or old[0].run.file in self._automatic_files)
        ]
        self.recorded += Replacement.objects.bulk_create(rows)

    def _row(self, channel: Channel, day: date, overwrite: Overwrite, state: str) -> Replacement:
        old, new = overwrite
        return Replacement(
            plant=self.plant,
            channel=channel,
            day=day,
            old=runs.pack(runs.runs_of(old)),
            new=runs.pack([self._filed(run) for run in runs.runs_of([new])]),
            state=state,
            sender=self.arrival.sender.key if self.arrival else "",
            file_name=self._name(new),
        )


def _is_at(one: Reading, other: Reading) -> bool:
    return one.run.layer == other.run.layer and clashes(one, other)


def _overtake(entries: list[_Entry]) -> None:
    if waiting := [each.row.pk for each in entries if each.row.state == WAITING]:
        Replacement.objects.filter(pk__in=waiting).update(state=OVERTAKEN)
