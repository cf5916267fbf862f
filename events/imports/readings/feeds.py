"""A series whose channel is known, and what its file says of its times and unit."""

from collections.abc import Sequence
from dataclasses import dataclass

from events.imports.readings import steps, units
from events.imports.readings.meanings import Meaning
from events.imports.readings.questions import Questions
from events.imports.readings.series import Clash, Series, in_order
from events.imports.readings.tags import Tags
from events.imports.readings.times import TAIPEI, zones_in
from events.monitoring.runs import DAY, HOUR, INVALID
from events.rules.messages import BadInput, Message
from events.tables.problems import located


@dataclass
class Feed:
    series: Series
    meaning: Meaning
    tags: Tags
    file: int
    shift: int = 0  # From the file's time zone to Taipei's
    ends: bool = False
    given_stamp: str = ""  # As a person gave it, if it was needed

    @property
    def questions(self) -> Questions:
        return self.tags.questions

    @property
    def name(self) -> str:
        key = self.series.key
        return f"{key.flare or ''} {key.tag}".strip()

    def place_of(self, second: int) -> Message | str:
        return self.series.place_of(second - self.shift)

    def unit(self) -> units.Unit | None:
        text = self.meaning.unit
        unit = units.find_unit(text)
        if not (unit and unit.basis):
            return unit
        is_answered = self.questions.answer("reference_temperature")
        if unit.basis == "plain" and self.series.context.is_daily and not is_answered:
            self.questions.note(
                Message("Daily totals in “%(unit)s” were taken to be at 0 °C and 1 atm.", unit=text)
            )
            return unit
        factor = self.questions.to_normal(text)
        return unit._replace(factor=unit.factor * factor) if factor else None

    def ordered(self, times: Sequence[int], texts: list[str]) -> tuple[list[int], list[str]]:
        series, questions = self.series, self.questions
        if moved := steps.past_midnight(times):
            late = [old for old, new in zip(times, moved, strict=True) if old != new]
            closes = not any(second % DAY for second in late) and self.stamp() == "end"
            place = series.context.place if closes else series.place_of(late[0])
            if questions.clock(place, "next-day" if closes else "") != "as-written":
                times = moved
                self.questions.note(Message("Times after midnight were put on the next day."))
        elif (noon := steps.past_noon(times)) and questions.answer("clock") != "as-written":
            cause = Message("The clock goes from 12 to 1. Add 上午 and 下午, or use 24 hours.")
            raise located(series.place_of(noon), cause)
        try:
            return in_order(times, texts)
        except Clash as clash:
            spots = series.spots(clash.second)
            places = [spot.place for spot in spots] or [series.context.place]
            raise disagreement(places[-1], clash.other, places[0], clash.first) from None

    def zone_shift(self) -> int:
        context = self.series.context
        if context.is_zoned or context.is_daily:
            return 0
        zones = {zone for text in context.prose for zone in zones_in(text)}
        zone = next(iter(zones)) if len(zones) == 1 else None
        if zone is None or self.questions.given("zone"):
            zone = self.questions.zone(is_in_doubt=bool(zones))
        if zone is None or zone == TAIPEI:
            return 0
        self.questions.note(
            Message(
                "The times were moved %(hours)s hours, to Taipei time.",
                hours=f"{(TAIPEI - zone) / HOUR:+g}",
            )
        )
        return TAIPEI - zone

    def stamp(self) -> str:
        context, given = self.series.context, self.questions.given("stamp")
        if context.stamp:
            if given not in ("", context.stamp):
                self.questions.note(
                    Message(
                        "The file shows which end of its interval a time marks, and that was used."
                    )
                )
            return context.stamp
        stamp = self.questions.stamp(self.tags.profile.plant.reading_stamp or context.usual_stamp)
        self.given_stamp = stamp if given else ""
        return stamp


def disagreement(
    place: Message | str, value: str, other_place: Message | str, other: str
) -> BadInput:
    cause = Message(
        "The meter reads %(value)s here, but %(other)s for the same time in %(place)s. "
        "Keep one of them.",
        value=value.replace(INVALID, " "),
        other=other.replace(INVALID, " "),
        place=other_place,
    )
    return located(place, cause)
