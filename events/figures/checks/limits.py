"""Checks against the regulation and the plan. A breach never stops a plant from reporting it."""

from collections.abc import Iterator
from decimal import Decimal

from events.figures.checks.problems import Caution
from events.figures.conditions import conditions
from events.figures.workings import Workings
from events.rules import printing
from events.rules.hours import covered_minutes
from events.rules.messages import Message


def check(work: Workings) -> Iterator[Caution]:
    for verdict in conditions(work):
        if verdict.met is False:
            yield Caution(
                "",
                Message(
                    "Art. 5 is not met. %(title)s: %(detail)s",
                    title=verdict.title,
                    detail=verdict.detail,
                ),
            )
    if work.flow_nm3 is not None:
        yield from _threshold(work)
        yield from _plan_items(work, work.flaring_nm3)


def _threshold(work: Workings) -> Iterator[Caution]:
    if work.is_exempt:
        message = Message("This flare is exempt under Art. 3 on this day, and needs no report.")
        yield Caution("flow_reading", message)
    elif (total := work.plant_flow_nm3) is not None and total <= work.threshold_nm3:
        yield Caution(
            "flow_reading",
            Message(
                "The plant's %(total)s Nm³ on this day is not over the event threshold of "
                "%(threshold)s (Art. 2). Is a flare missing, or is this no event?",
                total=printing.figure(total),
                threshold=printing.exact(work.threshold_nm3),
            ),
        )


def _plan_items(work: Workings, flow_nm3: Decimal) -> Iterator[Caution]:
    """Several items may run side by side or one after another, so their allowances add up."""
    items, minutes = work.usage_items, covered_minutes(work.periods)
    if not (items and minutes):
        return
    rates = [item.flow_nm3_per_hour for item in items]
    allowed_rate, rate = sum(filter(None, rates), Decimal(0)), flow_nm3 * 60 / minutes
    if None not in rates and rate > allowed_rate:
        yield Caution(
            "usage_items",
            Message(
                "The mean flow of %(rate)s Nm³/hr is above the plan's %(allowed)s.",
                rate=printing.figure(rate),
                allowed=printing.exact(allowed_rate),
            ),
        )
    batches = [item.batch_hours for item in items]
    allowed_hours = sum(filter(None, batches), Decimal(0))
    longest = max(end - start for start, end in work.periods)
    if None not in batches and longest > allowed_hours * 60:
        yield Caution(
            "usage_items",
            Message(
                "%(hours)s hours at a stretch is longer than the plan's %(allowed)s.",
                hours=printing.hours(longest),
                allowed=printing.exact(allowed_hours),
            ),
        )
