"""A report against Art. 5's operating conditions. Missing data never counts as a pass."""

from collections.abc import Iterator
from dataclasses import dataclass

from events.documents.snapshot import Condition
from events.documents.wording import Text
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

    def as_condition(self) -> Condition:
        return Condition(title=Text.of(self.title), met=self.met, detail=Text.of(self.detail))


def conditions(work: Workings) -> Iterator[Verdict]:
    assists = {flare.assist for flare in work.stack.flares}
    if "" in assists or len(assists) > 1:
        why = Message(
            "The flare has no assist type set, or those on the meter differ. "
            "The plant's administrator sets it."
        )
        yield from (Verdict(title, None, why) for title in (HEAT, VELOCITY, STEAM))
        return
    (assist,) = assists
    yield _heat(work, assist)
    yield _velocity(work, assist)
    if assist == Flare.Assist.STEAM:
        yield _steam(work)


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
    percent = combustion.steam_percent(steam_kg, work.flow_nm3, work.molar_mass)
    usual_least, usual_most = regulation.STEAM_PERCENT
    flares = work.stack.flares
    least = max(
        usual_least if f.least_steam_percent is None else f.least_steam_percent for f in flares
    )
    most = min(usual_most if f.most_steam_percent is None else f.most_steam_percent for f in flares)
    detail = Message(
        "%(value)s%% by weight. It must be from %(least)s to %(most)s%%.",
        value=figure(percent),
        least=exact(least),
        most=exact(most),
    )
    return Verdict(STEAM, least <= percent <= most, detail)
