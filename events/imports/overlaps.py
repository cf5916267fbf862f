"""Past events that share some time at one flare: the same event mended, or two that overlap."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import datetime

from events.models import PastEvent
from plants.models import Flare

Key = tuple[Flare, datetime, datetime]


def mended(wanted: Collection[Key], stored: Collection[Key]) -> dict[Key, Key]:
    """For a new event, the stored one that it replaces.

    That one has the same start or the same end, and is absent from the file. Where two stored
    events could be meant, neither is touched. Where one was split, its first part replaces it.
    """
    absent: dict[tuple[Flare, str, datetime], list[Key]] = defaultdict(list)
    for key in stored:
        if key not in wanted:
            absent[key[0], "start", key[1]].append(key)
            absent[key[0], "end", key[2]].append(key)
    found: dict[Key, Key] = {}
    claimed: set[Key] = set()
    for key in sorted((each for each in wanted if each not in stored), key=lambda each: each[1:]):
        flare, start, end = key
        candidates = absent[flare, "start", start] + absent[flare, "end", end]
        if len(candidates) == 1 and candidates[0] not in claimed:
            found[key] = candidates[0]
            claimed.add(candidates[0])
    return found


def overlapping(events: Iterable[PastEvent]) -> Iterator[tuple[PastEvent, PastEvent]]:
    """Each event that starts during an earlier one, with the one of those that ends last."""
    longest: dict[int, PastEvent] = {}
    for event in sorted(events, key=lambda each: (each.flare_id, each.start, each.end)):
        earlier = longest.get(event.flare_id)
        if earlier and event.start < earlier.end:
            yield earlier, event
        if not earlier or event.end > earlier.end:
            longest[event.flare_id] = event
