"""A meter's day as a file gives it, and how that joins the day already stored."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from events.imports.readings.meters import Meter
from events.imports.readings.units import RATES, Unit
from events.imports.readings.values import GAP, INVALID, number_text, shown
from events.models import MeterDay
from events.rules.messages import BadInput
from events.rules.printing import exact, form_date

SUMMARY = ("flow_nm3", "excused_nm3", "missing", "sha256")


class FileDay:
    """Packed small and summed beforehand, so that little is left to do under the write lock."""

    __slots__ = ("_packed", "_summary", "count", "day", "meter", "molar_mass")

    def __init__(
        self, meter: Meter, day: date, readings: list[str], molar_mass: Decimal | None
    ) -> None:
        self.meter, self.day, self.molar_mass = meter, day, molar_mass
        if GAP in readings:
            readings = ["" if reading == GAP else reading for reading in readings]
        self.count = len(readings) - readings.count("")
        self._packed = "\n".join(readings)
        self._summary: dict[str, object] = {}
        meter_day = self.meter_day()
        meter_day.summarise([])
        self._summary = {name: getattr(meter_day, name) for name in SUMMARY}

    def meter_day(self) -> MeterDay:
        meter_day = MeterDay(
            plant_id=self.meter.plant.pk,
            flare_id=self.meter.flare.pk if self.meter.flare else None,
            day=self.day,
            unit=str(self.meter.unit),
            molar_mass=self.molar_mass,
            values=self._packed.split("\n"),
            **self._summary,
        )
        if INVALID in self._packed:
            _put(meter_day, meter_day.values)
        return meter_day


@dataclass
class Merge:
    """Counts of readings, and what was replaced as (when, old, new)."""

    added: int = 0
    unchanged: int = 0
    replaced: list[tuple[str, str, str]] = field(default_factory=list)


def merge(stored: MeterDay, new: MeterDay) -> Merge:
    """Bring `new` into `stored`, which keeps whatever the file has no reading for."""
    before, offered = _readings(stored), _readings(new)
    if not any(offered):
        return Merge()
    if (len(before), stored.is_mass) != (len(offered), new.is_mass):
        return _replace_day(stored, new)
    result = Merge()
    unit = Unit(stored.unit).label
    after = list(before)
    for index, (old, reading) in enumerate(zip(before, _converted(new, stored.unit), strict=True)):
        if not reading:
            continue
        after[index] = reading
        if reading == old:
            result.unchanged += 1
        elif old:
            when = _span(index, len(before))
            result.replaced.append((when, f"{shown(old)} {unit}", f"{shown(reading)} {unit}"))
        else:
            result.added += 1
    if stored.molar_mass and new.molar_mass and stored.molar_mass != new.molar_mass:
        was, now = (f"{exact(mass)} kg/kmol" for mass in (stored.molar_mass, new.molar_mass))
        result.replaced.append((_span(0, 1), was, now))
        stored.molar_mass = new.molar_mass
    _put(stored, after)
    return result


def _replace_day(stored: MeterDay, new: MeterDay) -> Merge:
    """Readings of another interval, or masses beside volumes, cannot be mixed in one day."""
    if len(stored.values) > 1 and _quarters(stored) - _quarters(new):
        raise BadInput(
            "%(meter)s already has readings for %(day)s, in %(unit)s every %(minutes)s minutes. "
            "Give these in the same way, or give every time of that day that is stored.",
            meter=str(stored.flare),
            day=form_date(stored.day),
            unit=Unit(stored.unit).label,
            minutes=1440 // len(stored.values),
        )
    if any(_readings(stored)):
        result = Merge(replaced=[(_span(0, 1), _spelled_out(stored), _spelled_out(new))])
    else:
        result = Merge(added=sum(map(bool, _readings(new))))
    stored.unit, stored.molar_mass = new.unit, new.molar_mass
    stored.values, stored.invalid = new.values, new.invalid
    return result


def _readings(meter_day: MeterDay) -> list[str]:
    readings = list(meter_day.values)
    for index, status in meter_day.invalid.items():
        readings[int(index)] += INVALID + status
    return readings


def _put(meter_day: MeterDay, readings: list[str]) -> None:
    parts = [reading.partition(INVALID) for reading in readings]
    meter_day.values = [number for number, _, _ in parts]
    meter_day.invalid = {str(index): part[2] for index, part in enumerate(parts) if part[2]}


def _converted(new: MeterDay, unit: str) -> list[str]:
    """The readings as amounts where the stored ones are amounts, and as rates where rates."""
    if new.unit != unit:
        hours = Decimal(24) / len(new.values)
        factor = 1 / hours if unit in RATES else hours
        new.values = [value and number_text(Decimal(value) * factor) for value in new.values]
    return _readings(new)


def _quarters(meter_day: MeterDay) -> set[int]:
    readings = _readings(meter_day)
    return {quarter for quarter in range(96) if readings[quarter * len(readings) // 96]}


def _span(index: int, count: int) -> str:
    """
    >>> _span(95, 96)
    '23:45–24:00'
    """
    edges = (divmod(edge * 1440 // count, 60) for edge in (index, index + 1))
    return "–".join(f"{hour}:{minute:02}" for hour, minute in edges)


def _spelled_out(meter_day: MeterDay) -> str:
    readings = ", ".join(shown(reading) or GAP for reading in _readings(meter_day))
    mass = f" ({exact(meter_day.molar_mass)} kg/kmol)" if meter_day.molar_mass else ""
    return f"{readings} {Unit(meter_day.unit).label}{mass}"
