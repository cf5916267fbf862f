"""What the instruments lacked, in the same words for a report and for a day's figures."""

from decimal import Decimal

from events.models.meters import quantity_label
from events.monitoring.days import Outlet
from events.rules import printing
from events.rules.hours import merged
from events.rules.messages import Message
from events.rules.species import Catalogue

GAPS_NAMED = 4


def gaps(count: int, outlet: Outlet | None) -> str:
    """How many intervals, and at what times if the meters still have those gaps."""
    if not (outlet and outlet.is_timed and outlet.missing == count):
        return str(count)
    spans = merged(gap for each in outlet.readings for gap in each.series.gaps)
    times = printing.periods(spans[:GAPS_NAMED]) + (", …" if spans[GAPS_NAMED:] else "")
    return f"{count} ({times})" if spans else str(count)


def gaps_left_out(n: str) -> Message:
    return Message("Intervals without a sound reading: %(n)s. The flow leaves them out.", n=n)


def substitutes(count: int) -> Message:
    return Message(
        "Readings marked as substitutes in the file: %(n)s. The flow counts them.", n=count
    )


def unanalysed_flow(analysed_percent: Decimal) -> Message:
    return Message(
        "%(percent)s%% of the flow had no analysis, and took the mean of the rest.",
        percent=printing.share(100 - analysed_percent),
    )


def unanalysed_species(keys: list[str], known: Catalogue) -> Message:
    return Message(
        "The monitor has no analysis of these while the flare burned: %(species)s.",
        species=", ".join(quantity_label(key, known) for key in keys),
    )
