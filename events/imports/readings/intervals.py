"""How long a meter's intervals are, told from the times of its readings."""

from collections.abc import Iterable
from math import gcd

from events.imports.readings.meters import Meter
from events.rules.messages import BadInput
from plants.models import Plant

# So few readings may all fall on the hour by chance, as in a file that corrects some.
HANDFUL = 5


def evident_interval(meter: Meter, times: Iterable[int]) -> int | None:
    """15 or 60 minutes, or None where the times would fit both. Times are in quarter hours."""
    first = spacing = count = 0
    on_the_hour = True
    for time in times:
        count += 1
        first = first or time
        spacing = gcd(spacing, time - first)
        on_the_hour = on_the_hour and time % 4 == 0
        if spacing == 1:
            return 15
    if count <= HANDFUL:
        return None if on_the_hour else 15
    if spacing == 4 and on_the_hour:
        return 60
    raise BadInput(
        "The readings of %(meter)s are %(minutes)s minutes apart. They must be 15 minutes apart, "
        "hourly on the hour, or daily totals with no time.",
        meter=str(meter),
        minutes=spacing * 15,
    )


def stored_interval(meter: Meter) -> int | None:
    """That of the meter's latest readings, or failing those the plant's."""
    return _latest(meter.plant, flare=meter.flare) or _latest(meter.plant)


def _latest(plant: Plant, **filters: object) -> int | None:
    timed = plant.meter_days.filter(values__1__isnull=False, **filters)
    latest = timed.order_by("-day", "pk").first()
    return 1440 // len(latest.values) if latest else None
