"""From one plant's series to runs: each reading's time, length and unit."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import compress

from msgspec.structs import replace

from events.imports.readings import counters, steps, units, values
from events.imports.readings.headings import COUNTER_HINT, DAILY_TOTAL, FLOW
from events.imports.readings.questions import Questions
from events.imports.readings.series import Clash, Series, in_order
from events.imports.readings.sources import Mapping, field_name
from events.imports.readings.steps import QUARTER, Spacing, Stretch
from events.imports.readings.tags import Meaning, Tags
from events.imports.readings.times import TAIPEI, shown, zones_in
from events.models import Channel, ChannelDay, Meter
from events.models.meters import Quantity, is_species
from events.models.sources import AMOUNTS, COUNTER
from events.monitoring import runs
from events.monitoring.runs import DAY, HOLD, HOUR, INVALID, KG, NM3, SUBSTITUTE, Run
from events.monitoring.store import Batch, Target
from events.rules.messages import BadInput, Message
from events.tables.problems import located
from plants import clock
from plants.models import Plant

MOST_NAMED = 10


@dataclass
class Feed:
    """A series whose channel is known."""

    series: Series
    meaning: Meaning
    tags: Tags
    file: int
    shift: int = 0  # From the file's time zone to Taipei's
    ends: bool = False

    @property
    def questions(self) -> Questions:
        return self.tags.questions

    @property
    def name(self) -> str:
        key = self.series.key
        return f"{key.flare or ''} {key.tag}".strip()

    def place_of(self, second: int) -> Message | str:
        return self.series.place_of(second - self.shift)


class Settler:
    """A run's `file` is its feed's position in `feeds`, so that it leads back to its cells."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.batch = plant, Batch()
        self.feeds: list[Feed] = []
        self.stamp = ""  # As a person gave it, if it was needed
        self.unweighed: list[Feed] = []  # Masses that rely on the analysis for their molar mass
        self._steps: dict[Target, int] = {}
        self._counts: dict[Target, list[tuple[int, Decimal, int]]] = defaultdict(list)
        self._words: Counter[str] = Counter()
        self._substitutes = 0
        now = clock.now()
        self._now = runs.second_of(now.date(), now.hour * HOUR + now.minute * 60 + now.second)

    def settle(self) -> Iterator[float]:
        # Series too short to show their step go last, and borrow it from the others.
        order = sorted(
            enumerate(self.feeds), key=lambda each: each[1].series.count <= steps.HANDFUL
        )
        for done, (number, feed) in enumerate(order, 1):
            self._settle(feed, number)
            feed.series.forget()
            if done % 100 == 0 or len(order) < 100:
                yield done / len(order)
        for target, counts in self._counts.items():
            self._settle_counter(target, counts)
        if self._words:
            words = ", ".join(f"{w} ×{n:,}" for w, n in self._words.most_common(MOST_NAMED))
            self._note(Message("Gaps where a word stands for the number: %(words)s.", words=words))
        if self._substitutes:
            self._note(
                Message("Substitute values, which are counted: %(count)s.", count=self._substitutes)
            )

    def _note(self, note: Message) -> None:
        self.feeds[0].questions.note(note)

    def _settle(self, feed: Feed, number: int) -> None:
        if not (unit := self._unit(feed)):
            return
        times, texts = self._readings(feed, unit)
        if not times:
            return
        is_daily = feed.series.context.is_daily and not any(second % DAY for second in times)
        if feed.meaning.said == COUNTER:
            self._keep_counts(feed, number, times, texts, is_daily=is_daily)
        elif not self._may_be_counter(feed, unit, texts, is_daily=is_daily):
            pattern = Run(0, 0, unit.kept, unit.per, "", number, feed.series.key.layer)
            pattern = replace(pattern, molar_mass=self._molar_mass(feed, unit))
            for run in self._runs(feed, pattern, times, texts, is_daily=is_daily):
                self.batch.add(
                    feed.meaning.target, replace(run, per=run.step) if unit.is_amount else run
                )

    def _unit(self, feed: Feed) -> units.Unit | None:
        text = feed.meaning.unit
        unit = units.find_unit(text)
        if not (unit and unit.basis):
            return unit
        is_answered = feed.questions.answer("reference_temperature")
        if unit.basis == "plain" and feed.series.context.is_daily and not is_answered:
            self._note(
                Message("Daily totals in “%(unit)s” were taken to be at 0 °C and 1 atm.", unit=text)
            )
            return unit
        factor = feed.questions.to_normal(text)
        return unit._replace(factor=unit.factor * factor) if factor else None

    def _readings(self, feed: Feed, unit: units.Unit) -> tuple[Sequence[int], list[str]]:
        """In order of Taipei time, up to now, in the unit that is kept."""
        series, quantity = feed.series, feed.meaning.target.quantity
        readings = series.readings
        if units.fits("%", quantity):
            readings = values.reworded(readings, values.undetected_as_zero)
        elif quantity in (Quantity.SEAL_PRESSURE, Quantity.PILOT_TEMPERATURE):
            readings = readings.replace(INVALID + values.NEGATIVE, "")
        if INVALID in readings:
            self._words.update(values.WORDS.findall(readings))
        self._substitutes += readings.count(SUBSTITUTE)
        times, texts = series.times, values.scaled(readings, unit.factor).split("\n")
        if not series.is_ascending:
            times, texts = self._ordered(feed, times, texts)
        times = steps.steadied(times)
        feed.shift = self._shift(feed)
        if feed.shift:
            times = [second + feed.shift for second in times]
        # An export of today lists the rest of the day with nothing beside it.
        past = bisect_right(times, self._now)
        for second, text in zip(times[past:], texts[past:], strict=True):
            if text and INVALID not in text:
                raise located(feed.place_of(second), Message("This time is in the future."))
        del texts[past:]
        return times[:past], texts

    def _ordered(
        self, feed: Feed, times: Sequence[int], texts: list[str]
    ) -> tuple[list[int], list[str]]:
        series, questions = feed.series, feed.questions
        if moved := steps.past_midnight(times):
            late = [old for old, new in zip(times, moved, strict=True) if old != new]
            closes = not any(second % DAY for second in late) and self._stamp(feed) == "end"
            place = series.context.place if closes else series.place_of(late[0])
            if questions.clock(place, "next-day" if closes else "") != "as-written":
                times = moved
                self._note(Message("Times after midnight were put on the next day."))
        elif (noon := steps.past_noon(times)) and questions.answer("clock") != "as-written":
            cause = Message("The clock goes from 12 to 1. Add 上午 and 下午, or use 24 hours.")
            raise located(series.place_of(noon), cause)
        try:
            return in_order(times, texts)
        except Clash as clash:
            spots = series.spots(clash.second)
            places = [spot.place for spot in spots] or [series.context.place]
            raise disagreement(places[-1], clash.other, places[0], clash.first) from None

    def _shift(self, feed: Feed) -> int:
        context = feed.series.context
        if context.is_zoned or context.is_daily:
            return 0
        zones = {zone for text in context.prose for zone in zones_in(text)}
        zone = next(iter(zones)) if len(zones) == 1 else None
        if zone is None or feed.questions.given("zone"):
            zone = feed.questions.zone(is_in_doubt=bool(zones))
        if zone is None or zone == TAIPEI:
            return 0
        self._note(
            Message(
                "The times were moved %(hours)s hours, to Taipei time.",
                hours=f"{(TAIPEI - zone) / HOUR:+g}",
            )
        )
        return TAIPEI - zone

    def _stamp(self, feed: Feed) -> str:
        context, given = feed.series.context, feed.questions.given("stamp")
        if context.stamp:
            if given not in ("", context.stamp):
                self._note(
                    Message(
                        "The file shows which end of its interval a time marks, and that was used."
                    )
                )
            return context.stamp
        stamp = feed.questions.stamp(self.plant.reading_stamp or context.usual_stamp)
        self.stamp = stamp if given else self.stamp
        return stamp

    def _may_be_counter(
        self, feed: Feed, unit: units.Unit, texts: list[str], *, is_daily: bool
    ) -> bool:
        meaning, tag = feed.meaning, feed.series.key.tag
        if meaning.target.quantity != FLOW or meaning.said == AMOUNTS:
            return False
        is_hinted = bool(COUNTER_HINT.search(f"{tag} {feed.series.heading}"))
        is_total = unit.is_amount and not is_daily and DAILY_TOTAL.search(tag)
        is_large = meaning.is_unit_given and any(
            len(t.partition(".")[0]) > 5 and t[0].isdigit() for t in texts[:9]
        )
        if not is_total and not (
            (unit.is_amount or (meaning.is_unit_given and is_hinted) or is_large)
            and counters.looks_like_one(texts, is_hinted=is_hinted, is_daily=is_daily)
        ):
            return False
        flare = meaning.target.flare if feed.series.key.flare is None else None
        cause = Message(
            "“%(tag)s” looks like a counter's running total. Say whether it is one, or each "
            "interval's own flow.",
            tag=tag,
        )
        guess = feed.tags.profile.words.guess(tag)
        feed.tags.show(feed.series, guess, Mapping(flare, COUNTER))
        flags = " | ".join(
            f"--map '{tag}={flare.code if flare else ''}:{q}'" for q in (COUNTER, FLOW)
        )
        question = Message("%(place)s: %(cause)s", place=feed.series.named_at, cause=cause)
        feed.questions.ask(field_name("quantity", tag), question, flags)
        return True

    def _keep_counts(
        self, feed: Feed, number: int, times: Sequence[int], texts: list[str], *, is_daily: bool
    ) -> None:
        late = DAY if is_daily and self._stamp(feed) == "end" else 0
        self._counts[feed.meaning.target] += [
            (
                second + (late or feed.series.key.step),
                Decimal(text.removesuffix(SUBSTITUTE)),
                number,
            )
            for second, text in zip(times, texts, strict=True)
            if text and INVALID not in text
        ]

    def _settle_counter(self, target: Target, counts: list[tuple[int, Decimal, int]]) -> None:
        """All of an import's files together, so that the interval between two is not lost."""
        once: dict[int, tuple[int, Decimal, int]] = {}
        for count in sorted(counts):
            if (first := once.setdefault(count[0], count))[1] != count[1]:
                here, there = (self.feeds[each[2]].place_of(each[0]) for each in (count, first))
                raise disagreement(here, f"{count[1]:f}", there, f"{first[1]:f}")
        if not once:
            return
        feed = self.feeds[counts[0][2]]
        unit = units.find_unit(feed.meaning.unit)
        assert unit
        found = counters.differences(once.values(), unit.kept)
        mass = self._molar_mass(feed, unit)
        for run in found.runs:
            self.batch.add(target, replace(run, molar_mass=mass))
        self._note(
            Message(
                "The counter “%(tag)s” gives the flow from %(first)s to %(last)s only. For none to "
                "be lost, each file must start with the last reading of the one before.",
                tag=feed.name,
                first=shown(min(once)),
                last=shown(max(once)),
            )
        )
        if found.missing:
            self._note(
                Message(
                    "The counter “%(tag)s” fell, or was silent for over a day, so the intervals "
                    "that end at these times are missing: %(times)s.",
                    tag=feed.name,
                    times=_listed(found.missing),
                )
            )
        if found.spread:
            self._note(
                Message(
                    "The counter “%(tag)s” was not read for over an hour before these times, and "
                    "its rise was spread evenly: %(times)s.",
                    tag=feed.name,
                    times=_listed(found.spread),
                )
            )

    def _molar_mass(self, feed: Feed, unit: units.Unit) -> str:
        flare, quantity = feed.meaning.target[:2]
        if quantity != FLOW or unit.kept != KG:
            return ""
        meters = Meter.objects.filter(services__flare=flare) if flare else Meter.objects.none()
        stored = Channel.objects.filter(meter__in=meters).values_list("quantity", flat=True)
        new = (
            each.meaning.target.quantity
            for each in self.feeds
            if each.meaning.target.flare == flare
        )
        is_known = meters.exclude(molar_mass=None).exists() or any(
            each == Quantity.MOLAR_MASS or is_species(each) for each in (*stored, *new)
        )
        if not (mass := feed.questions.molar_mass(is_needed=not is_known)):
            self.unweighed.append(feed)
        return mass

    def _runs(
        self, feed: Feed, pattern: Run, times: Sequence[int], texts: list[str], *, is_daily: bool
    ) -> Iterator[Run]:
        is_amount = pattern.unit in (NM3, KG) and not pattern.per
        if is_daily and pattern.per not in (0, DAY):
            cause = Message(
                "“%(unit)s” is a rate, but the rows have no time of day. Add the times, or give "
                "daily totals in Nm³ or kg.",
                unit=feed.meaning.unit,
            )
            raise located(feed.series.named_at, cause)
        spacing = Spacing(times)
        if step := DAY if is_daily else feed.series.key.step:
            stretches = spacing.stretches(step, ends=False, may_change=False)
        else:
            if "" in texts and (sparse := _sparse(spacing, texts)):
                spacing, times, texts = sparse, sparse.times, list(filter(None, texts))
            wants_points = feed.questions.answer("uneven") or spacing.is_uneven
            if wants_points and not is_amount and feed.questions.holds(feed.name):
                yield from self._points(pattern, times, texts)
                return
            feed.ends = self._stamp(feed) == "end"
            stretches = self._stretches(feed, spacing)
        for first, stop, step in stretches:
            start = times[first] - step * feed.ends
            yield replace(pattern, start=start, step=step, readings="\n".join(texts[first:stop]))

    def _points(self, pattern: Run, times: Sequence[int], texts: list[str]) -> Iterator[Run]:
        for second, text in zip(times, texts, strict=True):
            if text and (step := min(HOLD, self._now - second)):
                yield replace(pattern, start=second, step=step, readings=text, is_point=True)

    def _stretches(self, feed: Feed, spacing: Spacing) -> list[Stretch]:
        questions, target = feed.questions, feed.meaning.target
        evident = None if spacing.is_uneven else spacing.step
        likely = self._likely(target, spacing) if spacing.may_be_chance or not evident else None
        # A saved interval is for the files whose times do not tell.
        given = questions.interval(None) if questions.given("interval") or not evident else None
        if given and (not spacing.least or given <= spacing.least):
            step = given
            if evident and evident > given:
                self._note(
                    Message(
                        "The readings of %(meter)s are %(minutes)s minutes apart. The time "
                        "beyond the interval given is missing.",
                        meter=feed.name,
                        minutes=_minutes(evident),
                    )
                )
        elif evident and not likely:
            step = evident
            if given:
                self._note(
                    Message(
                        "The readings of %(meter)s are closer than the interval given, and "
                        "were taken to cover %(minutes)s minutes each.",
                        meter=feed.name,
                        minutes=_minutes(step),
                    )
                )
        elif likely:
            step = likely
            self._note(
                Message(
                    "The few readings of %(meter)s were taken to cover %(minutes)s minutes each.",
                    meter=feed.name,
                    minutes=_minutes(step),
                )
            )
        else:
            question = Message(
                "Say how long each reading of %(meter)s lasts. The times don't tell.",
                meter=feed.name,
            )
            if spacing.least:
                question = Message(
                    "The readings of %(meter)s are as little as %(minutes)s minutes apart. "
                    "Say how long each lasts.",
                    meter=feed.name,
                    minutes=_minutes(spacing.least),
                )
            if "uneven" not in questions.interview.open:
                questions.ask("interval", question, "--interval MINUTES")
            return []
        found = spacing.stretches(step, ends=feed.ends, may_change=step == evident != given)
        if len(lengths := sorted({each.step for each in found})) > 1:
            self._note(
                Message(
                    "The step of %(meter)s changes within the file: %(minutes)s minutes.",
                    meter=feed.name,
                    minutes=", ".join(map(_minutes, lengths)),
                )
            )
        if step == evident:
            self._steps[target] = step
        return found

    def _likely(self, target: Target, spacing: Spacing) -> int | None:
        """For a few readings: the step of this channel elsewhere, or of the plant's others."""
        if spacing.is_uneven or (
            len(spacing.times) > steps.HANDFUL and spacing.least > HOUR and spacing.is_on(HOUR)
        ):
            return None
        for step in (self._steps.get(target), self._stored_step(target)):
            if step and spacing.fits(step) and (step != HOUR or spacing.is_on(HOUR)):
                return step
        others = set(self._steps.values()) or {self._stored_step(Target(None))}
        if len(others) == 1 and (step := others.pop()) and spacing.is_on(step):
            return step
        is_lone = not 0 < spacing.least <= HOUR or spacing.least == 3 * QUARTER
        return QUARTER if is_lone and spacing.is_on(QUARTER) and not spacing.is_on(HOUR) else None

    def _stored_step(self, target: Target) -> int | None:
        days = ChannelDay.objects.filter(
            channel__meter__plant=self.plant, channel__quantity=target.quantity
        )
        if target.flare:
            days = days.filter(channel__meter__services__flare=target.flare)
        for packed in days.order_by("-day", "pk").values_list("runs", flat=True)[:5]:
            if found := [r.step for r in runs.unpack(packed) if r.step <= HOUR and not r.is_point]:
                return min(found)
        return None


def _sparse(spacing: Spacing, texts: list[str]) -> Spacing | None:
    """The filled cells alone, where a slower instrument shares its rows with a faster one."""
    filled = list(compress(spacing.times, texts))
    if not steps.OWN_STEP < len(filled) <= len(texts) // 2 + 1:
        return None
    sparse = Spacing(filled)
    return (
        sparse
        if sparse.step
        and spacing.least < sparse.least
        and sparse.counts[sparse.least] > len(filled) // 2
        else None
    )


def _minutes(seconds: int) -> str:
    return f"{seconds / 60:g}"


def _listed(seconds: list[int]) -> str:
    more = f" … ({len(seconds):,})" if seconds[MOST_NAMED:] else ""
    return ", ".join(map(shown, seconds[:MOST_NAMED])) + more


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
