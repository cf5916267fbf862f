"""What a metered day says beside a person's word: a report, a log, or "not an event"."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal

from events.monitoring.days import Outlet, PlantDay
from events.monitoring.exemption import are_exempt
from events.monitoring.stacks import Stack


def is_over_with(metered: PlantDay, reports: Iterable[tuple[Collection[int], Decimal]]) -> bool:
    """The verdict once reports, each as flares and flow, have made up what the meters missed."""
    read = [each for outlet in metered.regulated if outlet.flares for each in outlet.meter_days]
    nm3 = sum((m.flow_nm3 - m.excused_nm3 for m in read if not metered.is_exempt(m)), Decimal(0))
    for pks, flow_nm3 in reports:
        flares = tuple(metered.records.flares[pk] for pk in pks)
        if not are_exempt(flares, metered.day):
            outlet = metered.outlet_of(Stack(flares))
            nm3 += max(flow_nm3 - (outlet.flow_nm3 if outlet else 0), Decimal(0))
    return nm3 > metered.threshold_nm3


def burns_at_midnight(outlet: Outlet) -> bool:
    """Whether its day ends at a rate that would make an event of the next. Purge gas does not."""
    volumes = outlet.series.volumes
    return (volumes[-1] or 0) * len(volumes) > outlet.plant_day.threshold_nm3


def tested_by_hour(metered: PlantDay) -> dict[str, float]:
    """The flow that counts towards the threshold, under keys of a meter and an hour."""
    found: dict[str, float] = defaultdict(float)
    for meter_day in (each for each in metered.meter_days if not metered.is_exempt(each)):
        series = metered.records.readings(meter_day).series
        for index, volume in enumerate(series.volumes):
            if volume:
                key = f"{meter_day.meter_id}:{index * series.interval // 60}"
                found[key] += float(volume - series.excused.get(index, 0))
    return dict(found)
