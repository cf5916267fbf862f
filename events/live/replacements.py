"""Replaced readings as people see them, and a person's word on those that wait."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from msgspec.structs import replace

from events.imports.readings.results import Results, channel_name, shown, span_text
from events.models import DataFile, Notice, Quantity, ReadingMark, Replacement
from events.monitoring import runs, store
from events.monitoring.readings import is_marked
from events.monitoring.replacing import DECLINED, MADE, WAITING, readings_in
from events.rules.messages import BadInput, Message
from events.rules.printing import form_date
from events.signoff import notices
from plants import clock
from plants.models import AuditEntry, Plant, Role, User, acting_as
from plants.models.audit import record


@dataclass
class Line:
    row: Replacement
    channel: str
    time: str
    old: str
    new: str
    old_file: DataFile | None
    new_file: DataFile | None


def lines(plant: Plant, rows: Iterable[Replacement]) -> list[Line]:
    sides = [(row, readings_in(row.old), readings_in(row.new)[0]) for row in rows]
    names = {each: channel_name(plant, each) for each in {row.channel for row, *_sides in sides}}
    files = plant.data_files.in_bulk(
        {r.run.file for _row, old, new in sides for r in (old[0], new)}
    )
    return [
        Line(
            row,
            names[row.channel],
            span_text(new),
            # An hour over its quarters, or a quarter within its hour, shows the other's time.
            shown(old) + f" ({span_text(whole)})" * (span_text(whole) != span_text(new)),
            shown([new]),
            files.get(old[0].run.file),
            files.get(new.run.file),
        )
        for row, old, new in sides
        for whole in [old[0]._replace(end=old[-1].end)]
    ]


def waiting(plant: Plant) -> QuerySet[Replacement]:
    return plant.replacements.filter(state=WAITING)


def preparers(plant: Plant) -> QuerySet[User]:
    roles = plant.memberships.filter(role=Role.PREPARER)
    return User.objects.filter(pk__in=roles.values("user"), is_active=True)


def announce(plant: Plant, recorded: list[Replacement]) -> None:
    """Tell once of a day's values that wait, and of those that changed under a person's mark."""
    if days := {row.day for row in recorded if row.state == WAITING}:
        path = reverse("waiting-data", args=[plant.control_no])
        # One notice for a delivery, and none for a day that has been waiting all along.
        told = Notice.objects.filter(plant=plant, key__startswith="held:")
        fresh = [day for day in sorted(days) if not told.filter(key=_key(plant, day)).exists()]
        for day in fresh[:1]:
            message = Message(
                "New values for the readings of %(day)s wait for you to take or decline them.",
                day=form_date(day),
            )
            notices.tell(preparers(plant), plant, _key(plant, day), message, path)
    flows = [r for r in recorded if r.state == MADE and r.channel.quantity == Quantity.FLOW]
    marks = ReadingMark.objects.filter(
        meter_day__plant=plant, meter_day__day__in={row.day for row in flows}, withdrawn=False
    )
    for mark in marks.select_related("meter_day"):
        place = mark.meter_day.meter_id, mark.meter_day.day
        news = (readings_in(r.new)[0] for r in flows if (r.channel.meter_id, r.day) == place)
        if any(is_marked(new, [mark], mark.kind) for new in news):
            message = Message(
                "Readings under the mark %(mark)s were replaced. The mark still applies: check it.",
                mark=mark,
            )
            path = reverse("day", args=[plant.control_no, mark.meter_day.day])
            notices.tell(preparers(plant), plant, f"remarked:{mark.pk}", message, path)


def _key(plant: Plant, day: date) -> str:
    """It changes with each decision on that day, after which more would be news again."""
    decided = plant.replacements.filter(day=day).exclude(decided_by=None)
    return f"held:{plant.pk}:{day}:{decided.count()}"


@transaction.atomic
def decide(user: User, plant: Plant, ids: Collection[int], *, takes: bool) -> None:
    """All of them or none: they must still wait, just as the person saw them."""
    plant.lock()
    chosen = waiting(plant).filter(pk__in=ids)
    rows = list(chosen.select_related("channel__meter").order_by("day", "pk"))
    if not ids:
        raise BadInput("Choose at least one reading.")
    if len(rows) != len(set(ids)):
        raise BadInput(
            "Some of those readings have been decided or sent anew since the page was shown. "
            "Nothing was changed."
        )
    keys = [_key(plant, day) for day in {row.day for row in rows}]
    chosen.update(state=MADE if takes else DECLINED, decided_by=user, decided_at=clock.now())
    Notice.objects.filter(plant=plant, key__in=keys).settle()
    with acting_as(user):
        if takes:
            for _day, found in groupby(rows, key=lambda row: row.day):
                _take(plant, list(found))
        else:
            declined = (
                f"{e.channel} {form_date(e.row.day)} {e.time} {e.new}" for e in lines(plant, rows)
            )
            note = "\n".join([_("New values declined:"), *declined])
            record(plant, AuditEntry.Action.IMPORT, note=note)


def _take(plant: Plant, rows: list[Replacement]) -> None:
    batch, files = store.Batch(), set()
    for row in rows:
        (run,) = runs.unpack(row.new)
        channel = row.channel
        target = store.Target(None, channel.quantity, channel.sensor, meter=channel.meter)
        batch.add(target, replace(run, start=runs.second_of(row.day, run.start)))
        files.add(run.file)
    written = store.write(plant, batch, {pk: pk for pk in files})
    # The rows that waited are the record.
    Replacement.objects.filter(pk__in=[row.pk for row in written.replacements]).delete()
    Results().add(plant, written, list(plant.data_files.filter(pk__in=files)))
