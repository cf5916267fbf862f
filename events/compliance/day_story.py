"""A metered day as its page tells it: a line for each flare, and what a reader must be told."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from events.documents.extract import Extract
from events.models import Channel, Version
from events.models.meters import is_analysis
from events.monitoring import idle
from events.monitoring.days import Outlet, PlantDay
from events.monitoring.exemption import are_exempt
from events.monitoring.extracting import extract
from events.rules.hours import Period, covered_minutes
from events.rules.messages import Message

MOST_ANALYSED = 2  # Outlets on one page, so that it stays quick however many have a monitor


class Line:
    """One outlet, and the live reports on its flares."""

    def __init__(self, outlet: Outlet, versions: Sequence[Version]) -> None:
        self.outlet = outlet
        self.has_monitor = False
        self.extract: Extract | None = None
        self.versions = [
            each
            for each in versions
            if each.report.counted_id and set(each.report.flares.all()) & set(outlet.served)
        ]

    @cached_property
    def has_burned(self) -> bool:
        return bool(self.outlet.flares) and self.outlet.has_burned

    @cached_property
    def periods(self) -> list[Period]:
        return self.outlet.periods if self.has_burned else []

    @property
    def minutes(self) -> int:
        return covered_minutes(self.periods)


def lines(metered: PlantDay, versions: Sequence[Version], chosen: str) -> list[Line]:
    """Analyses are loaded for the outlet named `chosen` and the largest, of those that burned."""
    found = [Line(outlet, versions) for outlet in metered.outlets]
    channels = Channel.objects.filter(meter__plant=metered.plant, days__day=metered.day)
    monitored = {m for m, q in channels.values_list("meter", "quantity") if is_analysis(q)}
    for line in found:
        meters = {each.meter_id for each in line.outlet.meter_days}
        line.has_monitor = line.has_burned and bool(meters & monitored)
    ranked = sorted(
        (line for line in found if line.has_monitor),
        key=lambda line: (str(line.outlet) != chosen, -line.outlet.flow_nm3),
    )
    for line in ranked[:MOST_ANALYSED]:
        line.extract = extract(line.outlet)
    return found


def file_hashes(lines: Sequence[Line]) -> set[str]:
    return {file.sha256 for line in lines if line.extract for file in line.extract.files}


def flow_files(metered: PlantDay) -> set[int]:
    every = (readings for outlet in metered.outlets for readings in outlet.readings)
    return {run.file for readings in every for run in readings.runs}


def cautions(metered: PlantDay) -> Iterator[Message]:
    if metered.is_idle_set_aside:
        yield Message(
            "The idle levels are set aside on this day, because the flow at or under them passes "
            "the threshold by itself. All flow counts as flaring."
        )
    for outlet in metered.outlets:
        if outlet.is_exempt:
            yield Message(
                "%(flares)s: exempt under Art. 3. Its flow is left out of the day's total and the "
                "threshold, and it needs no report.",
                flares=outlet,
            )
        elif not (outlet.flares or outlet.meter_days[0].meter.whole_plant):
            yield Message(
                "The meter %(meter)s serves no flare on this day. Its flow counts towards the "
                "threshold, but no report takes it. An administrator can give it a flare.",
                meter=outlet,
            )
        elif outlet.flares and not outlet.stack and outlet.has_burned:
            yield Message(
                "%(flares)s share a meter, with no consent to one report on this day. On an event "
                "day each needs its own report, with the flow divided by hand.",
                flares=outlet,
            )
    read = {flare for outlet in metered.outlets for flare in outlet.served}
    flares = [f for f in metered.records.flares.values() if not are_exempt([f], metered.day)]
    if unread := [flare.code for flare in flares if not (flare.retired or flare in read)]:
        yield Message("No readings of their own on this day: %(flares)s", flares=", ".join(unread))


@dataclass(frozen=True)
class Offer:
    """A proposed idle level, and this day's readings at or under it, in Nm³/hr."""

    outlet: Outlet
    level: Decimal
    floor: list[Decimal]

    @property
    def span(self) -> tuple[Decimal, Decimal]:
        return min(self.floor), max(self.floor)

    @property
    def floor_minutes(self) -> int:
        return len(self.floor) * self.outlet.series.interval

    @property
    def minutes(self) -> int:
        """The flaring that the level would leave of this day."""
        return covered_minutes(self.outlet.series.periods_above(self.level))


def offers(metered: PlantDay) -> Iterator[Offer]:
    for outlet in metered.burning:
        if outlet.is_timed and (level := idle.proposal(outlet)):
            series = outlet.series
            floor = [
                volume * 60 / series.interval
                for volume, is_above in zip(series.volumes, series.is_above(level), strict=True)
                if volume is not None and not is_above
            ]
            yield Offer(outlet, level, floor)
