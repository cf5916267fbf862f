"""Checks against the meters and the monitor."""

from collections.abc import Iterator
from decimal import Decimal

from events.documents.extract import Extract
from events.figures import shortfalls
from events.figures.checks.problems import Caution, Error, Problem
from events.figures.ledger import unreported
from events.figures.workings import Workings
from events.models.inputs import MONITORED_INPUTS
from events.models.meters import quantity_label
from events.monitoring.days import Outlet
from events.monitoring.idle import floor_of
from events.rules import printing
from events.rules.emissions import MEASURED_TOLERANCE_PERCENT, gap_percent
from events.rules.messages import Message
from events.rules.weighting import MOST_UNANALYSED_PERCENT
from plants import clock


def check(work: Workings) -> Iterator[Problem]:
    owed = unreported(work.plant, work.ledger)
    if days := [printing.form_date(each.day) for each in owed if each.day < work.day]:
        yield Caution(
            "",
            Message(
                "Earlier event days have no report, so fields 13 to 15 may be too low: %(days)s.",
                days=", ".join(days),
            ),
        )
    if taken := work.extract:
        yield from _flow(work, taken)
        yield from _analysis(work, taken)
    if outlet := work.outlet:
        yield from _unfinished_day(work, outlet)
        yield from _against_the_meter(work, outlet)
        yield from _idle_flow(work, outlet)


def _flow(work: Workings, taken: Extract) -> Iterator[Problem]:
    if work.version.readings_have_changed:
        yield Caution(
            "flow_reading", Message("The readings that this report was drafted from have changed.")
        )
    if taken.substitutes and work.is_flow_metered:
        yield Caution("flow_reading", shortfalls.substitutes(taken.substitutes))
    if not taken.missing:
        return
    n = shortfalls.gaps(taken.missing, work.outlet)
    if not work.is_flow_metered:
        message = Message(
            "Intervals without a sound reading: %(n)s. The flow is a substitute.", n=n
        )
        yield Caution("flow_reading", message)
    elif work.version.flow_note:
        yield Caution("flow_reading", shortfalls.gaps_left_out(n))
    elif work.day == clock.today():
        message = Message(
            "The day's readings are not all in. Submit it after midnight, or say why the flow so "
            "far stands."
        )
        yield Error("flow_note", message)
    else:
        message = Message(
            "Intervals without a sound reading: %(n)s. Enter a substitute flow for the day, or "
            "say why the metered flow stands.",
            n=n,
        )
        yield Error("flow_note", message)


def _analysis(work: Workings, taken: Extract) -> Iterator[Problem]:
    for mean in taken.properties:
        is_sparse = 100 - mean.analysed_percent > MOST_UNANALYSED_PERCENT
        if is_sparse and mean.quantity in work.monitored:
            message = Message(
                "Its channel has readings for only %(percent)s%% of the flow.",
                percent=printing.share(mean.analysed_percent),
            )
            yield Caution(MONITORED_INPUTS[mean.quantity], message)
    if not work.is_monitor_used:
        is_replaced = any(mean.value for mean in taken.species) and work.is_analysed
        if is_replaced and work.version.continuous_monitor:
            message = Message(
                "Field 11 says “continuous monitor”, but the analysis is not the monitor's."
            )
            yield Caution("sampled_minute", message)
        return
    if work.needs_analysis_note:
        if work.version.analysis_note:
            yield Caution("composition", shortfalls.unanalysed_flow(taken.analysed_percent))
        else:
            message = Message(
                "%(percent)s%% of the flow had no analysis. Use a lab sample, or say why the "
                "monitor's mean stands.",
                percent=printing.share(100 - taken.analysed_percent),
            )
            yield Error("analysis_note", message)
    given = {row.species.key for row in work.components if row.text}
    if lacking := [key for key in taken.unanalysed if key not in given]:
        yield Caution("composition", shortfalls.unanalysed_species(lacking, work.catalogue))
    if edited := [mean.quantity for mean in taken.species if mean.quantity not in work.monitored]:
        message = Message(
            "These differ from the monitor's means: %(species)s.",
            species=", ".join(quantity_label(key, work.catalogue) for key in edited),
        )
        yield Caution("composition", message)


def _unfinished_day(work: Workings, outlet: Outlet) -> Iterator[Caution]:
    if work.day != clock.today():
        return
    yield Caution(
        "flow_reading",
        Message("The day is not over. Whatever flows before midnight belongs in this report too."),
    )
    if outlet.periods:
        series, end = outlet.series, outlet.periods[-1][1]
        if all(volume is None for volume in series.volumes[end // series.interval :]):
            message = Message(
                "It was still flaring at the last reading, %(time)s.", time=printing.clock(end)
            )
            yield Caution("periods", message)


def _against_the_meter(work: Workings, outlet: Outlet) -> Iterator[Caution]:
    flows = [each.flow_nm3 for each in outlet.meter_days if each.flow_nm3]
    if len(set(flows)) < len(flows):
        message = Message(
            "Two of its meters read the very same flow, and both are counted. Is one meter "
            "imported under two names?"
        )
        yield Caution("flow_reading", message)
    if work.flow_nm3 is None or work.is_flow_metered or (work.extract and work.extract.missing):
        return
    flow_nm3, metered = work.flow_nm3, printing.figure(outlet.flow_nm3)
    message = Message("The meter read %(flow)s Nm³.", flow=metered)
    if not outlet.is_all_of(work.stack):
        others = work.plant.reports.live().filter(day=work.day, flares__in=outlet.served)
        by_report = dict(others.exclude(pk=work.report.pk).values_list("pk", "counted__flow_nm3"))
        flow_nm3 += sum(filter(None, by_report.values()), Decimal(0))
        message = Message(
            "The meter that %(flares)s share read %(flow)s Nm³. Their reports have %(reported)s.",
            flares=outlet,
            flow=metered,
            reported=printing.figure(flow_nm3),
        )
    if gap_percent(flow_nm3, outlet.flow_nm3) > MEASURED_TOLERANCE_PERCENT:
        yield Caution("flow_reading", message)


def _idle_flow(work: Workings, outlet: Outlet) -> Iterator[Caution]:
    if outlet.flow_nm3 and not outlet.has_burned:
        message = Message(
            "The meter never read more than the idle level of %(level)s Nm³/hr. Does this flare "
            "need a report?",
            level=printing.exact(outlet.level),
        )
        yield Caution("periods", message)
    elif work.extract and work.extract.periods == work.periods and (level := floor_of(outlet)):
        message = Message(
            "The flow never stops, and sits on a floor for part of the day. If that is purge gas, "
            "these hours are too many: set an idle level, such as %(level)s Nm³/hr, on the day's "
            "page.",
            level=printing.exact(level),
        )
        yield Caution("periods", message)
