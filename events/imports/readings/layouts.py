"""Every layout of readings, as one stream: a row for each, a column for each flare, or totals."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from operator import itemgetter

from events.imports.ids import parse_id
from events.imports.readings import values
from events.imports.readings.meters import Meter, Meters
from events.imports.readings.units import parse_unit
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.tables.table import Table
from plants.models import Plant

# Row number, column position, meter, time, reading.
Reading = tuple[int, int, Meter, int, str]

NO_STATUS = "-"
SAMPLED_ROWS = 200

_ID = r"[A-Z0-9][A-Z0-9-]*"
_FLOW = r"(?:廢氣|排放)?流量|排放量|FLOW(?: ?RATE)?"
_TAG = r"[._ ]F[IQT]{0,3}[-_]?\d+[A-Z]?(?:\.PV)?"  # A flow instrument's, such as FI-9101.PV
_FLARE_HEADING = re.compile(
    rf"(?:燃燒塔 ?|FLARE[ _])?(?P<ids>{_ID}(?: ?[,、/+&] ?{_ID})*)(?:{_TAG})?[ _]?(?:{_FLOW})?[ _]?"
    r"(?:[(\[](?P<bracketed>.+)[)\]]|(?P<bare>(?<=[ _量])(?:NM|KG).*))?"
)
_USUAL_ID = re.compile(r"[A-Z]-?\d+\b.*")


def label(cell: str) -> str:
    """An item or a status, as it is offered and stored."""
    return excerpt(cell) or NO_STATUS


class Layout:
    def __init__(self, table: Table, meters: Meters) -> None:
        self.table, self.meters = table, meters
        self.index = table.index
        self.value_key = next((key for key in ("flow", "total") if key in self.index), None)
        self.when = self.index.get("time", self.index.get("date", 0))
        self.daily = self._is_daily()
        self._used: set[int] = set()
        if "total" in self.index and (not self.daily or "flow" in self.index):
            self._set_running_total_aside()

    def choices(self, key: str) -> list[str]:
        """The items or the statuses that the file holds."""
        if (index := self.index.get(key)) is None:
            return []
        return sorted(set(map(label, {cells[index] for _, cells in self.table.rows()})))

    def readings(self, item: str, valid: set[str]) -> Iterator[Reading]:
        """Only the rows of `item`. A reading whose status is not in `valid` comes as invalid."""
        keys = [self.index[key] for key in ("plant", "flare", "unit", "item") if key in self.index]
        subject_of: Callable[[list[str]], object] = itemgetter(*keys) if keys else len
        sources: dict[object, list[tuple[int, Meter]]] = {}
        when, status = self.when, self.index.get("status")
        date = self.index.get("date") if "time" in self.index else None
        parse_time = values.parse_day if self.daily else values.parse_moment
        parse_reading = values.parse_reading
        for number, cells in self.table.rows():
            subject = subject_of(cells)
            if (columns := sources.get(subject)) is None:
                columns = sources[subject] = self._sources(number, cells, item)
            if not columns:
                continue
            index = when
            try:
                if date is None:
                    time = parse_time(cells[when])
                else:
                    time = values.parse_clock(cells[when])
                    index = date
                    time += values.parse_day(cells[date])
                for index, meter in columns:
                    if status is None or cells[status] in valid or label(cells[status]) in valid:
                        yield number, index, meter, time, parse_reading(cells[index])
                    else:
                        reading = values.invalid_reading(cells[index], label(cells[status]))
                        yield number, index, meter, time, reading
            except BadInput as cause:
                raise self.table.error(number, index, cause) from cause
        for index in self.table.other_columns().keys() - self._used:
            self.table.pass_over_column(index)

    def _is_daily(self) -> bool:
        if "date" in self.index and "time" in self.index:
            return False
        if "time" in self.index and self.value_key != "total":
            return False
        # A column headed “date” may hold times of day too.
        for _, cells in islice(self.table.rows(), SAMPLED_ROWS):
            try:
                if values.parse_moment(cells[self.when]) % values.QUARTERS:
                    return False
            except BadInput:
                continue
        return True

    def _set_running_total_aside(self) -> None:
        if "flow" not in self.index:
            cause = Message(
                "A total with a time of day may be a running total. Give each interval's own flow "
                "under 流量, or one total a day with no time."
            )
            raise self.table.error(self.table.header.number, self.index["total"], cause)
        if self.daily:
            self.value_key = "total"
        self.table.pass_over_column(self.index["flow" if self.daily else "total"])

    def _sources(self, number: int, cells: list[str], item: str) -> list[tuple[int, Meter]]:
        """Where a row such as this one has readings, and whose they are."""
        text = {key: cells[index] for key, index in self.index.items()}
        if "item" in text and label(text["item"]) != item:
            return []
        with self.table.at(number, self.index.get("plant")):
            plant = self.meters.plant(text.get("plant"))
        if self.value_key:
            with self.table.at(number, self.index.get("flare")):
                if "flare" in text:
                    meter = self.meters.named(plant, text["flare"])
                else:
                    meter = self.meters.unnamed(plant, daily=self.daily)
            found = [(self.index[self.value_key], meter, self.table.unit(self.value_key))]
        else:
            found = self._flare_columns(plant)
        for index, meter, unit in found:
            self._used.add(index)
            with self.table.at(self.table.header.number, index):
                self._state_unit(meter, unit)
            with self.table.at(number, self.index.get("unit")):
                self._state_unit(meter, text.get("unit", ""))
        return [(index, meter) for index, meter, _ in found]

    def _flare_columns(self, plant: Plant) -> list[tuple[int, Meter, str]]:
        found = []
        for index, heading in self.table.other_columns().items():
            match = _FLARE_HEADING.fullmatch(parse_id(heading))
            ids = match["ids"] if match else ""
            first = re.split("[^A-Z0-9-]", ids)[0]
            if match and (first in self.meters.of(plant) or _USUAL_ID.fullmatch(ids)):
                with self.table.at(self.table.header.number, index):
                    meter = self.meters.named(plant, ids)
                found.append((index, meter, match["bracketed"] or match["bare"] or ""))
        if not found:
            cause = Message(
                "No column holds readings. Head one 流量 / flow, or one for each flare with its "
                "id: %(flares)s.",
                flares=", ".join(self.meters.of(plant)),
            )
            raise self.table.error(self.table.header.number, None, cause)
        return found

    def _state_unit(self, meter: Meter, text: str) -> None:
        if not text.strip():
            return
        unit = parse_unit(text, daily=self.daily)
        if meter.unit and meter.unit != unit:
            raise BadInput(
                "%(meter)s is given both in %(first)s and in %(second)s. Use one unit for a meter.",
                meter=str(meter),
                first=meter.unit.label,
                second=unit.label,
            )
        meter.unit = unit
