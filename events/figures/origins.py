"""What the trail says of a figure that came from the instruments."""

from events.documents.extract import Mean
from events.figures.workings import Workings
from events.rules.messages import Message
from events.rules.printing import exact, figure, share
from events.rules.species import Species


def of_periods(work: Workings) -> Message | None:
    taken = work.extract
    if not (taken and taken.periods == work.periods):
        return None
    if not taken.idle_nm3_per_hour:
        return Message("The intervals in which the meter read any flow")
    if taken.is_idle_set_aside:
        return Message(
            "The intervals in which the meter read any flow. The idle level of %(level)s Nm³/hr "
            "is set aside, because the idle flow alone passed the threshold.",
            level=exact(taken.idle_nm3_per_hour),
        )
    return Message(
        "The intervals in which the meter read more than the idle level of %(level)s Nm³/hr",
        level=exact(taken.idle_nm3_per_hour),
    )


def of_flow(work: Workings) -> Message | None:
    return Message("The sum of the day's imported meter readings") if work.is_flow_metered else None


def of_mean(mean: Mean) -> Message:
    if mean.analysed_percent == 100:
        return Message("The monitor's analyses, weighted by flow.")
    return Message(
        "The monitor's analyses of %(percent)s%% of the flow, weighted by flow. The rest took "
        "%(fill)s %(unit)s, their mean while flaring.",
        percent=share(mean.analysed_percent),
        fill=figure(mean.fill),
        unit=mean.unit,
    )


def of_species(species: Species, mean: Mean | None) -> Message:
    if mean is None:
        return Message("%(constants)s", constants=species.source)
    return Message(
        "%(monitor)s Molar mass: %(constants)s", monitor=of_mean(mean), constants=species.source
    )


def of_sulfur(factor: Message, mean: Mean | None) -> Message:
    if mean is None:
        return factor
    return Message("%(monitor)s Factor: %(factor)s", monitor=of_mean(mean), factor=factor)
