"""Which meters are fed automatically, and at what rhythm."""

from collections import defaultdict
from datetime import datetime, timedelta

from events.live.now import reach_of
from events.models import Feed, Quantity
from events.monitoring.runs import readings_of
from events.monitoring.store import Written
from plants import clock
from plants.models import Plant

WAITS_KEPT = 7
# Files that come this close together are one delivery, as when a day's 96 are copied at once.
BURST = timedelta(minutes=5)


def note(plant: Plant, written: Written) -> dict[int, datetime]:
    """Under the plant's lock. Only a valid reading later than any before is a sign of life.

    Gives, for each meter whose flow has advanced, the time from which its readings are new.
    """
    now = clock.now()
    starts: dict[tuple[int, str], list[datetime]] = defaultdict(list)
    reaches: dict[tuple[int, str], list[datetime]] = defaultdict(list)
    for channel, day, found in written.recent:
        key, midnight = (channel.meter_id, channel.quantity), clock.moment(day)
        begun = [r for r in readings_of(found) if r.start <= (now - midnight).total_seconds()]
        if begun:
            starts[key].append(midnight + timedelta(seconds=begun[0].start))
        if valid := [each for each in begun if each.is_valid]:
            reaches[key].append(min(reach_of(day, valid[-1]), now))
    stored = {(feed.meter_id, feed.quantity): feed for feed in plant.feeds.all()} if starts else {}
    new_since = {}
    for key, times in starts.items():
        if not (feed := stored.get(key)):
            # Until there is a second delivery, the time that the first covers is the best guess.
            first = new_since[key] = min(times)
            feed = Feed(plant=plant, meter_id=key[0], quantity=key[1], waits=[_age(first)])
            feed.read_until = max(reaches[key], default=first)
            Feed.objects.bulk_create([feed])
        elif reaches[key] and max(reaches[key]) > feed.read_until:
            new_since[key] = feed.read_until
            _advance(feed, max(reaches[key]))
    return {meter: at for (meter, quantity), at in new_since.items() if quantity == Quantity.FLOW}


def _age(at: datetime) -> int:
    return int((clock.now() - at).total_seconds())


def _advance(feed: Feed, until: datetime) -> None:
    if clock.now() - feed.timed_at >= BURST:
        feed.waits = [*feed.waits, _age(feed.read_until)][-WAITS_KEPT:]
        feed.timed_at = clock.now()
    Feed.objects.filter(pk=feed.pk).update(
        read_until=until, waits=feed.waits, timed_at=feed.timed_at
    )
    if feed.is_ended:
        feed.read_until, feed.is_ended = until, False
        feed.save()
