"""What the instruments lacked, in the same words for a report and for a day's figures."""

from decimal import Decimal

from events.models.meters import quantity_label
from events.rules import printing
from events.rules.messages import Message
from events.rules.species import Catalogue


def gaps_left_out(count: int) -> Message:
    return Message("Intervals without a sound reading: %(n)s. The flow leaves them out.", n=count)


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
