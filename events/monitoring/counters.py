"""Joining a counter's files, so that the interval between two imports is not lost."""

from collections.abc import Iterator
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from msgspec.structs import replace

from events.models import Channel, CountedSpan
from events.monitoring.runs import DAY, HOUR, Run
from events.rules.messages import BadInput

_SECOND = attrgetter("second")


class Count(NamedTuple):
    second: int  # As `runs.second_of` counts
    figure: Decimal


def bridges(channel: Channel, first: Count, last: Count, pattern: Run) -> Iterator[Run]:
    """The flow between these counts and the imports next to them. It notes them for later ones."""
    spans = channel.counted.filter(unit=pattern.unit)
    near = spans.filter(last_second__gte=first.second - DAY, first_second__lte=last.second + DAY)
    overlapping: list[CountedSpan] = []
    before: list[CountedSpan] = []
    after: list[CountedSpan] = []
    for span in near.order_by("first_second"):
        is_before, is_after = span.last_second < first.second, span.first_second > last.second
        (before if is_before else after if is_after else overlapping).append(span)
    ends = [end(span) for span in overlapping for end in (_first, _last)]
    for end in ends:
        if first == last and first.second == end.second and first.figure != end.figure:
            raise BadInput(
                "The counter of %(meter)s is stored as %(old)s for that time, not %(new)s. To "
                "correct it, send it together with the counts next to it.",
                meter=str(channel.meter),
                old=end.figure,
                new=first.figure,
            )
    # Of two counts for one time, the new one stands.
    first, last = min([first, *ends], key=_SECOND), max([last, *ends], key=_SECOND)
    if before and (run := _between(_last(before[-1]), first, pattern)):
        yield run
        overlapping.append(before[-1])
        first = _first(before[-1])
    if after and (run := _between(last, _first(after[0]), pattern)):
        yield run
        overlapping.append(after[0])
        last = _last(after[0])
    spans.filter(pk__in=[span.pk for span in overlapping]).delete()
    channel.counted.create(
        unit=pattern.unit,
        first_second=first.second,
        first_figure=str(first.figure),
        last_second=last.second,
        last_figure=str(last.figure),
    )


def _first(span: CountedSpan) -> Count:
    return Count(span.first_second, Decimal(span.first_figure))


def _last(span: CountedSpan) -> Count:
    return Count(span.last_second, Decimal(span.last_figure))


def _between(earlier: Count, later: Count, pattern: Run) -> Run | None:
    """One of the pattern's intervals, or a calendar day. Any longer, and a file is missing."""
    step = later.second - earlier.second
    is_one = step <= min(pattern.step, HOUR) or (step == DAY and not earlier.second % DAY)
    if not is_one or later.figure < earlier.figure:
        return None
    amount = f"{later.figure - earlier.figure:f}"
    return replace(pattern, start=earlier.second, step=step, per=step, readings=amount)
