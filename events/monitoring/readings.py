"""One meter's day: its flow with people's marks applied, and its other channels."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from statistics import harmonic_mean
from typing import NamedTuple

from events.models import Meter, Quantity, ReadingMark
from events.models.meters import is_analysis, is_species
from events.monitoring.runs import DAY, HOUR, INVALID, KG, NM3, SUBSTITUTE, Layer, Reading, Run
from events.monitoring.timeline import common_interval, means, pieces, timeline
from events.rules import emissions
from events.rules.composition import LOWEST_TRUSTED_TOTAL, Component, total_percent
from events.rules.metering import Series, indexes
from events.rules.species import Catalogue

ChannelKey = tuple[str, str]  # Quantity and sensor
FLOW: ChannelKey = (Quantity.FLOW.value, "")
POINT_INTERVAL = 900  # The gaps between a historian's points are counted in quarter hours.


class Gas(NamedTuple):
    """A meter's channels besides the flow, and the species that they may name."""

    channels: Mapping[ChannelKey, list[Run]]
    catalogue: Catalogue


class Summary(NamedTuple):
    """The figures of a MeterDay."""

    flow_nm3: Decimal
    excused_nm3: Decimal
    peak_nm3_per_hour: Decimal
    missing: int


def components(ppm: Mapping[str, Decimal | None], known: Catalogue) -> list[Component]:
    """An analysis from each species' ppm, by key. Empty if any of them is missing."""
    if None in ppm.values():
        return []
    return [
        Component(species, "ppm", "", x) for key, x in ppm.items() if (species := known.get(key))
    ]


def trusted_molar_mass(analysis: list[Component]) -> Decimal | None:
    is_whole = total_percent(analysis) >= LOWEST_TRUSTED_TOTAL
    return emissions.molar_mass(analysis) if is_whole else None


def is_marked(reading: Reading, marks: Sequence[ReadingMark], kind: str) -> bool:
    return any(
        mark.kind == kind
        and reading.start < mark.end_minute * 60
        and mark.start_minute * 60 < reading.end
        for mark in marks
    )


