"""Writing one plant's readings, and telling what that did."""

from datetime import date

from django.utils.translation import gettext as _

from events.imports.importer import LISTED_ROWS, Listing
from events.imports.readings.days import SUMMARY, FileDay, merge
from events.models import MeterDay, ReadingMark
from events.monitoring.totals import DayTotal, built_on_old_readings, day_totals
from events.rules.messages import Message
from events.rules.parsing import excerpt
from events.rules.printing import figure, form_date
from plants.models import AuditEntry, Plant
from plants.models.audit import record

BATCH_DAYS = 500
_REWRITTEN = ("unit", "molar_mass", "values", "invalid", *SUMMARY)


class Store:
    def __init__(self, file_name: str, file_sha256: str) -> None:
        self.file_name, self.file_sha256 = file_name, file_sha256
        self.added = self.changed = self.unchanged = 0
        self._changes: list[list[str]] = []
        self._reports: list[list[str]] = []
        self._totals_not_used: list[list[str]] = []
        self._days: list[tuple[Plant, DayTotal]] = []

    def write(self, plant: Plant, days: list[FileDay]) -> None:
        """The caller holds the plant's lock."""
        days = sorted(days, key=lambda each: (each.day, str(each.meter)))
        log: dict[str, list[object]] = {}
        created = 0
        updated: set[int] = set()
        for start in range(0, len(days), BATCH_DAYS):
            fresh, rewritten = self._merge(plant, days[start : start + BATCH_DAYS], log)
            # An upsert: bulk_update builds a CASE for every field and is many times slower.
            MeterDay.objects.bulk_create(
                rewritten, update_conflicts=True, unique_fields=["pk"], update_fields=_REWRITTEN
            )
            MeterDay.objects.bulk_create(fresh)
            created += len(fresh)
            updated.update(each.pk for each in rewritten)
        first, last = days[0].day, days[-1].day
        if created or updated:
            note = _("Meter readings from %(file)s, %(first)s to %(last)s.") % {
                "file": self.file_name,
                "first": form_date(first),
                "last": form_date(last),
            }
            note += f"\nSHA-256 {self.file_sha256}"
            record(plant, AuditEntry.Action.IMPORT, changes=log, note=note)
        self._reports += [
            [str(version), version.get_state_display()]
            for version in built_on_old_readings(plant).order_by("pk")
            if version.meter_day_id in updated
        ]
        dates = {each.day for each in days}
        totals = day_totals(plant, first, last).values()
        self._days += [(plant, total) for total in totals if total.day in dates]

    def _merge(
        self, plant: Plant, days: list[FileDay], log: dict[str, list[object]]
    ) -> tuple[list[MeterDay], list[MeterDay]]:
        """The new days and the altered ones. What they replace is added to `log`."""
        dates = {each.day for each in days}
        stored = {(m.flare_id, m.day): m for m in plant.meter_days.filter(day__in=dates)}
        marks = list(
            ReadingMark.objects.filter(
                meter_day__plant=plant, meter_day__day__in=dates, withdrawn=False
            )
        )
        fresh, rewritten = [], []
        for each in days:
            new = each.meter_day()
            old = stored.get((new.flare_id, new.day))
            if old is None:
                fresh.append(new)
                self.added += each.count
                continue
            where = [plant.control_no, str(each.meter.flare or "—"), form_date(each.day)]
            if len(new.values) == 1 < len(old.values):
                self._totals_not_used.append([*where, figure(old.flow_nm3), figure(new.flow_nm3)])
                continue
            result = merge(old, new)
            self.added += result.added
            self.unchanged += result.unchanged
            self.changed += len(result.replaced)
            if result.replaced:
                log[f"{each.meter} {form_date(each.day)}"] = [
                    "; ".join(f"{row[0]} {row[side]}" for row in result.replaced) for side in (1, 2)
                ]
                room = LISTED_ROWS - len(self._changes)
                self._changes += [[*where, *map(excerpt, row)] for row in result.replaced[:room]]
            if result.added or result.replaced:
                old.summarise([mark for mark in marks if mark.meter_day_id == old.pk])
                rewritten.append(old)
        return fresh, rewritten

    @property
    def only_day(self) -> date | None:
        return self._days[0][1].day if len(self._days) == 1 else None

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
