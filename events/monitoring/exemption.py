"""Meters whose gas goes only to flares that the chapter does not apply to (Art. 3)."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from django.db.models import Q

from events.models import Service
from plants.models import Flare, Plant


def are_exempt(flares: Collection[Flare], day: date) -> bool:
    """Gas that may have gone to any other flare counts, and so does gas with no flare."""
    return bool(flares) and all(flare.settings_on(day).is_exempt for flare in flares)


def exempt_meter_days(plant: Plant, first: date, last: date) -> list[int]:
    ever = plant.flares.filter(Q(is_exempt=True) | Q(earlier_settings__is_exempt=True))
    if not (meters := set(ever.values_list("services__meter", flat=True))):
        return []
    services = defaultdict(list)
    for each in Service.objects.filter(meter__in=meters).prefetch_related(
        "flare__earlier_settings"
    ):
        services[each.meter_id].append(each)
    days = plant.meter_days.filter(meter__in=meters, day__range=(first, last))
    return [
        pk
        for pk, meter, day in days.values_list("pk", "meter", "day")
        if are_exempt([each.flare for each in services[meter] if each.covers(day)], day)
    ]
