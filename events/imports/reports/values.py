"""The form's short boxes: plant, flares, times, figures and the gas analysis."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial

from events.imports.importer import Scope
from events.imports.lab import units
from events.imports.reports.grid import Box, Line
from events.imports.reports.labels import fold
from events.monitoring.stacks import Stack
from events.rules import parsing
from events.rules.hours import DAY_MINUTES, end_minute
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow
from events.rules.species import Catalogue
from plants import clock
from plants.models import Plant
from plants.models.sites import canonical_id

_NOTHING = {"", "-", "--", "—", "─", "/", "無", "na", "n/a", "未檢測", "未測"}
_UNIT = re.compile(
    r" ?(?:(?:nm[3³]|kg|公斤)(?:/(?:日|天|day|d))?|mj/nm[3³]|小時|hrs?|日|天)$", re.I
)
_VOLUME = re.compile(r" ?nm[3³](?:/(?:日|天|day|d))?$", re.I)
_MONITOR = re.compile(r"(?:自動|線上)?連續(?:自動)?監測|線上(?:監測|分析)|cems?", re.I)
_HAS_DATE = re.compile(r"\d[-/.年] ?\d+ ?[-/.月]")
_TOTAL = re.compile("合計|總計|總和|total|sum")


def is_blank(text: str) -> bool:
    return fold(text) in _NOTHING


def figure(text: str) -> Decimal | None:
    return None if is_blank(text) else parsing.parse_number(_UNIT.sub("", narrow(text)))


def flow(text: str) -> Decimal | None:
    """Only in Nm³: a figure in kilograms is refused."""
    return None if is_blank(text) else parsing.parse_number(_VOLUME.sub("", narrow(text)))


def plant(text: str, scope: Scope) -> Plant:
    if not text:
        if scope.plant:
            return scope.plant
        raise BadInput("The control number is blank.")
    if found := scope.plants.filter(control_no=canonical_id(text)).first():
        return found
    raise BadInput(
        "“%(value)s” is not the control number of a plant that you can import into.",
        value=excerpt(text),
    )


def stack(text: str, plant: Plant) -> Stack:
    """Several flares have a group only if they are all the flares of one shared meter."""
    codes = set(filter(None, re.split(r"[\s,、;/&+及與]+", canonical_id(text))))
    if not codes:
        raise BadInput("The flare id is blank.")
    flares = tuple(plant.flares.filter(code__in=codes))
    if unknown := codes - {flare.code for flare in flares}:
        raise BadInput(
            "%(plant)s has no flare “%(value)s”.", plant=str(plant), value=excerpt(min(unknown))
        )
    if len(flares) == 1:
        return Stack(flares)
    group = flares[0].meter_group
    if not group or any(flare.meter_group != group for flare in flares):
        raise BadInput(
            "%(flares)s do not share a meter, so each needs a report of its own. If the authority "
            "has agreed to one report, record the shared meter first.",
            flares=str(Stack(flares)),
        )
    return Stack(flares, group)


def day(text: str) -> date:
    if not text:
        raise BadInput("The date is blank.")
    found = parsing.parse_date(text)
    if found > clock.today():
        raise BadInput("%(day)s is in the future.", day=found)
    return found


def minutes(text: str, day: date) -> list[int]:
    """Times of day. One that comes with a date must fall on the report's."""
    found = []
    for part in filter(str.strip, re.split(r"[\n、,，;；]", "" if is_blank(text) else text)):
        if not _HAS_DATE.search(narrow(part)):
            found.append(parsing.parse_minute(part))
            continue
        moment = parsing.parse_datetime(part)
        found.append((moment.date() - day).days * DAY_MINUTES + moment.hour * 60 + moment.minute)
        if not 0 <= found[-1] <= DAY_MINUTES:
            raise BadInput("“%(value)s” is not on the day of field 8.", value=excerpt(part))
    return found


def periods(first: Box, last: Box, day: date) -> list[list[int]]:
    starts, ends = (box.parsed(partial(minutes, day=day)) for box in (first, last))
    if len(starts) != len(ends):
        raise last.error(Message("Fields 9 and 10 must give an end for every start."))
    found = sorted([start, end_minute(end)] for start, end in zip(starts, ends, strict=True))
    if any(end <= start for start, end in found):
        raise last.error(
            Message(
                "The end must come after the start. Flaring past midnight ends at 24:00 "
                "here and goes on in the next day's report."
            )
        )
    return found


def sampling(text: str, day: date) -> tuple[dict[str, object], bool]:
    """The inputs of field 11, and whether they are all that the box says."""
    rest, monitors = _MONITOR.subn("", text)
    found = {"continuous_monitor": bool(monitors), "sampled_minute": None, "sampled_day": None}
    try:
        times = minutes(rest, day)
    except BadInput:
        try:
            moment = parsing.parse_datetime(rest)
        except BadInput:
            return {**found}, False
        minute = moment.hour * 60 + moment.minute
        return {**found, "sampled_minute": minute, "sampled_day": moment.date()}, True
    return {**found, "sampled_minute": times[0] if times else None}, len(times) < 2


def composition(lines: list[Line], catalogue: Catalogue) -> Iterator[tuple[dict[str, str], Line]]:
    """A row for a total, or for an unknown species with no figure, is left out."""
    seen = set()
    for line in lines:
        name, is_measured = line.species.text, not is_blank(line.concentration.text)
        species = catalogue.find(name)
        if not species:
            if not is_measured or _TOTAL.fullmatch(fold(name)):
                continue
            raise line.species.error(
                Message(
                    "“%(name)s” is not a known species. Correct it, or ask the plant's "
                    "administrator to add it.",
                    name=excerpt(name),
                )
            )
        if species.key in seen:
            raise line.species.error(Message("%(name)s is listed twice.", name=species.label))
        seen.add(species.key)
        unit = line.unit.parsed(units.parse_unit) if line.unit.text else None
        text, own_unit = (
            line.concentration.parsed(units.split_concentration) if is_measured else ("", None)
        )
        if is_measured and len({unit, own_unit} - {None}) != 1:
            raise line.concentration.error(
                Message(
                    "“%(value)s” needs exactly one unit, such as %% or ppm.",
                    value=excerpt(line.concentration.text),
                )
            )
        unit = unit or own_unit or "%"
        if unit == "ppb":
            unit, text = "ppm", units.ppb_as_ppm(text)
        yield {"species": species.key, "unit": unit, "text": text}, line
