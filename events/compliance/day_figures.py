"""What a day's readings give by themselves, as JSON. No report is read, and none is stored."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from events.compliance.day_story import cautions
from events.documents.extract import Extract
from events.documents.wording import say
from events.drafts import from_readings
from events.figures import origins, shortfalls
from events.figures.results import results
from events.figures.workings import Workings
from events.models import MeterKind, Report, Version
from events.monitoring.days import Outlet, plant_day
from events.monitoring.readings import trusted_molar_mass
from events.monitoring.stacks import Stack
from events.rules import printing
from events.rules.composition import LOWEST_TRUSTED_TOTAL, check_total, shown_total
from events.rules.hours import covered_minutes
from events.rules.messages import BadInput, Message
from events.rules.regulation import event_threshold_nm3
from plants.models import Plant


def day_figures(plant: Plant, day: date) -> dict[str, Any]:
    """With no readings, the flow and the verdict are None: such a day is not known to be calm."""
    metered = plant_day(plant, day)
    total = metered.total if metered else None
    event = metered if total and total.is_over else None
    minute = event.crossed_at if event else None
    warnings = list(cautions(metered)) if metered else [Message("This day has no readings.")]
    if total and total.missing:
        warnings.append(shortfalls.gaps_left_out(str(total.missing)))
    if total and total.hangs_on_breakdown:
        warnings.append(
            Message("This is an event day unless the breakdown's three deadlines are met.")
        )
    return {
        "flow_nm3": total and total.flow_nm3,
        "breakdown_nm3": total and total.excused_nm3,
        "threshold_nm3": event_threshold_nm3(plant.kind, day),
        "over_threshold": total and total.is_over,
        "breakdown_unconfirmed": total and total.is_provisional,
        "over_threshold_with_breakdown": total and total.is_over_in_full,
        "crossed_at": None if minute is None else f"{minute // 60:02}:{minute % 60:02}",
        "missing_intervals": total and total.missing,
        "flares": {str(each): _flare(each) for each in (event.burning if event else [])},
        "warnings": [say(warning) for warning in warnings],
    }


def _flare(outlet: Outlet) -> dict[str, Any]:
    day = outlet.plant_day
    # Kilograms stay as the day's total has them: a partial analysis would give a wrong volume.
    volume = {"meter": MeterKind.VOLUME, "flow_reading": outlet.flow_nm3}
    values = from_readings.values(outlet) | volume
    values["composition"] = [row for row in values.get("composition", []) if row["text"]]
    version = Version(report=Report(plant=day.plant, day=day.day), **values)
    work = Workings(version, stack=outlet.stack or Stack(outlet.flares))
    taken = work.extract = Extract.from_json(version.extract_json)
    minutes = covered_minutes(outlet.periods)
    return {
        "flow_nm3": outlet.flow_nm3,
        "hours": printing.rounded_hours(minutes) if outlet.is_timed else None,
        "analysed_percent": taken.analysed_percent,
        **results(
            work.components,
            work.masses,
            molar_mass=version.measured_molar_mass or trusted_molar_mass(work.components),
            net_heating_value=work.net_heating_value,
            warnings=_warnings(work, taken, outlet),
            notes=filter(None, [origins.of_periods(work)]),
        ),
    }


def _warnings(work: Workings, taken: Extract, outlet: Outlet) -> Iterator[Message]:
    if taken.missing:
        yield shortfalls.gaps_left_out(shortfalls.gaps(taken.missing, outlet))
    if taken.substitutes:
        yield shortfalls.substitutes(taken.substitutes)
    if not work.is_analysed:
        yield Message("No composition was measured while the flare burned.")
        return
    if taken.unanalysed:
        yield shortfalls.unanalysed_species(taken.unanalysed, work.catalogue)
    if work.needs_analysis_note:
        yield shortfalls.unanalysed_flow(taken.analysed_percent)
    if not (work.version.measured_molar_mass or trusted_molar_mass(work.components)):
        yield Message(
            "The concentrations add up to %(total)s%%. Below %(limit)s%% they give no molar mass, "
            "and there is no channel for it.",
            total=printing.exact(shown_total(work.components)),
            limit=LOWEST_TRUSTED_TOTAL,
        )
        return
    try:
        yield from filter(None, [check_total(work.components, molar_mass_known=True)])
    except BadInput as too_high:
        yield too_high
