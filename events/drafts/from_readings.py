"""Drafts that take from the instruments all that those know."""

from datetime import date
from typing import Any

from django.db import transaction

from events.documents.extract import Extract
from events.drafts import drafting
from events.figures.workings import Workings
from events.models import EDITABLE, Version
from events.models.inputs import MONITORED_INPUTS, form_rows
from events.monitoring.days import Outlet, plant_day
from events.monitoring.extracting import extract
from events.monitoring.stacks import Stack
from events.rules.hours import DAY_MINUTES, Period, merged
from events.rules.printing import plain_figure
from events.signoff.moves import Refused
from plants import clock
from plants.models import Plant, User


def values(outlet: Outlet, old: Workings | None = None) -> dict[str, Any]:
    """A draft's inputs. An analysis or a figure that someone put in the `old` draft stays."""
    taken = extract(outlet)
    found: dict[str, Any] = {
        "meter": taken.meter,
        "flow_reading": taken.flow_reading,
        "extract_json": taken.to_json(),
        "readings_have_changed": False,
        **periods(outlet, old),
    }
    before = old.extract if old else None
    if not old or old.version.steam_kg in (None, before and before.steam_kg):
        found["steam_kg"] = taken.steam_kg
    for quantity, name in MONITORED_INPUTS.items():
        if not old or getattr(old.version, name) is None or quantity in old.monitored:
            found[name] = round(mean.value, 6) if (mean := taken.mean(quantity)) else None
    if (old and old.is_monitor_used) or (taken.species and not (old and old.is_analysed)):
        is_sampled = bool(old and old.version.sampled_minute is not None)
        found["composition"] = _composition(taken, old)
        found["continuous_monitor"] = bool(taken.species) and not is_sampled
    return found


def periods(outlet: Outlet, old: Workings | None = None) -> dict[str, Any]:
    if not outlet.is_timed:
        return {}
    # A file taken during an interval has a reading for time that is still to come.
    now = int((clock.now() - clock.moment(outlet.plant_day.day)).total_seconds() // 60)
    read = [(start, min(end, now)) for start, end in outlet.periods if start < now]
    return {"periods": _with_the_log(read, old) if old else [[*period] for period in read]}


def _with_the_log(read: list[Period], old: Workings) -> list[list[int | None]]:
    """Readings add to what the control room logged. Only a person shortens it, or ends it."""
    logged = [
        (max(first, start), min(last, end))
        for first, last in old.version.logged_periods
        for start, end in old.periods
        if first < end and start < last
    ]
    going_on = [(start, DAY_MINUTES) for start, end in old.version.periods if end is None]
    found: list[list[int | None]] = [[*each] for each in merged([*read, *logged, *going_on])]
    if going_on:
        found[-1][1] = None
    return found


def _composition(taken: Extract, old: Workings | None) -> list[dict[str, str]]:
    """The form's rows, those that someone added, and then the monitor's other species."""
    rows = {row["species"]: row for row in form_rows()}
    if old:
        rows |= {
            r["species"]: r for r in old.version.composition if r["species"] not in old.monitored
        }
    for mean in taken.species:
        text = plain_figure(mean.value)
        rows[mean.quantity] = {"species": mean.quantity, "unit": mean.unit, "text": text}
    return list(rows.values())


@transaction.atomic
def draft_day(user: User, plant: Plant, day: date) -> list[Version]:
    """A draft for each flare that burned. A draft that still lacks its flow is filled in."""
    plant.lock()
    metered = plant_day(plant, day)
    return [
        each for outlet in (metered.burning if metered else []) for each in _draft(user, outlet)
    ]


def _draft(user: User, outlet: Outlet) -> list[Version]:
    day = outlet.plant_day.day
    claim = Stack(outlet.flares).claims(day).first()
    if not claim and outlet.stack:
        return [drafting.start(user, outlet.stack, day, values(outlet))]
    if claim and (version := claim.report.latest):
        work = Workings(version)
        if (
            version.state in EDITABLE
            and version.flow_reading is None
            and outlet.is_all_of(work.stack)
        ):
            return [drafting.save(user, version, values(outlet, work), revision=version.revision)]
    # One meter and a report each: only a person can say how the flow divides.
    return [
        drafting.start(user, Stack((each,)), day, periods(outlet)) for each in outlet.unreported
    ]


@transaction.atomic
def take_readings(user: User, version: Version) -> Version:
    """Replace what a draft took from its meters with what they say now."""
    version.report.plant.lock()
    work = Workings(version)
    if not work.outlet:
        raise Refused("There are no readings for this flare and day.")
    if not work.outlet.is_all_of(work.stack):
        raise Refused("%(flares)s share a meter. Type this flare's part.", flares=work.outlet)
    return drafting.save(user, version, values(work.outlet, work), revision=version.revision)
