"""The example of "Composition from a monitor" in docs/calculations.md."""

from decimal import Decimal

from events.drafts import from_readings
from tests.factories import DAY, complete_values, edit, holder
from tests.readings.meters import channel

SPECIES = ("hydrogen", "nitrogen", "methane", "ethylene", "propylene")
PURGE = (14, (0, 100, 0, 0, 0))
HOURS = {
    8: (2000, (10, 50, 20, 15, 5)),
    9: (8000, (5, 10, 15, 50, 20)),
    10: (6000, ("|Bad",) * 5),
    11: (1000, (20, 60, 15, 4, 1)),
}
STORY = {
    name: value
    for name, value in complete_values().items()
    if name not in ("periods", "flow_reading", "composition", "continuous_monitor")
}


def load(plant, hours=HOURS, *, each_hour=1, level=20):
    """`each_hour` is the number of readings that each hour is given as."""
    rows = [hours.get(hour, PURGE) for hour in range(24) for _ in range(each_hour)]
    channel(plant, "flow", "nm3/h", [flow for flow, _ in rows])
    for index, key in enumerate(SPECIES):
        channel(plant, key, "%", [gas[index] for _, gas in rows])
    channel(plant, "flow", "nm3/h", ["9.8"] * 24, flare="A002")
    plant.flares.update(idle_nm3_per_hour=level and Decimal(level))


def drafted(plant, **values):
    """The day's one draft, with what only a person knows filled in."""
    (version,) = from_readings.draft_day(holder(plant, "preparer"), plant, DAY)
    return edit(version, **STORY | values)
