"""What a meter's gas held on a day, whatever the flare's settings: Σ(q × x) for each analysis.

It runs for every day of an import, so it works in floating point. No report takes these sums.
"""

from decimal import Decimal
from itertools import accumulate, pairwise
from operator import mul
from typing import NamedTuple

from events.models import Quantity
from events.models.meters import is_analysis
from events.monitoring.readings import Readings
from events.monitoring.runs import DAY, INVALID, SUBSTITUTE, Layer, Run
from events.monitoring.timeline import timeline
from events.rules import emissions
from events.rules.metering import Series
from events.rules.weighting import is_mostly_analysed

PPM = 1e-6


class Weighed(NamedTuple):
    """Σq and Σ(q × x), over the flow that has an analysis. A concentration is in ppm."""

    flow_nm3: float
    product: float

    def over(self, whole_nm3: float) -> float:
        """Σ(q × x) for the day. A little flow with no analysis takes the mean of the rest."""
        if self.flow_nm3 and is_mostly_analysed(self.flow_nm3, whole_nm3):
            return self.product * whole_nm3 / self.flow_nm3
        return self.product


class Contents(NamedTuple):
    """The further figures of a MeterDay."""

    voc_inlet_kg: float = 0
    voc_species: int = 0
    voc_analysed_nm3: float = 0
    sulfur_nm3: float = 0
    sulfur_analysed_nm3: float = 0


def contents(readings: Readings) -> Contents:
    if not (found := weighed(readings)):
        return Contents()
    whole, known = float(readings.series.flow_nm3), readings.gas.catalogue
    vocs = [(s, each) for key, each in found.items() if (s := known.get(key)) and s.is_voc]
    kg = (each.over(whole) * float(emissions.mass_kg(Decimal(1), s.molar_mass)) for s, each in vocs)
    # Total sulfur goes before H₂S, as in field 23.
    sulfurs = (found.get(key) for key in (Quantity.SULFUR, "hydrogen-sulfide"))
    sulfur = next((each for each in sulfurs if each and each.flow_nm3), Weighed(0, 0))
    return Contents(
        sum(kg) * PPM,
        len(vocs),
        min((each.flow_nm3 for _, each in vocs), default=0),
        sulfur.over(whole) * PPM,
        sulfur.flow_nm3,
    )


def weighed(readings: Readings) -> dict[str, Weighed]:
    """By quantity. A day's total does not say when the gas flowed, so nothing can be weighed."""
    channels = {q: runs for (q, _), runs in readings.gas.channels.items() if is_analysis(q)}
    if not channels or len(readings.series.volumes) == 1:
        return {}
    flow = _Flow(readings.series)
    return {quantity: flow.weigh(runs) for quantity, runs in channels.items()}


class _Flow:
    def __init__(self, series: Series) -> None:
        self.step = series.interval * 60
        self.volumes = [float(volume or 0) for volume in series.volumes]
        self.before = [0.0, *accumulate(self.volumes)]
        self._grids: dict[tuple[int, int, int], list[float]] = {}

    def until(self, second: int) -> float:
        index, rest = divmod(min(max(second, 0), DAY), self.step)
        return self.before[index] + (self.volumes[index] * rest / self.step if rest else 0)

    def weigh(self, runs: list[Run]) -> Weighed:
        if _fill_the_day(todays := [run for run in runs if run.end > 0]):
            parts = [self._of_run(run) for run in todays]
        else:
            valid = [each for each in timeline(runs, holds=True) if each.is_valid]
            flows = [self.until(each.end) - self.until(each.start) for each in valid]
            parts = [(q, q * float(each.value)) for q, each in zip(flows, valid, strict=True)]
        return Weighed(sum(q for q, _ in parts), sum(product for _, product in parts))

    def _of_run(self, run: Run) -> tuple[float, float]:
        if (key := (run.start, run.end, run.step)) not in self._grids:
            edges = map(self.until, range(run.start, run.end + 1, run.step))
            self._grids[key] = [later - earlier for earlier, later in pairwise(edges)]
        flows, texts = self._grids[key], run.readings.replace(SUBSTITUTE, "").split("\n")
        if INVALID in run.readings:
            flows = [q for q, text in zip(flows, texts, strict=True) if INVALID not in text]
            texts = [text for text in texts if INVALID not in text]
        return sum(flows), sum(map(mul, flows, map(float, texts))) * float(run.scale)


def _fill_the_day(runs: list[Run]) -> bool:
    """On most days no analysis has to hold for a missing one, and they can be read much faster."""
    return (
        bool(runs)
        and runs[0].start <= 0
        and runs[-1].end >= DAY
        and all(first.end == second.start for first, second in pairwise(runs))
        and not any(
            run.is_point or run.layer != Layer.MAIN or "\n\n" in f"\n{run.readings}\n"
            for run in runs
        )
    )
