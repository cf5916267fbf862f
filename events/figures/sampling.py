"""Whether field 11 falls within the flaring, which may have begun the night before."""

from collections.abc import Sequence
from datetime import date, timedelta

from events.models import Report
from events.rules.hours import DAY_MINUTES

Periods = Sequence[Sequence[int | None]]


def is_while_burning(
    plant_id: int, day: date, periods: Periods, sampled_day: date | None, minute: int
) -> bool:
    """On the day before or after, it takes a report of that day that meets this one at midnight."""
    shift = ((sampled_day or day) - day).days
    if not shift:
        return _covers(periods, minute)
    own, theirs = (0, DAY_MINUTES) if shift < 0 else (DAY_MINUTES, 0)
    if abs(shift) > 1 or not _covers(periods, own):
        return False
    reports = Report.objects.live().filter(plant=plant_id, day=day + timedelta(shift))
    others = reports.values_list("counted__periods", flat=True)
    return any(_covers(each or [], theirs) and _covers(each, minute) for each in others)


def _covers(periods: Periods, minute: int) -> bool:
    return any((start or 0) <= minute <= (end or DAY_MINUTES) for start, end in periods)
