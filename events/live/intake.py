"""The one door for data that nobody attends: a watched folder, the API and the demo's feed.

A delivery is one transaction under the plant's lock. Bad input raises BadInput, or Question
where a person could answer, and stores nothing. The same data twice changes nothing.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from django.db import transaction
from django.utils.translation import gettext as _

from events.imports.importer import Scope
from events.imports.readings import ReadingsImporter
from events.imports.readings.results import Results, channel_name, span_text
from events.imports.readings.settling import Settler
from events.live import following
from events.live.keeping import Keeper
from events.live.replacements import announce
from events.models import DataFile, Sender
from events.monitoring import store
from events.monitoring.files import PackedFile
from events.monitoring.replacing import Arrival
from events.monitoring.store import Batch, Written
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.rules.printing import form_date
from events.tables.archives import Named
from plants.models import AuditEntry, Plant

__all__ = ["Receipt", "Sender", "Unattended", "take_batch", "take_files"]


@dataclass
class Receipt:
    """Counts of readings. Those `held` wait for a person, and are not stored."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    held: int = 0
    notes: list[Message] = field(default_factory=list)


def take_files(plant: Plant, files: list[Named], sender: Sender, source: str = "") -> Receipt:
    """Any files that `import_readings` takes, as (file, name), by the plant's saved sources."""
    importer = Unattended(plant, sender, source)
    importer.check(files)
    return importer.take()


@transaction.atomic
def take_batch(plant: Plant, batch: Batch, packed_file: PackedFile, sender: Sender) -> Receipt:
    """Readings that the caller has made of `packed_file`. Their file numbers are no matter."""
    plant.lock()
    numbers = {run.file for found in batch.days.values() for _target, run in found}
    numbers |= {pattern.file for *_ends, pattern in batch.counters}
    try:
        written = _store(plant, batch, dict.fromkeys(numbers, packed_file), sender)
    except store.Disagreement as error:
        channel, day, _old, new = error.change
        raise BadInput(
            "%(channel)s has two different readings for %(day)s %(time)s.",
            channel=channel_name(plant, channel),
            day=form_date(day),
            time=span_text(new),
        ) from error
    return _deliver(plant, written, [])


class Unattended(ReadingsImporter):
    """`check` is the slow part, and needs no lock."""

    def __init__(
        self, plant: Plant, sender: Sender, source: str = "", *, is_late: bool = False
    ) -> None:
        super().__init__(Scope(Plant.objects.filter(pk=plant.pk), plant=plant), {"source": source})
        self.interview.names_flags = False
        self.plant, self.sender, self.written = plant, sender, Written()
        self.is_late = is_late

    def check(self, files: list[Named]) -> None:
        for _fraction in self.read_all(files):
            pass

    @transaction.atomic
    def take(self) -> Receipt:
        notes = self.write().notes
        return _deliver(self.plant, self.written, notes)

    def remember_stamp(self, plant: Plant, stamp: str) -> None:
        """Only a person's answer is remembered. Two sources would swap it at each delivery."""

    def store(self, settler: Settler, files: Mapping[int, PackedFile], results: Results) -> Written:
        self.written = _store(
            self.plant,
            settler.batch,
            files,
            self.sender,
            is_shared=bool(self.other_plants),
            is_late=self.is_late,
        )
        return self.written


def _store(
    plant: Plant,
    batch: Batch,
    files: Mapping[int, PackedFile],
    sender: Sender,
    *,
    is_shared: bool = False,
    is_late: bool = False,
) -> Written:
    keeper = Keeper(plant, sender, dict.fromkeys(files.values()))
    arrival = Arrival(
        sender,
        {number: each.name for number, each in files.items()},
        {number for number, each in files.items() if each in keeper.repeats},
        is_late,
    )
    file_ids = {number: keeper.places[each].pk for number, each in files.items()}
    written = store.write(plant, batch, file_ids, arrival)
    if not (written.altered_days or written.replacements):
        keeper.discard()
        return written
    keeper.keep()
    if is_shared:
        DataFile.objects.filter(pk__in=file_ids.values()).update(names_other_plants=True)
    if keeper.opened:
        _log(plant, sender, keeper.opened)
    if written.replacements:
        announce(plant, written.replacements)
    return written


def _log(plant: Plant, sender: Sender, opened: list[DataFile]) -> None:
    """A bundle has one entry, however many deliveries join it."""
    values = {"file": excerpt(", ".join(each.name for each in opened)), "sender": sender}
    lines = [_("Meter readings from %(file)s, through %(sender)s.") % values]
    lines += [f"SHA-256 {each.sha256}" for each in opened if not each.is_bundle]
    if any(each.is_bundle for each in opened):
        lines.append(_("The day's further deliveries are added to that tar file."))
    AuditEntry.objects.create(
        actor_name=str(sender),
        plant=plant,
        action=AuditEntry.Action.IMPORT,
        model=plant._meta.label_lower,
        label=str(plant),
        subject=plant.audit_subject,
        note="\n".join(lines),
    )


def _deliver(plant: Plant, written: Written, notes: list[Message]) -> Receipt:
    """The end of every delivery, still under the lock."""
    following.after_delivery(plant, written)
    if written.held:
        notes.append(Message("Readings that wait for a person: %(count)s.", count=written.held))
    if written.refused:
        note = Message(
            "Readings left out, because they were declined or have been corrected since: "
            "%(count)s.",
            count=written.refused,
        )
        notes.append(note)
    if written.unused_totals:
        notes.append(Message("Daily totals not used, because finer readings are stored"))
    unchanged = written.unchanged + written.refused
    return Receipt(written.added, len(written.changes), unchanged, written.held, notes)
