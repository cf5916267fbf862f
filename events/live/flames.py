"""Alarms of the flame and the pilot. Only fresh readings raise or clear one."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.utils.timezone import localdate

from events.documents.extract import QUARTER, Quarter
from events.live.alarms import Board, when
from events.live.now import FlareNow, Now
from events.models import Alarm
from events.models.alarms import STILL_NEWS
from events.monitoring.extracting import extract
from events.rules import combustion, regulation
from events.rules.messages import Message
from events.rules.printing import figure
from plants import clock
from plants.models import Flare

Kind = Alarm.Kind
OF_ART_5 = (Kind.LEAN, Kind.FAST)
KINDS = (*OF_ART_5, Kind.UNANALYSED, Kind.COLD)
# A figure that hovers at its limit must not ring all night.
SOUND_FOR = timedelta(minutes=30)


class Finding(NamedTuple):
    kind: Alarm.Kind
    at: datetime
    fault: Message | None  # None if the reading is sound


def check(now: Now, board: Board, *, new_since: Mapping[int, datetime]) -> None:
    """`new_since` has, for each meter whose flow has advanced, where its new readings begin."""
    for subject, flare in _fed(now).items():
        if (assist := _assist(flare)) and (rate := flare.rate) and not rate.is_stale:
            standing = {kind for kind in OF_ART_5 if board.get(kind, subject)}
            since = min(new_since.get(meter, now.at) for meter in flare.meter_ids)
            _note(board, flare, subject, _flame(flare, assist, standing, since, rate.at))
            _note(board, flare, subject, _analyser(flare, rate.at))
        if (limit := _cold_below(flare)) is not None:
            _note(board, flare, subject, _pilot(flare, limit))


def drop_unwatched(now: Now, board: Board) -> None:
    for alarm in board.of(*KINDS):
        flare = _fed(now).get(alarm.subject)
        if flare and (_cold_below(flare) if alarm.kind == Kind.COLD else _assist(flare)):
            continue
        said = Message(
            "No longer watched, since the flare's settings or its feed changed: %(alarm)s",
            alarm=alarm.text,
        )
        board.clear(alarm, said)


def _fed(now: Now) -> dict[str, FlareNow]:
    """By their alarms' subject: a meter, which no renaming changes."""
    return {str(flare.meter_ids[0]): flare for flare in now.flares if flare.feeds}


def _cold_below(flare: FlareNow) -> int | None:
    return max(filter(None, (each.cold_pilot_celsius for each in flare.served)), default=None)


def _note(board: Board, flare: FlareNow, subject: str, findings: Iterator[Finding]) -> None:
    for kind, at, fault in findings:
        alarm = board.get(kind, subject)
        if fault and not alarm:
            board.say(board.add(kind, subject, fault, at), fault)
        elif fault and alarm:
            Alarm.objects.filter(pk=alarm.pk, seen_at__lt=at).update(seen_at=at)
        elif alarm and at - alarm.seen_at >= SOUND_FOR:
            said = Message(
                "Cleared at %(flares)s by %(time)s: %(alarm)s.",
                flares=flare,
                time=when(at),
                alarm=kind.label,
            )
            board.clear(alarm, said)


def _assist(flare: FlareNow) -> str:
    """Blank where Art. 5 does not apply, or its limits are not known."""
    assist, *others = {each.assist for each in flare.settings}
    return "" if others or flare.is_exempt else assist


def _flame(
    flare: FlareNow, assist: str, standing: set[Alarm.Kind], since: datetime, until: datetime
) -> Iterator[Finding]:
    since = max(min(since, until - timedelta(seconds=1)), flare.now.at - STILL_NEWS)
    # Working out quarter hours as a report does is slow, and the last readings seldom hold news.
    if not flare.has_flared_between(since, until):
        findings = list(_by_last_readings(flare, assist, until))
        if not flare.is_flaring or all(bool(f.fault) == (f.kind in standing) for f in findings):
            yield from findings
            return
    for end, quarter in _quarters(flare, since, until):
        if minutes := quarter.flaring_minutes:
            area = flare.tip_area_m2
            speed = area and combustion.velocity_m_s(quarter.flaring_nm3, minutes, area)
            yield from _art_5(flare, assist, end, quarter.heating_value, speed)
        elif quarter.flow_nm3 is not None:
            yield from _idle(end)


