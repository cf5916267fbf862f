"""The busy plant's simulated instruments, which send each minute as real ones would."""

from dataclasses import replace
from datetime import datetime, timedelta
from io import BytesIO

from django.db.models import Max, Min
from django.utils.timezone import localtime

from events.live.intake import Sender, take_batch
from events.models import Quantity
from events.monitoring import runs
from events.monitoring.files import PackedFile
from events.monitoring.store import Batch, Target
from flarereport.demo import company, exports, meters, upset
from flarereport.demo.simulation import MINUTE, QUARTER, Gap, SimulatedFlare
from plants import clock
from plants.models import Installation, Plant

ROUND_SECONDS = 2
DAY = timedelta(1)
PAUSE = 3 * MINUTE  # Further behind than this, the demo was stopped or its computer slept.
# With the seconds that an amount is for. Any other quantity is a species, in percent.
UNITS: dict[str, tuple[str, int]] = {
    Quantity.FLOW: (runs.NM3, runs.HOUR),
    Quantity.HEATING_VALUE: (runs.MJ_PER_NM3, 0),
    Quantity.MOLAR_MASS: (runs.KG_PER_KMOL, 0),
    Quantity.SULFUR: (runs.PPM, 0),
    Quantity.STEAM: (runs.KG, runs.HOUR),
    Quantity.PILOT_TEMPERATURE: (runs.CELSIUS, 0),
    Quantity.SEAL_PRESSURE: (runs.MM_H2O, 0),
}


def fed_plant() -> Plant | None:
    is_demo = Installation.is_demo()
    return Plant.objects.filter(control_no=company.BUSY).first() if is_demo else None


def catch_up() -> None:
    """Send every whole minute that is not stored yet. Sending one twice changes nothing."""
    if not (plant := fed_plant()):
        return
    first, end = _sent_until(plant), upset.this_minute()
    if end - first > PAUSE:
        upset.stop(first)  # Nobody was watching, so nobody is to be alarmed of it.
    while first < end:
        stop = min(clock.moment(first.date()) + DAY, end)
        _send(plant, first, stop, QUARTER if stop - first == DAY else MINUTE)
        first = stop


def _sent_until(plant: Plant) -> datetime:
    feeds = plant.feeds.filter(quantity=Quantity.FLOW)
    if until := feeds.aggregate(until=Min("read_until"))["until"]:
        return localtime(until).replace(second=0, microsecond=0)
    last = plant.meter_days.aggregate(last=Max("day"))["last"]
    return clock.moment(min(last + DAY, clock.today()) if last else clock.today())


def _flares() -> list[SimulatedFlare]:
    cracker, *others = (
        replace(flare, flarings=(), dropouts=()) for flare in meters.busy_flares(clock.today())
    )
    latest = upset.latest()
    return [replace(cracker, flarings=latest.flarings if latest else ()), *others]


def _send(plant: Plant, start: datetime, end: datetime, step: timedelta) -> None:
    batch, real = Batch(), {flare.code: flare for flare in plant.flares.all()}
    flares = [flare for flare in _flares() if flare.code in real]
    first = runs.second_of(start.date(), start.hour * runs.HOUR + start.minute * 60)
    for flare in flares:
        readings = list(flare.readings(start, end, step))
        for quantity in readings[0].values:
            lines = "\n".join(_text(each.values[quantity]) for each in readings)
            unit, per = UNITS.get(quantity, (runs.PERCENT, 0))
            run = runs.Run(first, step.seconds, unit, per, lines)
            batch.add(Target(real[flare.code], quantity), run)
    content = "".join(exports.wide_csv(flares, start, end, step)).encode("utf-8-sig")
    file = PackedFile(BytesIO(content), f"模擬數據 {start:%Y%m%d-%H%M}.csv")
    take_batch(plant, batch, file, Sender.demo())


def _text(value: float | Gap) -> str:
    return runs.INVALID + value if isinstance(value, Gap) else f"{value:.2f}"
