"""From a file of readings to stored days."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial
from hashlib import file_digest
from typing import IO, Any, cast

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from events.imports.blanks import blank_workbook
from events.imports.importer import Importer, Outcome, Scope, lock_in_order
from events.imports.readings.columns import columns_for
from events.imports.readings.days import FileDay
from events.imports.readings.grid import Grid
from events.imports.readings.intervals import evident_interval, stored_interval
from events.imports.readings.layouts import Layout, Reading
from events.imports.readings.meters import Meter, Meters
from events.imports.readings.questions import Questions
from events.imports.readings.store import Store
from events.imports.readings.units import MASSES
from events.imports.readings.values import GAP, QUARTERS, shown
from events.rules.messages import Message
from events.rules.parsing import excerpt
from events.tables.grids import read_sheets
from events.tables.problems import located
from events.tables.table import Table, find_table, offered
from plants import clock
from plants.models import Plant

ROWS_BETWEEN_REPORTS = 20_000
GATHERING_SHARE = 0.7  # Of the progress bar. Summing the days takes the rest.


class WouldReplace(Exception):
    """Stored readings would change, and the answer `keep_stored` forbids that."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


class ReadingsImporter(Importer):
    title = _("Meter readings")
    explanation = _(
        "15-minute or hourly readings, with a row for each reading or a column for each flare, "
        "or daily totals. A later file fills gaps, and any reading it changes is shown first."
    )
    capacities = ("prepares",)

    def __init__(self, scope: Scope, answers: dict[str, Any]) -> None:
        super().__init__(scope, answers)
        self._questions = Questions(self.answers, self.asked, name_flags=scope.user is None)
        self._days: dict[Plant, list[FileDay]] = defaultdict(list)
        self._stamps: dict[Plant, str] = {}
        self._notes: list[Message] = []
        self._file_name = self._file_sha256 = ""

    @classmethod
    def template(cls, plant: Plant) -> bytes:
        """Yesterday's times, with the flows left blank."""
        day = clock.today() - timedelta(days=1)
        first = 15 if plant.reading_stamp == Plant.Stamp.END else 0
        rows = [
            [plant.control_no, flare.code, f"{day} {minute // 60:02}:{minute % 60:02}"]
            for flare in plant.flares.filter(retired=False)
            for minute in range(first, first + 1440, 15)
        ]
        head = ["管制編號", "燃燒塔編號", "監測時間", "流量(Nm3/hr)"]
        return blank_workbook(cls.title, head, rows)

    def read(self, file: IO[bytes], name: str) -> Iterator[float]:
        self._file_name = excerpt(name)
        self._file_sha256 = file_digest(cast(Any, file), "sha256").hexdigest()
        file.seek(0)
        layout = Layout(self._table(file, name), Meters(self.scope))
        readings = self._chosen_readings(layout)
        size = file.seek(0, io.SEEK_END)
        grid = Grid()
        for number in _gather(layout, readings, grid):
            # A workbook does not tell its length, so its bar only approaches the end.
            text = layout.table.sheet.is_text
            yield GATHERING_SHARE * (file.tell() / size if text else number / (number + 100_000))
        if not grid.meters:
            raise located(name, Message("The file holds no readings."))
        self._notes += layout.table.notes
        for fraction in self._make_days(grid, daily=layout.daily):
            yield GATHERING_SHARE + (1 - GATHERING_SHARE) * fraction

    def write(self) -> Outcome:
        store = Store(self._file_name, self._file_sha256)
        plants = lock_in_order(self._days)
        for plant in plants:
            self._remember_stamp(plant)
            store.write(plant, self._days[plant])
        plant = self.scope.plant if self.scope.plant in plants else plants[0]
        assert plant
        if store.only_day:
            next_url = reverse("day", args=[plant.control_no, store.only_day])
        else:
            next_url = reverse("readings", args=[plant.control_no])
        outcome = Outcome(
            store.added, store.changed, store.unchanged, store.listings(), self._notes, next_url
        )
        if store.changed and self.answers.get("keep_stored"):
            raise WouldReplace(outcome)
        return outcome

    def _table(self, file: IO[bytes], name: str) -> Table:
        sheets = read_sheets(file, name)
        columns = columns_for(offered(sheets, self.answers.get("sheet", "")))
        sheet_name = self.ask_sheet(sheets, columns)
        return find_table(sheets, columns, sheet_name=sheet_name, others_are_data=True)

    def _chosen_readings(self, layout: Layout) -> Callable[[], Iterator[Reading]]:
        items, statuses = layout.choices("item"), layout.choices("status")
        item = self._questions.item(items) if items else ""
        valid = self._questions.valid(statuses) if statuses else set()
        self._questions.insist()
        if others := [other for other in items if other != item]:
            self._notes.append(Message("Items not used: %(items)s.", items=", ".join(others)))
        if others := [other for other in statuses if other not in valid]:
            self._notes.append(
                Message("Statuses taken as invalid: %(statuses)s.", statuses=", ".join(others))
            )
        return partial(layout.readings, item, valid)

    def _make_days(self, grid: Grid, *, daily: bool) -> Iterator[float]:
        meters = grid.meters
        if not daily:
            self._stamps = self._questions.stamps([meter.plant for meter in meters])
        self._settle_units(meters, daily=daily)
        masses = any(meter.unit in MASSES for meter in meters)
        molar_mass = self._questions.molar_mass() if masses else None
        intervals = dict.fromkeys(meters, 1440) if daily else self._intervals(grid)
        self._questions.insist()
        for done, meter in enumerate(meters, 1):
            ends = self._stamps.get(meter.plant) == Plant.Stamp.END
            self._days[meter.plant] += [
                FileDay(meter, day, readings, molar_mass if meter.unit in MASSES else None)
                for day, readings in grid.take_days(meter, intervals[meter] // 15, ends=ends)
            ]
            yield done / len(meters)

    def _settle_units(self, meters: list[Meter], *, daily: bool) -> None:
        if unstated := [meter for meter in meters if not meter.unit]:
            unit = self._questions.unit(daily=daily)
            for meter in unstated:
                meter.unit = unit
            if unit:
                self._notes.append(
                    Message("The file states no unit, so it was read as %(unit)s.", unit=unit.label)
                )
        elif self.answers.get("unit"):
            self._notes.append(Message("The file states its own unit, and that one was used."))

    def _intervals(self, grid: Grid) -> dict[Meter, int]:
        """Minutes for each meter. One is missing only while a question is open."""
        evident = {meter: evident_interval(meter, grid.times(meter)) for meter in grid.meters}
        intervals = {meter: minutes for meter, minutes in evident.items() if minutes}
        if len(intervals) == len(evident) and self.answers.get("interval"):
            self._notes.append(Message("The times show the interval, and that one was used."))
        for meter in [meter for meter in evident if meter not in intervals]:
            others = {m for other, m in evident.items() if m and other.plant == meter.plant}
            likely = stored_interval(meter) or (others.pop() if len(others) == 1 else None)
            if not (minutes := self._questions.interval(likely)):
                break
            intervals[meter] = minutes
            self._notes.append(
                Message(
                    "The few readings of %(meter)s were taken to cover %(minutes)s minutes each.",
                    meter=str(meter),
                    minutes=minutes,
                )
            )
        return intervals

    def _remember_stamp(self, plant: Plant) -> None:
        plant.refresh_from_db()
        stamp = self._stamps.get(plant, plant.reading_stamp)
        if stamp != plant.reading_stamp:
            if plant.reading_stamp:
                self._notes.append(
                    Message(
                        "Earlier files of %(plant)s marked the other end of each interval. This "
                        "answer is remembered from now on.",
                        plant=plant.control_no,
                    )
                )
            plant.reading_stamp = stamp
            plant.save(update_fields=["reading_stamp"])


def _gather(layout: Layout, readings: Callable[[], Iterator[Reading]], grid: Grid) -> Iterator[int]:
    """Put every reading in the grid, yielding a row's number now and then."""
    now = clock.now()
    latest = now.toordinal() * QUARTERS + now.hour * 4 + now.minute // 15
    open_days, report_at = grid.open, ROWS_BETWEEN_REPORTS
    for number, index, meter, time, reading in readings():
        if time > latest:
            # An export of today lists the rest of the day with nothing beside it.
            if reading == GAP:
                continue
            raise layout.table.error(number, layout.when, Message("This time is in the future."))
        ordinal, slot = divmod(time, QUARTERS)
        slots = open_days.get((meter, ordinal)) or grid.open_day(meter, ordinal)
        earlier = slots[slot]
        if not earlier or earlier == GAP:
            slots[slot] = reading
        elif reading not in (earlier, GAP):
            # Row numbers are not kept, to save memory: the file is read again to find the other.
            row = next(each[0] for each in readings() if each[2:] == (meter, time, earlier))
            cause = Message(
                "The meter of %(meter)s reads %(value)s here, but %(other)s for the same time in "
                "row %(row)s. Keep one of them.",
                meter=str(meter),
                value=shown(reading),
                other=shown(earlier),
                row=row,
            )
            raise layout.table.error(number, index, cause)
        if number > report_at:
            report_at += ROWS_BETWEEN_REPORTS
            yield number
    grid.pack()
