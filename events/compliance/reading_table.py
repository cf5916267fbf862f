"""Every reading of one meter's day as it was imported: a column a channel, and a row a time."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from events.models import ReadingMark
from events.models.meters import quantity_label
from events.monitoring.readings import FLOW, ChannelKey, Readings
from events.monitoring.runs import DAY, HOUR, SUBSTITUTE, Layer, Reading, Run, readings_of
from events.monitoring.timeline import timeline

Span = tuple[int, int]  # In seconds. A historian's point ends where it starts.


class Entry(NamedTuple):
    text: str
    file: int = 0


class ReadingTable:
    def __init__(self, readings: Readings) -> None:
        self.readings = readings
        self.channels = {FLOW: readings.runs, **readings.gas.channels}
        self.units = {key: {run.unit_label for run in runs} for key, runs in self.channels.items()}
        self.cells: dict[ChannelKey, dict[Span, list[Reading]]] = {}
        for key, runs in self.channels.items():
            self.cells[key] = defaultdict(list)
            for each in readings_of(runs):
                self.cells[key][each.start, each.start if each.run.is_point else each.end] += [each]
        self.unused = {key: _unused(runs) for key, runs in self.channels.items()}
        self.holes = set(_holes(readings.flow))
        self.spans = sorted(self.holes.union(*self.cells.values()))

    @property
    def head(self) -> list[tuple[str, str]]:
        known = self.readings.gas.catalogue
        return [
            (f"{quantity_label(quantity, known)} {sensor}".strip(), ", ".join(sorted(units)))
            for (quantity, sensor), units in self.units.items()
        ]

    def hours(self, rows_a_page: int) -> list[tuple[int, int]]:
        """Each hour, and the page on which it starts."""
        rows = (bisect_left(self.spans, (hour * HOUR,)) for hour in range(24))
        return [(hour, row // rows_a_page + 1) for hour, row in enumerate(rows)]

    def row(self, span: Span) -> tuple[str, list[list[Entry]]]:
        cells = [
            [Entry(self._text(key, each), each.run.file) for each in found.get(span, [])]
            for key, found in self.cells.items()
        ]
        if span in self.holes:
            cells[0].append(Entry(_("No reading")))
        return "–".join(map(_clock, dict.fromkeys(span))), cells

    def _text(self, key: ChannelKey, reading: Reading) -> str:
        text = reading.shown.removesuffix(SUBSTITUTE)
        if len(self.units[key]) > 1:
            text += f" {reading.run.unit_label}"
        if reading.text.endswith(SUBSTITUTE):
            text = _("%(value)s (substitute)") % {"value": text}
        if (reading.run.layer, reading.start) in self.unused[key]:
            return _("%(value)s (not used)") % {"value": text}
        if key == FLOW and self.readings.is_marked(reading, ReadingMark.Kind.FAULTY):
            return _("%(value)s (faulty)") % {"value": text}
        if key == FLOW and self.readings.is_marked(reading, ReadingMark.Kind.BREAKDOWN):
            return _("%(value)s (breakdown)") % {"value": text}
        return text


def _unused(runs: list[Run]) -> set[tuple[Layer, int]]:
    """Where quarter hours and their hour cover the same gas, those that gave way."""
    if all(run.layer == Layer.MAIN for run in runs):
        return set()
    used = {
        (each.run.layer, each.start - (each.start - each.run.start) % each.run.step)
        for each in timeline(runs)
    }
    return {(each.run.layer, each.start) for each in readings_of(runs)} - used


def _holes(flow: list[Reading]) -> Iterator[Span]:
    ends, starts = [0, *(each.end for each in flow)], [*(each.start for each in flow), DAY]
    return ((end, start) for end, start in zip(ends, starts, strict=True) if end < start)


def _clock(second: int) -> str:
    """
    >>> _clock(29100), _clock(61), _clock(86400)
    ('8:05', '0:01:01', '24:00')
    """
    if second < 0:
        return f"{_('Previous day')} {_clock(second + DAY)}"
    minutes, rest = divmod(second, 60)
    return f"{minutes // 60}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")
