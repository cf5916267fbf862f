"""A day's charts, all on one time axis. Paths run over 1,440 minutes, and down from 0 to 1,000."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from events.compliance.charts import round_top
from events.compliance.day_story import Line
from events.documents.extract import QUARTER, Extract
from events.models.meters import quantity_label
from events.monitoring.days import PlantDay
from events.rules.composition import PARTS
from events.rules.hours import DAY_MINUTES, Period, merged
from events.rules.metering import running_total
from events.rules.printing import exact
from events.rules.regulation import LEAST_HEATING_VALUE

HEIGHT = 1000
LOW = 4  # A quiet flare's strip is this many times lower, and so is its top: the scale is the same.
MOST_LAYERS = 6  # As many as there are patterns
HEADROOM = Decimal("1.1")


@dataclass(frozen=True)
class Plot:
    top: Decimal
    paths: list[tuple[str, str]]  # A class of charts.css, and the path's data
    limit: Decimal | None = None
    is_low: bool = False
    hours = tuple((hour * 100 / 24, f"{hour}:00") for hour in range(0, 25, 3))

    @property
    def ticks(self) -> list[tuple[int, str]]:
        parts = (100,) if self.is_low else (0, 50, 100)
        return [(100 - part, exact(self.top * part / 100)) for part in parts]

    @property
    def limit_y(self) -> float:
        return _y(self.limit or Decimal(0), self.top) * 100 / HEIGHT


@dataclass(frozen=True)
class Layer:
    """A species in the composition chart. With no label, it is all the lesser ones."""

    style: str
    label: str = ""
    mean: Decimal | None = None
    unit: str = ""


@dataclass(frozen=True)
class GasPlots:
    line: Line
    heat: Plot | None
    composition: Plot | None = None
    layers: list[Layer] = field(default_factory=list)


def _y(value: Decimal, top: Decimal) -> int:
    return HEIGHT - round(min(value, top) / top * HEIGHT)


def _steps(values: Sequence[Decimal | None], top: Decimal, *, filled: bool) -> str:
    """A day of equal intervals. The path breaks where one is None.

    >>> _steps([Decimal(1), Decimal(1), None, Decimal(2)], Decimal(2), filled=False)
    'M0 500H720M1080 0H1440'
    """
    interval, x, parts = DAY_MINUTES // len(values), 0, []
    close, is_open = f"V{HEIGHT}Z" if filled else "", False
    for y, same in groupby(None if value is None else _y(value, top) for value in values):
        start, x = x, x + interval * len(list(same))
        if y is None:
            parts.append(close if is_open else "")
        elif is_open:
            parts.append(f"V{y}H{x}")
        else:
            parts.append(f"M{start} {HEIGHT}V{y}H{x}" if filled else f"M{start} {y}H{x}")
        is_open = y is not None
    return "".join(parts) + (close if is_open else "")


def _bands(periods: Iterable[Period]) -> str:
    return "".join(f"M{start} 0H{end}V{HEIGHT}H{start}Z" for start, end in periods)


def _periods(line: Line) -> list[tuple[str, str]]:
    rule = "".join(f"M{start} 0H{end}" for start, end in line.periods)
    return [("flaring", _bands(line.periods)), ("period", rule)]


def flow_plots(lines: Sequence[Line]) -> list[tuple[Line, Plot]]:
    """Nm³/hr, a strip for each outlet that has times."""
    rates = {}
    for line in (each for each in lines if each.outlet.is_timed):
        series = line.outlet.series
        rates[line] = [volume and volume * 60 / series.interval for volume in series.volumes]
    peaks = {line: max([line.outlet.level, *filter(None, found)]) for line, found in rates.items()}
    highest = round_top(max(peaks.values(), default=Decimal(0)) * HEADROOM)
    plots = []
    for line, found in rates.items():
        series, is_low = line.outlet.series, peaks[line] * HEADROOM * LOW <= highest
        top = highest / LOW if is_low else highest
        excused = [series.excused.get(index) for index in range(len(found))]
        excused = [volume and volume * 60 / series.interval for volume in excused]
        paths = [
            *_periods(line),
            ("gap", _bands(series.gaps)),
            ("value", _steps(found, top, filled=True)),
            ("excused", _steps(excused, top, filled=True)),
            ("trace", _steps(found, top, filled=False)),
        ]
        plots.append((line, Plot(top, paths, line.outlet.level or None, is_low)))
    return plots


def running_plot(metered: PlantDay) -> Plot | None:
    totals = running_total(metered.timed)
    if not totals:
        return None
    top = round_top(max(metered.threshold_nm3 * HEADROOM, totals[-1][1]))
    steps = f"M0 {HEIGHT}"
    for y, same in groupby(totals, key=lambda total: _y(total[1], top)):
        steps += f"H{min(next(same)[0], DAY_MINUTES)}V{y}"
    steps += f"H{min(totals[-1][0], DAY_MINUTES)}"
    return Plot(top, [("total", f"{steps}V{HEIGHT}Z"), ("trace", steps)], metered.threshold_nm3)


def gas_plots(lines: Sequence[Line]) -> list[GasPlots]:
    """For the outlets whose analyses are loaded."""
    found = []
    for line in lines:
        if (taken := line.extract) and taken.means:
            heat = _heat(line, taken)
            if taken.species:
                found.append(GasPlots(line, heat, *_composition(line, taken)))
            elif heat:
                found.append(GasPlots(line, heat))
    return found


def _unknown(taken: Extract, values: Sequence[Decimal | None]) -> tuple[str, str]:
    """Quarter hours with no analysis, unless no gas flowed to be analysed."""
    pairs = enumerate(zip(taken.quarters, values, strict=True))
    lacking = [n * QUARTER for n, (each, value) in pairs if value is None and each.flow_nm3 != 0]
    return "gap", _bands(merged((start, start + QUARTER) for start in lacking))


def _heat(line: Line, taken: Extract) -> Plot | None:
    values = [each.heating_value for each in taken.quarters]
    if all(value is None for value in values):
        return None
    assists = (flare.settings_on(line.outlet.plant_day.day).assist for flare in line.outlet.flares)
    limit = max((LEAST_HEATING_VALUE[assist] for assist in assists if assist), default=None)
    top = round_top(max([limit or Decimal(0), *filter(None, values)]) * HEADROOM)
    trace = _steps(values, top, filled=False)
    return Plot(top, [*_periods(line), _unknown(taken, values), ("trace strong", trace)], limit)


def _composition(line: Line, taken: Extract) -> tuple[Plot, list[Layer]]:
    """Percentages, stacked from the largest mean up."""
    known = line.outlet.plant_day.records.catalogue
    ranked = sorted(enumerate(taken.species), key=lambda at: -at[1].value / PARTS[at[1].unit])
    named = len(ranked) if len(ranked) <= MOST_LAYERS else MOST_LAYERS - 1
    sums: list[Decimal | None] = [None] * len(taken.quarters)
    stacked = {}
    for rank, (index, mean) in enumerate(ranked):
        shares = (each.values[index] for each in taken.quarters)
        sums = [
            below if x is None else (below or 0) + x * 100 / PARTS[mean.unit]
            for below, x in zip(sums, shares, strict=True)
        ]
        style = f"layer layer-{min(rank, named)}"
        label = quantity_label(mean.quantity, known)
        stacked[Layer(style, label, mean.value, mean.unit) if rank < named else Layer(style)] = sums
    highest = max(filter(None, sums), default=Decimal(0))
    top = Decimal(100) if 80 < highest <= 110 else round_top(highest)
    # Each layer reaches down to the axis, so the highest is drawn first.
    areas = [(layer.style, _steps(stacked[layer], top, filled=True)) for layer in reversed(stacked)]
    return Plot(top, [_unknown(taken, sums), *areas]), list(stacked)
