"""A file's readings by meter and time, held in little memory."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from events.imports.readings.meters import Meter
from events.imports.readings.values import QUARTERS

# A reading takes some 60 bytes in a list, and 8 once its day is packed into one string.
MOST_OPEN_DAYS = 5000
_UNMENTIONED = "\n" * (QUARTERS - 1)


class Grid:
    """Each calendar day has a slot for every quarter hour. "" is a time the file never names."""

    def __init__(self) -> None:
        self.open: dict[tuple[Meter, int], list[str]] = {}
        self._packed: dict[Meter, dict[int, str]] = defaultdict(dict)

    @property
    def meters(self) -> list[Meter]:
        return list(self._packed)

    def open_day(self, meter: Meter, ordinal: int) -> list[str]:
        if len(self.open) >= MOST_OPEN_DAYS:
            self.pack()
        slots = self.open[meter, ordinal] = self._slots(meter, ordinal)
        return slots

    def pack(self) -> None:
        """Call this after the last reading too: the methods below see only what is packed."""
        for (meter, ordinal), slots in self.open.items():
            self._packed[meter][ordinal] = "\n".join(slots)
        self.open.clear()

    def times(self, meter: Meter) -> Iterator[int]:
        for ordinal in sorted(self._packed[meter]):
            for time, reading in enumerate(self._slots(meter, ordinal), ordinal * QUARTERS):
                if reading:
                    yield time

    def take_days(self, meter: Meter, step: int, *, ends: bool) -> Iterator[tuple[date, list[str]]]:
        """Each day's intervals of `step` quarter hours. The meter is then forgotten."""
        ordinals = set(self._packed[meter])
        if ends:
            ordinals |= {ordinal - 1 for ordinal in ordinals}
        for ordinal in sorted(ordinals):
            readings = self._slots(meter, ordinal)[::step]
            if ends:
                # Midnight closes the last interval of the day before.
                following = self._packed[meter].get(ordinal + 1, "")
                readings = [*readings[1:], following.partition("\n")[0]]
            if any(readings):
                yield date.fromordinal(ordinal), readings
        del self._packed[meter]

    def _slots(self, meter: Meter, ordinal: int) -> list[str]:
        return self._packed[meter].get(ordinal, _UNMENTIONED).split("\n")
