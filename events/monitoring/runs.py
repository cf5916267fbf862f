"""How a channel's readings are kept: exactly, at whatever step they came.

A reading is text. It is a number; a number, INVALID and the status that rules it out; INVALID and
the word that stood in its place; a number and SUBSTITUTE; or "" for a time that has no reading.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from enum import IntEnum
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import replace

from events.rules.composition import PPM_PER_PERCENT
from events.rules.weighting import HOLD_MINUTES

HOUR, DAY = 3600, 86400
HOLD = HOLD_MINUTES * 60
INVALID, SUBSTITUTE = "|", "~"

# The units that are kept. The first two are amounts, and `Run.per` makes them rates.
NM3, KG, PERCENT, PPM = "nm3", "kg", "%", "ppm"
MJ_PER_NM3, KG_PER_KMOL, CELSIUS, MM_H2O = "MJ/Nm³", "kg/kmol", "°C", "mmH₂O"
_AMOUNTS = {NM3: "Nm³", KG: "kg"}
_PER = {1: "/s", 60: "/min", HOUR: "/hr", DAY: "/d"}


class Layer(IntEnum):
    """CEMS files give the same gas by the quarter and by the hour. Both are kept; one is used."""

    MAIN = 0
    LIVE_HOURS = 1
    DAILY_HOURS = 2


class Run(msgspec.Struct, frozen=True, array_like=True, omit_defaults=True):
    """Readings that follow one another, each the mean over `step` seconds."""

    start: int  # Seconds from the day's midnight or, before `by_day`, as `second_of` counts them
    step: int
    unit: str
    per: int  # The seconds that an amount is for: 3,600 in Nm³/hr. 0 for other units
    readings: str  # One a line
    file: int = 0  # A DataFile's id. Release 0.1.0 kept no files.
    layer: Layer = Layer.MAIN
    # A historian's point: one reading, which ends sooner than `step` where the next one starts.
    is_point: bool = False
    molar_mass: str = ""  # For kilograms, as the person who imported them gave it

    @property
    def count(self) -> int:
        return self.readings.count("\n") + 1

    @property
    def end(self) -> int:
        return self.start + self.step * self.count

    @property
    def scale(self) -> Decimal:
        """What gives an amount by the hour, and a concentration in ppm."""
        if self.per:
            return Decimal(HOUR) / self.per
        return Decimal(PPM_PER_PERCENT if self.unit == PERCENT else 1)

    @property
    def unit_label(self) -> str:
        if not self.per:
            return self.unit
        return _AMOUNTS[self.unit] + ("" if self.per == self.step != HOUR else self._per_label)

    @property
    def _per_label(self) -> str:
        return _PER.get(self.per, f"/{self.per} s")

    @property
    def kind(self) -> tuple[Any, ...]:
        """Equal for runs that may be joined."""
        return self.unit, self.per, self.file, self.layer, self.is_point, self.molar_mass


class Reading(NamedTuple):
    start: int
    end: int
    text: str
    run: Run

    @property
    def is_valid(self) -> bool:
        return INVALID not in self.text

    @property
    def has_number(self) -> bool:
        return self.text[0] != INVALID

    @property
    def value(self) -> Decimal:
        """Of a valid one, in the unit that `Run.scale` gives."""
        return Decimal(self.text.removesuffix(SUBSTITUTE)) * self.run.scale

    @property
    def shown(self) -> str:
        """
        >>> Reading(0, 900, "32|校正", Run(0, 900, NM3, HOUR, "")).shown
        '32 (校正)'
        """
        number, _, status = self.text.partition(INVALID)
        return f"{number} ({status})".strip() if status else number


def second_of(day: date, second: int = 0) -> int:
    """A moment of Taipei time as one number."""
    return day.toordinal() * DAY + second


def pack(runs: list[Run]) -> str:
    return msgspec.json.encode(runs).decode()


def unpack(packed: str) -> list[Run]:
    return msgspec.json.decode(packed, type=list[Run])


def readings_of(runs: Iterable[Run]) -> list[Reading]:
    """In order of time."""
    found = [
        Reading(start, start + run.step, text, run)
        for run in runs
        for start, text in zip(
            range(run.start, run.end, run.step), run.readings.split("\n"), strict=True
        )
        if text
    ]
    return sorted(found, key=lambda reading: reading.start)


def runs_of(readings: Iterable[Reading]) -> list[Run]:
    groups: list[list[Reading]] = []
    for reading in readings:
        last = groups[-1][-1] if groups else None
        if last and _follows(reading, last):
            groups[-1].append(reading)
        else:
            groups.append([reading])
    return [
        replace(
            first.run,
            start=first.start,
            step=first.end - first.start,
            readings="\n".join(each.text for each in (first, *others)),
        )
        for first, *others in groups
    ]


def _follows(reading: Reading, last: Reading) -> bool:
    return (
        last.end == reading.start
        and last.end - last.start == reading.end - reading.start
        and not reading.run.is_point
        and (last.run is reading.run or last.run.kind == reading.run.kind)
    )


def joined(found: Iterable[Run]) -> list[Run]:
    """With each run that continues the one before it made part of that one."""
    whole: list[Run] = []
    for run in found:
        if whole and _continues(whole[-1], run):
            whole[-1] = replace(whole[-1], readings=f"{whole[-1].readings}\n{run.readings}")
        else:
            whole.append(run)
    return whole


def _continues(first: Run, second: Run) -> bool:
    is_alike = first.kind == second.kind and first.step == second.step
    return is_alike and not first.is_point and first.end == second.start


def by_day(run: Run, *, holds: bool) -> Iterator[tuple[int, Run]]:
    """Cut a run at each midnight, into runs for the days with these ordinals.

    A reading that reaches past midnight, or that `holds` past it, is in both days. In the second
    it starts before 0. So a day needs no other, in whatever order their files come.
    """
    texts = run.readings.split("\n")
    reach = max(run.step, HOLD if holds else 0)
    last_start = run.start + run.step * (len(texts) - 1)
    for ordinal in range(run.start // DAY, (last_start + reach - 1) // DAY + 1):
        offset = run.start - ordinal * DAY
        first = min(max(0, -offset // run.step), len(texts) - 1)
        stop = -((offset - DAY) // run.step)
        if holds:  # The last analysis before midnight may lie behind some blanks.
            earliest = max(0, (-offset - reach) // run.step + 1)
            while first > earliest and not texts[first]:
                first -= 1
        readings = "\n".join(texts[first:stop])
        yield ordinal, replace(run, start=offset + first * run.step, readings=readings)
