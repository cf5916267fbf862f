from datetime import timedelta

from events.models import PastEvent
from plants.clock import moment


def past_days(plant, first, count, **amounts):
    """An hour's past event on each of `count` days in a row."""
    for day in (first + timedelta(n) for n in range(count)):
        flare = plant.flares.first()
        PastEvent.objects.create(
            flare=flare, start=moment(day, 60), end=moment(day, 120), **amounts
        )
