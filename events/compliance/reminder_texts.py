"""The words of a reminder."""

from datetime import date
from functools import reduce
from typing import NamedTuple

from events.compliance.duty import Duty
from events.compliance.triggers import Trigger
from events.rules import printing
from events.rules.messages import Message


class Standing(NamedTuple):
    """Open duties, each list earliest due first."""

    overdue: list[Duty]
    unrecorded: list[Duty]
    coming: list[Duty]


def of_duties(day: date, flares: list[str] | None, standing: Standing) -> Message:
    """`flares` is None for duties that are not an event's."""
    parts = []
    if duties := standing.overdue:
        parts.append(Message("Overdue since %(due)s: %(duties)s.", **_values(duties)))
    if duties := standing.unrecorded:
        parts.append(Message("Not yet recorded: %(duties)s.", duties=_names(duties)))
    if duties := standing.coming:
        parts.append(Message("To do: %(duties)s. The next is due by %(due)s.", **_values(duties)))
    text = reduce(lambda one, other: Message("%(said)s %(more)s", said=one, more=other), parts)
    values = {"day": printing.form_date(day), "text": text}
    if flares is None:
        return Message("%(text)s It dates from %(day)s.", **values)
    if flares:
        return Message("Event of %(day)s, %(ids)s. %(text)s", ids=", ".join(flares), **values)
    return Message("Event of %(day)s. %(text)s", **values)


def _values(duties: list[Duty]) -> dict[str, object]:
    return {"due": printing.form_datetime(duties[0].due), "duties": _names(duties)}


def _names(duties: list[Duty]) -> Message:
    names = [
        Message("%(duty)s (%(flares)s)", duty=duty.kind.label, flares=duty.flares)
        if duty.flares
        else Message("%(duty)s", duty=duty.kind.label)
        for duty in duties
    ]
    return reduce(lambda one, other: Message("%(duties)s; %(duty)s", duties=one, duty=other), names)


def backlog(standings: list[Standing]) -> Message:
    days = [duty.day for standing in standings for duties in standing for duty in duties]
    counts = [
        (sum(bool(each.overdue) for each in standings), Message("Overdue")),
        (sum(bool(each.unrecorded) for each in standings), Message("Not yet recorded")),
        (sum(bool(each.coming) for each in standings), Message("Still to come")),
    ]
    parts = [Message("%(state)s: %(n)s.", state=state, n=n) for n, state in counts if n]
    return Message(
        "%(n)s events or other matters from %(first)s to %(last)s are open. %(counts)s",
        n=len(standings),
        first=printing.form_date(min(days)),
        last=printing.form_date(max(days)),
        counts=reduce(lambda one, other: Message("%(said)s %(more)s", said=one, more=other), parts),
    )


def of_trigger(trigger: Trigger) -> Message:
    assert trigger.value is not None
    values = {
        "title": trigger.title,
        "value": printing.exact(printing.rounded(trigger.value)),
        "limit": printing.exact(trigger.limit),
    }
    if trigger.reached_on:
        return Message(
            "%(title)s: %(value)s has reached %(limit)s. An improvement plan is due (Art. 10).",
            **values,
        )
    return Message(
        "%(title)s: %(value)s so far. At %(limit)s an improvement plan is due (Art. 10).", **values
    )
