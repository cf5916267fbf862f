"""Telling what an import of readings did: in its outcome, and in the audit log."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from django.utils.translation import gettext as _

from events.imports.importer import LISTED_ROWS, Listing
from events.imports.readings.times import clock_text
from events.models import Channel, DataFile, catalogue
from events.models.meters import Quantity, quantity_label
from events.monitoring.runs import DAY, HOUR, Reading
from events.monitoring.store import Written
from events.monitoring.totals import DayTotal, day_totals
from events.rules.messages import Message
from events.rules.parsing import excerpt
from events.rules.printing import figure, form_date
from plants.models import AuditEntry, Plant
from plants.models.audit import record


class Results:
    def __init__(self) -> None:
        self.added = self.changed = self.unchanged = 0
        self._changes: list[list[str]] = []
        self._reports: list[list[str]] = []
        self._totals_not_used: list[list[str]] = []
        self._days: list[tuple[Plant, DayTotal]] = []

    def add(self, plant: Plant, written: Written, files: Collection[DataFile]) -> None:
        self.added += written.added
        self.unchanged += written.unchanged
        self.changed += len(written.changes)
        changes = self._list_changes(plant, written)
        if written.altered_days:
            note = _("Meter readings from %(file)s, %(first)s to %(last)s.") % {
                "file": excerpt(", ".join(file.name for file in files)),
                "first": form_date(min(written.days or written.altered_days)),
                "last": form_date(max(written.days or written.altered_days)),
            }
            for file in files:
                note += f"\nSHA-256 {file.sha256}" + (f" {file.name}" if len(files) > 1 else "")
            record(plant, AuditEntry.Action.IMPORT, changes=changes, note=note)
        self._reports += [[str(each), each.get_state_display()] for each in written.flagged]
        for stored, total in written.unused_totals:
            where = [plant.control_no, str(stored.meter), form_date(stored.day)]
            amount = total.value * DAY / HOUR
            self._totals_not_used.append([*where, figure(stored.flow_nm3), figure(amount)])
        if written.days:
            totals = day_totals(plant, min(written.days), max(written.days)).values()
            self._days += [(plant, total) for total in totals if total.day in written.days]

    def _list_changes(self, plant: Plant, written: Written) -> dict[str, list[object]]:
        """Gives them as the audit log keeps them."""
        names = {
            each: channel_name(plant, each)
            for each in {change.channel for change in written.changes}
        }
        sides: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for channel, day, old, new in written.changes:
            when = span_text(new)
            was, now = shown(old), shown([new])
            for side, text in zip(
                sides[f"{names[channel]} {form_date(day)}"], (was, now), strict=True
            ):
                side.append(f"{when} {text}")
            if len(self._changes) < LISTED_ROWS:
                row = [plant.control_no, names[channel], form_date(day), when, excerpt(was), now]
                self._changes.append(row)
        return {name: ["; ".join(side) for side in pair] for name, pair in sides.items()}

    def only_day(self, plant: Plant) -> date | None:
        """The plant's one day in the files, or its one event day among them."""
        days = [total for each, total in self._days if each == plant]
        days = [total for total in days if total.is_over] or days
        return days[0].day if len(days) == 1 else None

    @property
    def highest_day(self) -> tuple[Plant, date] | None:
        highest = max(self._days, key=lambda pair: pair[1].flow_nm3, default=None)
        return (highest[0], highest[1].day) if highest else None

    def listings(self) -> list[Listing]:
        where = [Message("Plant"), Message("Flare"), Message("Date")]
        listings = [
            Listing(
                Message("Readings that change"),
                [*where, Message("Time"), Message("Stored"), Message("In the file")],
                self._changes,
                self.changed - len(self._changes),
            ),
            Listing.cut(
                Message("Reports built on the old readings"),
                [Message("Report"), Message("State")],
                self._reports,
            ),
            Listing.cut(
                Message("Daily totals not used, because finer readings are stored"),
                [*where, Message("Stored (Nm³)"), Message("In the file (Nm³)")],
                self._totals_not_used,
            ),
            self._day_listing(),
        ]
        return [listing for listing in listings if listing.rows]

    def _day_listing(self) -> Listing:
        days = sorted(self._days, key=lambda pair: not pair[1].is_over)
        rows = [
            [
                plant.control_no,
                form_date(total.day),
                figure(total.flow_nm3),
                f"{total.threshold_nm3:,}",
                _("Yes") if total.is_over else _("No"),
                str(total.missing),
            ]
            for plant, total in days[:LISTED_ROWS]
        ]
        head = [
            Message("Plant"),
            Message("Date"),
            Message("Total (Nm³)"),
            Message("Threshold (Nm³)"),
            Message("Over the threshold"),
            Message("Missing intervals"),
        ]
        return Listing(Message("Days, with event days first"), head, rows, len(days) - len(rows))


def channel_name(plant: Plant, channel: Channel) -> str:
    if channel.quantity == Quantity.FLOW:
        return str(channel.meter)
    label = quantity_label(channel.quantity, catalogue(plant))
    return f"{channel.meter} {label} {channel.sensor}".strip()


def span_text(reading: Reading) -> str:
    return f"{clock_text(max(reading.start, 0))}–{clock_text(min(reading.end, DAY))}"


def shown(readings: list[Reading]) -> str:
    run = readings[0].run
    mass = f" ({run.molar_mass} kg/kmol)" if run.molar_mass else ""
    return f"{', '.join(each.shown for each in readings)} {run.unit_label}{mass}"
