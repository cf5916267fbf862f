"""Simulated readings as the files that a plant has. Every time marks its interval's start."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from statistics import fmean

from events.rules.composition import PPM_PER_PERCENT
from flarereport.demo.simulation import HOUR, QUARTER, Gap, Reading, SimulatedFlare
from plants import clock

TITLE = "模擬數據，並非實測 (simulated data)"
HEADINGS = {
    "flow": "(Nm3/hr)",
    "hydrogen": "Hydrogen (%)",
    "methane": "Methane (%)",
    "ethane": "Ethane (%)",
    "ethylene": "Ethylene (%)",
    "propane": "Propane (%)",
    "propylene": "Propylene (%)",
    "c4": "C4 (%)",
    "nitrogen": "Nitrogen (%)",
    "heating-value": "Net heating value (MJ/Nm3)",
    "molar-mass": "Molar mass (kg/kmol)",
    "sulfur": "Total sulfur (ppm)",
    "steam": "Steam (kg/hr)",
    "pilot-temperature": "Pilot temperature (°C)",
    "seal-pressure": "Water seal pressure (mmH2O)",
}

Flares = Sequence[SimulatedFlare]


def wide_csv(flares: Flares, start: datetime, end: datetime, step: timedelta) -> Iterator[str]:
    """A historian's lines, with a column for each channel."""
    yield f"{TITLE}\n時間,{','.join(_tags(flares))}\n"
    for time, cells in _rows(flares, start, end, step):
        yield f"{time},{','.join(cells)}\n"


def long_csv(flares: Flares, start: datetime, end: datetime, step: timedelta) -> Iterator[str]:
    """A historian's lines, with a line for each value."""
    yield f"{TITLE}\nTime,Tag,Value\n"
    tags = _tags(flares)
    for time, cells in _rows(flares, start, end, step):
        yield from (f"{time},{tag},{cell}\n" for tag, cell in zip(tags, cells, strict=True))


def _tags(flares: Flares) -> list[str]:
    return [
        f"{flare.code} {heading}"
        for flare in flares
        for quantity, heading in HEADINGS.items()
        if flare.has_monitor or quantity == "flow"
    ]


def _rows(
    flares: Flares, start: datetime, end: datetime, step: timedelta
) -> Iterator[tuple[str, list[str]]]:
    form = "%Y-%m-%d %H:%M:%S" if step.seconds % 60 or start.second else "%Y-%m-%d %H:%M"
    for readings in zip(*(flare.readings(start, end, step) for flare in flares), strict=True):
        values = [value for each in readings for value in each.values.values()]
        cells = [value if isinstance(value, str) else f"{value:.2f}" for value in values]
        yield readings[0].start.strftime(form), cells


# A CEMS code has its period where the "?" is. These analysers see no nitrogen and no hydrogen.
_CEMS_INSTRUMENTS = {"A?80": "flow", "A?90A": "pilot-temperature", "A?78": "seal-pressure"}
_CEMS_CLASSES = {
    "?618": ("methane",),
    "?635": ("ethane", "ethylene"),
    "?646": ("propane", "propylene"),
    "?657": ("c4",),
    "?933": ("methane", "ethane", "ethylene", "propane", "propylene", "c4"),
}
_STATUSES = {Gap.CALIBRATING: "NA20", Gap.DOWN: "NA30"}
_PERIODS = {QUARTER: "9", HOUR: "2"}


def cems_live(control_no: str, flares: Flares, end: datetime) -> tuple[str, bytes]:
    """The name and content of the file that is sent when a quarter hour ends."""
    rows = [
        row
        for step in ([QUARTER] if end.minute else [QUARTER, HOUR])
        for flare in flares
        for row in _cems_rows(flare, end - step, step)
    ]
    return f"FL{_roc(end)}{end:%H%M}.Z99", _cems_file(control_no, "FLR", rows)


def cems_day(control_no: str, flares: Flares, day: date) -> list[tuple[str, bytes]]:
    """A day's 96 live files."""
    return [cems_live(control_no, flares, clock.moment(day) + QUARTER * n) for n in range(1, 97)]


def cems_daily(control_no: str, flares: Flares, day: date) -> tuple[str, bytes]:
    """The file that is sent on the next day: the hours, newest first, then the mean rates."""
    midnight = clock.moment(day)
    rows = [
        f"{row},,,,"
        for hour in reversed(range(24))
        for flare in flares
        for row in _cems_rows(flare, midnight + HOUR * hour, HOUR)
    ]
    for flare in flares:
        flows = (
            each.values["flow"] for each in flare.readings(midnight, midnight + 24 * HOUR, HOUR)
        )
        mean = fmean(flow for flow in flows if not isinstance(flow, Gap))
        rows.append(f"A580,{flare.code},{_roc(day)},{mean:.2f}")
    return f"FL{_roc(day + timedelta(1))}.Z99", _cems_file(control_no, "FLL", rows)


def _cems_rows(flare: SimulatedFlare, start: datetime, step: timedelta) -> Iterator[str]:
    (reading,) = flare.readings(start, start + step, step)
    for code, value in _cems_values(reading):
        told = f"0.00,{_STATUSES[value]}" if isinstance(value, Gap) else f"{value:.2f},NA10"
        yield f"{code.replace('?', _PERIODS[step])},{flare.code},{_roc(start)},{start:%H%M},{told}"


def _cems_values(reading: Reading) -> Iterator[tuple[str, float | Gap]]:
    values = reading.values
    yield from ((code, values[key]) for code, key in _CEMS_INSTRUMENTS.items() if key in values)
    for code, keys in _CEMS_CLASSES.items():
        if isinstance(first := values.get(keys[0]), Gap):
            yield code, first
        elif first is not None:
            yield code, sum(float(values[key]) for key in keys) * PPM_PER_PERCENT


def _cems_file(control_no: str, kind: str, rows: list[str]) -> bytes:
    return "\r\n".join([f"1000,{control_no},{kind},V109", *rows, "\x04"]).encode("ascii")


def _roc(day: date) -> str:
    return f"{day.year - 1911}{day:%m%d}"
