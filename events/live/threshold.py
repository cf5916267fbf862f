"""Alarms of the day's total: near the threshold, over it, and the hour that then runs."""

from datetime import date, datetime, timedelta

from events.compliance import reminders
from events.compliance.day_duties import DayDuties
from events.compliance.duty import Duty
from events.compliance.event_days import events_on
from events.compliance.outlook import Outlook
from events.live.alarms import Board, both, when
from events.live.now import Now
from events.models import Alarm, DutyKind, Quantity
from events.models.alarms import STILL_NEWS
from events.monitoring.days import PlantDay
from events.rules import deadlines, printing, regulation
from events.rules.messages import Message
from plants import clock

Kind = Alarm.Kind
NEAR_PERCENT, CLEAR_PERCENT = 80, 75
LAST_CALL = timedelta(minutes=20)


def check(now: Now, board: Board) -> None:
    for alarm in board.of(Kind.NEAR, Kind.CROSSED):
        if date.fromisoformat(alarm.subject) not in now.metered:
            board.remove(alarm)  # The day is history, and its duties speak for it.
    for metered in now.metered.values():
        crossed, near = board.get(Kind.CROSSED, metered.day), board.get(Kind.NEAR, metered.day)
        if metered.total.is_over:
            if near:
                board.remove(near)
            if crossed:
                _chase_the_call(board, crossed, metered)
            elif near or _is_news(now, metered):
                _cross(board, metered)
        elif crossed:
            board.clear(crossed, _back_under(metered))
            if _is_near(now, metered):
                board.add(Kind.NEAR, metered.day, _nearing(now, metered), now.at)
        elif near:
            _end_near(now, board, near, metered)
        elif _is_near(now, metered):
            message = _nearing(now, metered)
            board.say(board.add(Kind.NEAR, metered.day, message, now.at), message)


def _figures(metered: PlantDay) -> dict[str, str]:
    return {
        "day": printing.form_date(metered.day),
        "total": printing.figure(metered.total.tested_nm3),
        "threshold": printing.exact(metered.threshold_nm3),
    }


def _is_near(now: Now, metered: PlantDay) -> bool:
    return now.is_fed and metered.day == now.day and now.percent >= NEAR_PERCENT


def _nearing(now: Now, metered: PlantDay) -> Message:
    said = Message(
        "Near the threshold: by %(time)s the day's flow was %(total)s of %(threshold)s Nm³.",
        time=when(max(feed.read_until for feed in now.feeds)),
        **_figures(metered),
    )
    if expected := now.expected_at:
        more = Message(
            "At the present %(rate)s Nm³/hr it crosses at about %(time)s.",
            rate=printing.figure(now.rate_nm3_per_hour),
            time=f"{expected:%H:%M}",
        )
    elif now.is_stale:
        more = Message("Some readings are not current, so it may have crossed already.")
    else:
        more = Message("At the present rate it does not cross today.")
    return both(said, more)


def _end_near(now: Now, board: Board, near: Alarm, metered: PlantDay) -> None:
    end = clock.moment(metered.day + timedelta(1))
    flows = [f for each in now.flares for f in each.feeds if f.quantity == Quantity.FLOW]
    if metered.total.tested_nm3 * 100 < metered.threshold_nm3 * CLEAR_PERCENT:
        said = Message(
            "No longer near the threshold: the flow of %(day)s now stands at %(total)s of "
            "%(threshold)s Nm³.",
            **_figures(metered),
        )
        board.clear(near, said)
    elif flows and all(feed.read_until >= end for feed in flows):
        said = Message(
            "%(day)s has ended. The meters read %(total)s Nm³, within the threshold of "
            "%(threshold)s.",
            **_figures(metered),
        )
        board.clear(near, said)


def _back_under(metered: PlantDay) -> Message:
    said = Message(
        "Back under the threshold: after a change to its readings, the flow of %(day)s stands at "
        "%(total)s of %(threshold)s Nm³.",
        **_figures(metered),
    )
    if metered.total.hangs_on_breakdown:
        return both(said, Message("That holds only if the breakdown's deadlines are met."))
    return said


def _crossed_at(metered: PlantDay) -> datetime:
    """A daily total does not say, and the hour then runs from the day's start."""
    return clock.moment(metered.day, metered.crossed_at or 0)


def _is_news(now: Now, metered: PlantDay) -> bool:
    """Yesterday's is, if a feed should have brought it then. Otherwise it is old data."""
    at = _crossed_at(metered)
    is_recent = metered.day == now.day or now.at - at <= STILL_NEWS
    return any(is_recent or feed.began_at <= at for feed in now.feeds)


def _call(metered: PlantDay) -> Duty | None:
    outlook = Outlook(metered.plant)
    duties = DayDuties(outlook, events_on(outlook, [metered.day])).all()
    return next((duty for duty in duties if duty.kind == DutyKind.NOTIFY), None)


def _cross(board: Board, metered: PlantDay) -> None:
    figures, is_timed = _figures(metered), metered.crossed_at is not None
    message = Message(
        "Over the threshold by %(time)s: the day's flow has reached %(total)s Nm³, against "
        "%(threshold)s. Flares: %(flares)s.",
        time=when(_crossed_at(metered)) if is_timed else figures["day"],
        flares=", ".join(map(str, metered.burning)) or "—",
        **figures,
    )
    alarm = board.add(Kind.CROSSED, metered.day, message, clock.moment(metered.day, 1))
    if (call := _call(metered)) and not call.done_at:
        message = both(message, _deadline(call))
    # Whoever is now told of the event's duties gets this at the head of that notice.
    told = reminders.raise_at(metered.plant, news={metered.day: message})
    topic = f"duty:{metered.plant.pk}:{metered.day}:event:"
    board.say(alarm, message, but=[each.user_id for each in told if each.key.startswith(topic)])


def _deadline(call: Duty) -> Message:
    if call.is_overdue:
        return Message(
            "The call to the authority was due by %(due)s, and none is recorded. Call now.",
            due=when(call.due),
        )
    return Message("Call the authority by %(due)s.", due=when(call.due))


def _chase_the_call(board: Board, alarm: Alarm, metered: PlantDay) -> None:
    """Only to the phones: reminders make the notices. `seen_at` is when this last looked."""
    now, due = clock.now(), deadlines.due(regulation.NOTIFY, _crossed_at(metered))
    stage, since = ("late", due) if now > due else ("last-call", due - LAST_CALL)
    if not max(alarm.raised_at, alarm.seen_at) <= since < now:
        return
    alarm.seen_at = now
    alarm.save(update_fields=["seen_at"])
    if (call := _call(metered)) and not call.done_at:
        said = Message(
            "The flow of %(day)s is over the threshold, at %(total)s Nm³.", **_figures(metered)
        )
        board.ring(alarm, both(said, _deadline(call)), stage)
