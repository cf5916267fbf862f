"""Checks against the meters."""

from collections.abc import Iterator

from events.figures.checks.problems import Caution, Error, Problem
from events.figures.ledger import unreported
from events.figures.workings import Workings
from events.rules import printing
from events.rules.emissions import MEASURED_TOLERANCE_PERCENT, gap_percent
from events.rules.messages import Message


def check(work: Workings) -> Iterator[Problem]:
    version = work.version
    owed = unreported(work.plant, work.ledger)
    if days := [printing.form_date(each.day) for each in owed if each.day < work.day]:
        yield Caution(
            "",
            Message(
                "Earlier event days have no report, so fields 13 to 15 may be too low: %(days)s.",
                days=", ".join(days),
            ),
        )
    if version.readings_have_changed:
        yield Caution(
            "flow_reading", Message("The readings that this report was drafted from have changed.")
        )
    if version.meter_day and version.meter_day.missing:
        n = version.meter_day.missing
        if version.flow_reading != version.metered_reading:
            message = Message(
                "Intervals without a sound reading: %(n)s. The flow is a substitute.", n=n
            )
            yield Caution("flow_reading", message)
        elif version.flow_note:
            message = Message(
                "Intervals without a sound reading: %(n)s. The flow leaves them out.", n=n
            )
            yield Caution("flow_reading", message)
        else:
            yield Error(
                "flow_note",
                Message(
                    "Intervals without a sound reading: %(n)s. Enter a substitute flow for the "
                    "day, or say why the metered flow stands.",
                    n=n,
                ),
            )
    elif work.flow_nm3 is not None and version.flow_reading != version.metered_reading:
        for metered in work.plant.meter_days.filter(flare__in=work.stack.flares, day=work.day):
            if gap_percent(work.flow_nm3, metered.flow_nm3) > MEASURED_TOLERANCE_PERCENT:
                flow = printing.figure(metered.flow_nm3)
                yield Caution("flow_reading", Message("The meter read %(flow)s Nm³.", flow=flow))