class Readings:
    """`load_gas` is called only if more than the flow is needed."""

    def __init__(
        self,
        meter: Meter,
        runs: list[Run],
        marks: Sequence[ReadingMark],
        load_gas: Callable[[], Gas],
    ) -> None:
        self.meter, self.runs, self.marks, self._load_gas = meter, runs, marks, load_gas

    @cached_property
    def gas(self) -> Gas:
        return self._load_gas()

    @cached_property
    def flow(self) -> list[Reading]:
        """As they were imported, whatever their status or marks."""
        return timeline(self.runs)

    @cached_property
    def channels(self) -> dict[ChannelKey, list[Reading]]:
        return {
            key: timeline(runs, holds=is_analysis(key[0]))
            for key, runs in self.gas.channels.items()
        }

    @cached_property
    def analyses(self) -> dict[str, list[Reading]]:
        """By quantity, in the order in which the channels were first imported."""
        return {
            quantity: readings
            for (quantity, _), readings in self.channels.items()
            if is_analysis(quantity) and readings
        }

    def is_marked(self, reading: Reading, kind: str) -> bool:
        return is_marked(reading, self.marks, kind)

    @cached_property
    def sound(self) -> list[Reading]:
        faulty = ReadingMark.Kind.FAULTY
        return [each for each in self.flow if each.is_valid and not self.is_marked(each, faulty)]

    @cached_property
    def mass_kg(self) -> Decimal | None:
        """The day's kilograms, if that is what the meter gives."""
        if not self.sound or any(each.run.unit != KG for each in self.sound):
            return None
        return sum((each.value * (each.end - each.start) for each in self.sound), Decimal(0)) / HOUR

    @cached_property
    def molar_masses(self) -> dict[int, Decimal]:
        """By the minute: from the channel for it, else from a whole analysis."""
        if not self.analyses:
            return {}
        interval = common_interval(each for found in self.analyses.values() for each in found)
        measured = means(self.analyses.get(Quantity.MOLAR_MASS, []), interval)
        species = {q: means(found, interval) for q, found in self.analyses.items() if is_species(q)}
        by_minute: dict[int, Decimal] = {}
        for index, mass in enumerate(measured):
            ppm = {key: values[index] for key, values in species.items()}
            if mass := mass or trusted_molar_mass(components(ppm, self.gas.catalogue)):
                by_minute |= dict.fromkeys(range(index * interval, (index + 1) * interval), mass)
        return by_minute

    def _molar_mass(self, reading: Reading) -> Decimal | None:
        given = Decimal(reading.run.molar_mass) if reading.run.molar_mass else self.meter.molar_mass
        minutes = [minute for minute, _ in pieces(reading.start, reading.end, 1)]
        masses = list(filter(None, (self.molar_masses.get(minute, given) for minute in minutes)))
        return harmonic_mean(masses) if len(set(masses)) > 1 else next(iter(masses), None)

    @cached_property
    def rates(self) -> list[tuple[Reading, Decimal]]:
        """In Nm³/hr. Kilograms that no molar mass turns into a volume are a gap."""
        rates = []
        for reading in self.sound:
            if reading.run.unit == NM3 or not reading.value:
                rates.append((reading, reading.value))
            elif mass := self._molar_mass(reading):
                rates.append((reading, emissions.volume_nm3(reading.value, mass)))
        return rates

    @property
    def _is_plain(self) -> bool:
        """Most days are volumes with no mark or overlap, and can be read many times faster."""
        return not self.marks and all(
            run.start >= 0
            and run.end <= DAY
            and not run.is_point
            and (run.unit, run.layer) == (NM3, Layer.MAIN)
            for run in self.runs
        )

    @cached_property
    def series(self) -> Series:
        steps = {run.step for run in self.runs}
        if self._is_plain and len(steps) == 1 and _fit_a_grid(self.runs, step := steps.pop()):
            return Series(_volumes(self.runs, step), {})
        # A blank line in a run has a place in the grid too.
        edges = [Reading(run.start, run.start + run.step, "", run) for run in self.runs]
        interval = common_interval([*self.flow, *(each for each in edges if not each.run.is_point)])
        products: dict[int, Decimal] = {}
        known_by = {}
        for reading, rate in self.rates:
            for index, seconds in pieces(reading.start, reading.end, interval):
                products[index] = products.get(index, 0) + rate * seconds
                # A point's value is known at once, and any other reading's at its end.
                if reading.end > (index + 1) * interval * 60 and not reading.run.is_point:
                    known_by[index] = -(-reading.end // 60)
        slots = range(DAY // 60 // interval)
        volumes = [products[index] / HOUR if index in products else None for index in slots]
        return Series(volumes, self._excused(volumes, interval), known_by)

    def _excused(self, volumes: list[Decimal | None], interval: int) -> dict[int, Decimal]:
        excused: dict[int, Decimal] = {}
        for mark in self.marks:
            has_fallen = mark.exclusion == ReadingMark.Exclusion.FALLEN
            if mark.kind == ReadingMark.Kind.BREAKDOWN and not has_fallen:
                marked = indexes(interval, (mark.start_minute, mark.end_minute))
                touched = {index: volume for index in marked if (volume := volumes[index])}
                whole = sum(touched.values(), Decimal(0))
                for index, volume in touched.items():
                    part = volume if mark.flow_nm3 is None else volume * mark.flow_nm3 / whole
                    excused[index] = min(volume, excused.get(index, 0) + part)
        return excused

    @property
    def summary(self) -> Summary:
        if not self._is_plain:
            flow, excused = self.series.flow_nm3, self.series.excused_nm3
            peak = max((rate for _, rate in self.rates), default=Decimal(0))
            seconds = sum(each.end - each.start for each, _ in self.rates)
        else:
            flow, peak, seconds = _add_up(self.runs)
            excused = Decimal(0)
        steps = (POINT_INTERVAL if run.is_point else run.step for run in self.runs)
        missing = -((seconds - DAY) // max(60, min(steps)))
        return Summary(round(flow, 6), round(excused, 6), round(peak, 6), missing)


def _fit_a_grid(runs: list[Run], step: int) -> bool:
    return not (step % 60 or DAY % step or any(run.start % step for run in runs))


def _volumes(runs: list[Run], step: int) -> list[Decimal | None]:
    volumes: list[Decimal | None] = [None] * (DAY // step)
    for run in runs:
        for index, text in enumerate(run.readings.split("\n"), run.start // step):
            if text and INVALID not in text:
                volumes[index] = Decimal(text.removesuffix(SUBSTITUTE)) * step / run.per
    return volumes


def _add_up(runs: list[Run]) -> tuple[Decimal, Decimal, int]:
    """The flow, the peak and the valid seconds."""
    flow, peak, seconds = Decimal(0), Decimal(0), 0
    for run in runs:
        texts = run.readings.replace(SUBSTITUTE, "").split("\n")
        if INVALID in run.readings:
            texts = [text for text in texts if INVALID not in text]
        if numbers := list(map(Decimal, filter(None, texts))):
            flow += sum(numbers, Decimal(0)) * run.step / run.per
            peak = max(peak, max(numbers) * run.scale)
            seconds += len(numbers) * run.step
    return flow, peak, seconds
