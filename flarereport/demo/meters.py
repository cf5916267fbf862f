"""Two weeks of 15-minute readings that agree with the demo's reports."""

from datetime import date, timedelta
from random import Random

from events.monitoring import runs, store
from events.rules.hours import Period
from events.rules.metering import indexes
from plants.models import Flare, Plant

DAYS = 14
INTERVALS = 96


def load(plant: Plant, today: date, unreported: dict[str, tuple[Period, int]]) -> None:
    """`unreported` gives yesterday's period and flow by flare: an event that nobody has drafted."""
    random = Random(plant.control_no)
    events = {(code, today - timedelta(1)): event for code, event in unreported.items()}
    for report in plant.reports.live():
        version = report.counted
        assert version
        code = report.flare_ids.split(",")[0]
        events[code, report.day] = tuple(version.periods[0]), int(version.flow_nm3 or 0)
    event_days = {day for _, day in events}
    batch = store.Batch()
    for flare in _metered(plant):
        for day in (today - timedelta(ago) for ago in range(1, DAYS + 1)):
            if event := events.get((flare.code, day)):
                values = _surge(*event, random)
            elif flare.code == "A001" and day not in event_days:
                values = [str(random.randint(18, 45)) for _ in range(INTERVALS)]
            else:
                values = ["0"] * INTERVALS
            if day == today - timedelta(3) and flare.code == "A001":
                values[40:44] = [""] * 4  # The meter was being calibrated.
            run = runs.Run(runs.second_of(day), 900, runs.NM3, runs.HOUR, "\n".join(values))
            batch.add(store.Target(flare), run)
    store.write(plant, batch, {0: 0})


def _metered(plant: Plant) -> list[Flare]:
    """A shared meter's readings stand under its first flare."""
    meters: dict[object, Flare] = {}
    for flare in plant.flares.all():
        meters.setdefault(flare.meter_group or flare, flare)
    return list(meters.values())


def _surge(period: Period, flow_nm3: int, random: Random) -> list[str]:
    """A sharp rise and a long tail, in Nm³/hr, that add up to the flow."""
    burning = indexes(15, period)
    weights = {
        index: min(step, 3) * 0.94**step * random.uniform(0.85, 1.15)
        for step, index in enumerate(burning, 1)
    }
    scale = flow_nm3 * 4 / sum(weights.values())
    rates = {index: round(weight * scale) for index, weight in weights.items()}
    rates[burning[-1]] += flow_nm3 * 4 - sum(rates.values())
    return [str(rates.get(index, 0)) for index in range(INTERVALS)]
