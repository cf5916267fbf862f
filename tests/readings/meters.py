from events.models import MeterDay
from tests.factories import DAY


def meter(plant, values, day=DAY, flare="A001", unit="nm3/h", count=96, **fields):
    """A day of readings: `values` by index, and 0 elsewhere."""
    meter_day, _ = MeterDay.objects.update_or_create(
        plant=plant,
        flare=flare and plant.flares.get(code=flare),
        day=day,
        create_defaults={"values": [], "flow_nm3": 0, "excused_nm3": 0, "missing": 0},
    )
    meter_day.values = [str(values.get(index, 0)) for index in range(count)]
    for name, value in (fields | {"unit": unit}).items():
        setattr(meter_day, name, value)
    meter_day.summarise(list(meter_day.marks.filter(withdrawn=False)))
    meter_day.save()
    return meter_day


def steady(first, last, value):
    return dict.fromkeys(range(first, last), value)