def _by_last_readings(flare: FlareNow, assist: str, at: datetime) -> Iterator[Finding]:
    if not flare.is_flaring:
        return _idle(at)
    heat, velocity = flare.heating_value, flare.velocity
    last = heat.amount if heat and not heat.is_stale else None
    return _art_5(flare, assist, at, last, velocity.amount if velocity else None)


def _idle(at: datetime) -> Iterator[Finding]:
    return (Finding(kind, at, None) for kind in OF_ART_5)


def _quarters(
    flare: FlareNow, since: datetime, until: datetime
) -> Iterator[tuple[datetime, Quarter]]:
    """Those that touch the span, oldest first, each with the time that it has been read to."""
    for day in sorted({localdate(since), localdate(until)}):
        outlet = flare.outlet(day)
        for index, quarter in enumerate(extract(outlet).quarters if outlet else []):
            start, end = (clock.moment(day, n * QUARTER) for n in (index, index + 1))
            if since < end and start <= until:
                yield min(end, until), quarter


def _art_5(
    flare: FlareNow, assist: str, at: datetime, heat: Decimal | None, velocity: Decimal | None
) -> Iterator[Finding]:
    place = {"flares": flare, "time": when(at)}
    if heat is not None:
        lean = Message(
            "Lean flame at %(flares)s, %(time)s: %(heat)s MJ/Nm³. Art. 5 asks for at least "
            "%(limit)s.",
            heat=figure(heat),
            limit=regulation.LEAST_HEATING_VALUE[assist],
            **place,
        )
        yield Finding(Kind.LEAN, at, None if combustion.is_rich_enough(assist, heat) else lean)
    if velocity is None:
        return
    # With no analysis, only what holds for every gas can be said.
    if combustion.is_slow_enough(assist, heat or Decimal(0), velocity):
        yield Finding(Kind.FAST, at, None)
        return
    if heat is not None:
        limit = combustion.velocity_limit_m_s(assist, heat)
    elif assist == Flare.Assist.AIR or velocity < (limit := regulation.HIGHEST_VELOCITY):
        return
    fast = Message(
        "Fast flame at %(flares)s, %(time)s: %(velocity)s m/s. The limit of Art. 5 is %(limit)s.",
        velocity=figure(velocity),
        limit=figure(limit),
        **place,
    )
    yield Finding(Kind.FAST, at, fast)


def _analyser(flare: FlareNow, at: datetime) -> Iterator[Finding]:
    """A flare that has had no analysis since yesterday is taken to have no analyser."""
    heat = flare.heating_value
    if not flare.is_flaring or (heat and not heat.is_stale):
        yield Finding(Kind.UNANALYSED, at, None)
    elif heat:
        stopped = Message(
            "Flaring at %(flares)s with no analysis since %(time)s. A lean flame would go unseen. "
            "Check the analyser, and take a sample.",
            flares=flare,
            time=when(heat.at),
        )
        yield Finding(Kind.UNANALYSED, at, stopped)


def _pilot(flare: FlareNow, limit: int) -> Iterator[Finding]:
    if (pilot := flare.pilot) and not pilot.is_stale:
        cold = Message(
            "Cold pilot at %(flares)s, %(time)s: its hottest sensor reads %(celsius)s °C, under "
            "%(limit)s. Check that it is lit.",
            flares=flare,
            time=when(pilot.at),
            celsius=round(pilot.amount),
            limit=limit,
        )
        yield Finding(Kind.COLD, pilot.at, cold if pilot.amount < limit else None)
