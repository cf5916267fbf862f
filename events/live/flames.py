"""Alarms of a lean flame, a fast flame and a cold pilot. Only fresh readings raise or clear one."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.utils.timezone import localtime

from events.documents.extract import QUARTER
from events.live.alarms import Board, when
from events.live.now import FlareNow, Now
from events.models import Alarm
from events.monitoring.extracting import extract
from events.rules import combustion, regulation
from events.rules.messages import Message
from events.rules.printing import figure
from plants.models import Flare

Kind = Alarm.Kind
KINDS = (Kind.LEAN, Kind.FAST, Kind.COLD)
# A figure that hovers at its limit must not ring all night.
SOUND_FOR = timedelta(minutes=30)


class Finding(NamedTuple):
    kind: Alarm.Kind
    at: datetime
    fault: Message | None  # None if the reading is sound


def check(now: Now, board: Board) -> None:
    watched = set()
    for flare in (each for each in now.flares if each.feeds):
        subject = str(flare.meter_ids[0])
        if assist := _assist(flare):
            watched |= {(Kind.LEAN, subject), (Kind.FAST, subject)}
            is_alarmed = bool(board.get(Kind.LEAN, subject) or board.get(Kind.FAST, subject))
            _note(board, flare, subject, _flame(flare, assist, is_alarmed=is_alarmed))
        if limits := [c for each in flare.served if (c := each.cold_pilot_celsius) is not None]:
            watched.add((Kind.COLD, subject))
            _note(board, flare, subject, _pilot(flare, max(limits)))
    for alarm in board.of(*KINDS):
        if (alarm.kind, alarm.subject) not in watched:
            said = Message(
                "No longer watched, since the flare's settings or its feed changed: %(alarm)s",
                alarm=alarm.text,
            )
            board.clear(alarm, said)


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


def _flame(flare: FlareNow, assist: str, *, is_alarmed: bool) -> Iterator[Finding]:
    if not (rate := flare.rate) or rate.is_stale:
        return
    if not flare.is_flaring:
        yield from (Finding(kind, rate.at, None) for kind in (Kind.LEAN, Kind.FAST))
        return
    # The last readings say whether it is worth working out the quarter hour as a report does.
    heat, velocity = flare.heating_value, flare.velocity
    last = heat.amount if heat and not heat.is_stale else None
    findings = _art_5(flare, assist, rate.at, last, velocity.amount if velocity else None)
    if not (is_alarmed or any(each.fault for each in findings)):
        return
    within = localtime(rate.at - timedelta(seconds=1))
    outlet = flare.outlet(within.date())
    if not (outlet and (quarters := extract(outlet).quarters)):
        return
    quarter, area = quarters[(within.hour * 60 + within.minute) // QUARTER], flare.tip_area_m2
    if minutes := quarter.flaring_minutes:
        speed = area and combustion.velocity_m_s(quarter.flaring_nm3, minutes, area)
        yield from _art_5(flare, assist, rate.at, quarter.heating_value, speed)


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
