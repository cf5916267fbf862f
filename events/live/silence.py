"""Alarms of feeds that have gone silent. Those that go or return together share a message."""

from datetime import timedelta

from django.db import transaction

from events.live.alarms import Board, when
from events.live.now import Now
from events.models import Alarm, Feed, Quantity
from events.rules.messages import Message
from plants.models import User, acting_as

SILENT = Alarm.Kind.SILENT
# After an outage the pilot's readings may come a little behind the flow's.
CATCHING_UP = timedelta(minutes=30)


def notice(now: Now, board: Board) -> None:
    """Not on a delivery: after an outage, the other meters' may be seconds behind it."""
    silent = [feed for feed in _expected(now) if feed.is_silent and not board.get(SILENT, feed.pk)]
    silent = [feed for feed in silent if not _goes_without_saying(now, feed)]
    alarms = [board.add(SILENT, each.pk, _no_data([each]), now.at) for each in silent]
    if alarms:
        board.say(alarms[0], _no_data(silent))


def clear(now: Now, board: Board) -> None:
    if not (alarms := board.of(SILENT)):
        return
    expected, back = {str(feed.pk): feed for feed in _expected(now)}, []
    for alarm in alarms:
        if not (feed := expected.get(alarm.subject)):
            board.remove(alarm)  # Someone has retired its flare.
        elif not feed.is_silent:
            board.remove(alarm)
            back.append((alarm, feed))
    if back:
        said = Message("Data is coming again: %(meters)s.", meters=_names([f for _, f in back]))
        board.say(back[0][0], said, "cleared")


@transaction.atomic
def end(user: User, feed: Feed) -> None:
    """A person's word that no more is expected of a silent feed. New readings take it back."""
    feed.plant.lock()
    board = Board(feed.plant)
    if not (alarm := board.get(SILENT, feed.pk)):
        return
    with acting_as(user):
        for each in feed.meter.feeds.all():
            each.is_ended |= each.is_silent
            each.save()
    said = Message(
        "%(name)s says that this feed was ended on purpose, so it is no longer watched: "
        "%(meters)s.",
        name=user.name,
        meters=_names([feed]),
    )
    board.clear(alarm, said)


def _expected(now: Now) -> list[Feed]:
    in_service = {meter for flare in now.flares for meter in flare.meter_ids}
    return [feed for feed in now.feeds if feed.meter_id in in_service or feed.meter.whole_plant]


def _goes_without_saying(now: Now, feed: Feed) -> bool:
    """A pilot's silence, while its whole meter is silent."""
    flows = [f for f in now.feeds if (f.meter_id, f.quantity) == (feed.meter_id, Quantity.FLOW)]
    if not flows or feed in flows:
        return False
    said = now.plant.alarms.filter(kind=SILENT, subject=str(flows[0].pk))
    return flows[0].is_silent or said.filter(cleared_at__gt=now.at - CATCHING_UP).exists()


def _names(feeds: list[Feed]) -> Message:
    flows = ", ".join(str(each.meter) for each in feeds if each.quantity == Quantity.FLOW)
    pilots = ", ".join(str(each.meter) for each in feeds if each.quantity != Quantity.FLOW)
    of_flow = Message("the flow of %(meters)s", meters=flows)
    of_pilot = Message("the pilot temperature of %(meters)s", meters=pilots)
    if flows and pilots:
        return Message("%(duties)s; %(duty)s", duties=of_flow, duty=of_pilot)
    return of_flow if flows else of_pilot


def _no_data(feeds: list[Feed]) -> Message:
    return Message(
        "No valid data since %(time)s: %(meters)s. Until it returns, no alarm can come from it.",
        time=when(min(feed.read_until for feed in feeds)),
        meters=_names(feeds),
    )
