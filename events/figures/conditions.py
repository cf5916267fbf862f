"""A report against Art. 5's operating conditions. Missing data never counts as a pass."""

from collections.abc import Iterator
from dataclasses import dataclass

from events.documents.snapshot import Condition
from events.documents.wording import Text
from events.figures.quarter_hours import QuarterHours, Tally
from events.figures.workings import Workings
from events.rules import combustion, regulation
from events.rules.messages import Message
from events.rules.printing import exact, figure
from plants.models import Flare

HEAT = Message("Net heating value")
VELOCITY = Message("Exit velocity")
STEAM = Message("Steam to waste gas")


@dataclass(frozen=True)
class Verdict:
    title: Message
    met: bool | None
    detail: Message

    def with_quarters(self, tally: Tally | None) -> "Verdict":
        """A day that passes on average can still have failed for hours."""
        if tally is None:
            return self
        verdicts = {self.met, tally.met}
        met = False if False in verdicts else None if None in verdicts else True
        both = Message(
            "%(quarters)s For the day as a whole: %(day)s", quarters=tally.detail, day=self.detail
        )
        return Verdict(self.title, met, both)

    def as_condition(self) -> Condition:
        return Condition(title=Text.of(self.title), met=self.met, detail=Text.of(self.detail))


def conditions(work: Workings) -> Iterator[Verdict]:
    assists = {each.assist for each in work.settings}
    if "" in assists or len(assists) > 1:
        why = Message(
            "The flare has no assist type set, or those on the meter differ. "
            "The plant's administrator sets it."
        )
        yield from (Verdict(title, None, why) for title in (HEAT, VELOCITY, STEAM))
        return
    (assist,) = assists
    by_quarter = QuarterHours(work, assist)
    yield _heat(work, assist).with_quarters(by_quarter.heat())
    yield _velocity(work, assist).with_quarters(by_quarter.velocity())
    if assist == Flare.Assist.STEAM:
        yield _steam(work).with_quarters(by_quarter.steam())


def _heat(work: Workings, assist: str) -> Verdict:
    if (heat := work.net_heating_value) is None:
        return Verdict(HEAT, None, Message("It needs the gas analysis."))
    detail = Message(
        "%(value)s MJ/Nm³. It must be at least %(limit)s.",
        value=figure(heat),
        limit=regulation.LEAST_HEATING_VALUE[assist],
    )
    return Verdict(HEAT, combustion.is_rich_enough(assist, heat), detail)


def _velocity(work: Workings, assist: str) -> Verdict:
    heat, velocity = work.net_heating_value, work.velocity_m_s
    if not work.tip_area_m2:
        return Verdict(VELOCITY, None, Message("The flare's tip size has not been set."))
    if heat is None or velocity is None:
        return Verdict(VELOCITY, None, Message("It needs the periods, a flow and the analysis."))
    detail = Message(
        "%(value)s m/s on average while flaring. The limit at this heating value is %(limit)s.",
        value=figure(velocity),
        limit=figure(combustion.velocity_limit_m_s(assist, heat)),
    )
    return Verdict(VELOCITY, combustion.is_slow_enough(assist, heat, velocity), detail)


def _steam(work: Workings) -> Verdict:
    steam_kg = work.version.steam_kg
    if steam_kg is None or not (work.flow_nm3 and work.molar_mass):
        return Verdict(STEAM, None, Message("It needs the steam used, a flow and the analysis."))
    percent = combustion.steam_percent(steam_kg, work.flaring_nm3, work.molar_mass)
    least, most = work.steam_percent_range
    detail = Message(
        "%(value)s%% by weight. It must be from %(least)s to %(most)s%%.",
        value=figure(percent),
        least=exact(least),
        most=exact(most),
    )
    return Verdict(STEAM, least <= percent <= most, detail)
