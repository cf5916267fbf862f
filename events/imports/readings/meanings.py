"""What a series stands for, and what follows from all of a table's series together."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from events.imports.readings import cems, units
from events.imports.readings import headings as names
from events.imports.readings.headings import FLOW
from events.imports.readings.questions import Questions
from events.imports.readings.series import Key, Series
from events.models import Meter
from events.models.meters import Quantity, is_species
from events.monitoring.store import Target
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.tables.problems import located
from plants.models import Flare


@dataclass(frozen=True)
class Meaning:
    target: Target
    unit: str  # As it was written
    said: str  # The quantity as a person gave it, if one did
    is_unit_given: bool  # By a person, who may not know that the tag is a counter
    location: str = ""


def with_pipes(questions: Questions, found: dict[Series, Meaning]) -> dict[Series, Meaning]:
    places: dict[Flare, set[str]] = defaultdict(set)
    for meaning in found.values():
        if meaning.target.flare and meaning.location and meaning.target.quantity == FLOW:
            places[meaning.target.flare].add(meaning.location)
    pipes: dict[tuple[Flare | None, str], str | None] = {}
    for flare, locations in places.items():
        own = set(Meter.objects.filter(services__flare=flare).values_list("pipe", flat=True))
        ordered = sorted(locations)
        is_known = len(ordered) == 1 and not questions.saved.get(f"locations-{flare.code}")
        answer = "add" if is_known else questions.locations(flare.code, ordered)
        first = next((name for name in ordered if name[-20:] not in own), None)
        for name in ordered:
            if answer == "add":
                pipes[flare, name] = "" if name == first else name[-20:]
            else:
                pipes[flare, name] = "" if name == answer else None
    return {
        series: replace(meaning, target=meaning.target._replace(pipe=pipe))
        for series, meaning in found.items()
        if (pipe := pipes.get((meaning.target.flare, meaning.location), "")) is not None
    }


def is_total(tag: str) -> bool:
    return tag == cems.ALL_HYDROCARBONS or bool(names.ALL_HYDROCARBONS.search(tag))


def with_sensors(found: dict[Series, Meaning]) -> dict[Series, Meaning]:
    """A pilot has several thermocouples, each known by its tag."""
    return {
        series: replace(meaning, target=meaning.target._replace(sensor=_sensor(series.key.tag)))
        if meaning.target.quantity == Quantity.PILOT_TEMPERATURE and not series.context.is_cems
        else meaning
        for series, meaning in found.items()
    }


def _sensor(tag: str) -> str:
    name = units.split_unit(tag)[0]
    if not re.search(r"(?i)母火|pilot", name):
        return name[-20:]
    ending = re.search(r"(?<![A-Za-z\d])[A-D1-9]$", name)
    return ending[0] if ending else ""


def refuse_total_with_parts(found: dict[Series, Meaning]) -> None:
    species = {s: m.target.flare for s, m in found.items() if is_species(m.target.quantity)}
    with_parts = {flare for series, flare in species.items() if not is_total(series.key.tag)}
    for series, flare in species.items():
        if is_total(series.key.tag) and flare in with_parts:
            cause = Message(
                "“%(tag)s” is all the hydrocarbons, and would count its parts twice. Leave out "
                "either it or them.",
                tag=series.key.tag,
            )
            raise located(series.named_at, cause)


def refuse_two_units(found: dict[Series, Meaning]) -> None:
    """A tag that is a mass in some rows and a volume in others is more likely mistyped than so."""
    seen: dict[Key, str] = {}
    for series, meaning in found.items():
        first = seen.setdefault(series.key._replace(unit=""), meaning.unit)
        one, other = units.find_unit(first), units.find_unit(meaning.unit)
        if meaning.target.quantity == FLOW and one and other and one.kept != other.kept:
            raise two_units(series, first, meaning.unit)


def two_units(series: Series, first: str, second: str) -> BadInput:
    cause = Message(
        "%(meter)s is given both in %(first)s and in %(second)s. Use one unit for a meter.",
        meter=series.key.flare or series.key.tag,
        first=excerpt(first),
        second=excerpt(second),
    )
    return located(series.named_at, cause)
