"""From one plant's series to runs: each reading's time, length and unit."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from msgspec.structs import replace

from events.imports.mapping import field_name
from events.imports.readings import counters, steps, units, values
from events.imports.readings.feeds import Feed, disagreement
from events.imports.readings.headings import COUNTER_HINT, DAILY_TOTAL, FLOW
from events.imports.readings.intervals import Intervals
from events.imports.readings.sources import Mapping
from events.imports.readings.times import shown
from events.models import Channel, Meter
from events.models.meters import Quantity, is_species
from events.models.sources import AMOUNTS, COUNTER
from events.monitoring import runs
from events.monitoring.counters import Count
from events.monitoring.runs import DAY, HOUR, INVALID, KG, SUBSTITUTE, Run
from events.monitoring.store import Batch, Target
from events.rules.messages import Message
from events.tables.problems import located
from plants import clock
from plants.models import Plant

MOST_NAMED = 10


class Settler:
    """A run's `file` is its feed's position in `feeds`, so that it leads back to its cells."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.batch = plant, Batch()
        self.feeds: list[Feed] = []
        self.unweighed: list[Feed] = []  # Masses that rely on the analysis for their molar mass
        self._counts: dict[Target, list[tuple[int, Decimal, int]]] = defaultdict(list)
        self._words: Counter[str] = Counter()
        self._substitutes = 0
        now = clock.now()
        self._now = runs.second_of(now.date(), now.hour * HOUR + now.minute * 60 + now.second)
        self._intervals = Intervals(plant, self._now)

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
        if not (unit := feed.unit()):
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
            for run in self._intervals.runs(feed, pattern, times, texts, is_daily=is_daily):
                self.batch.add(
                    feed.meaning.target, replace(run, per=run.step) if unit.is_amount else run
                )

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
            times, texts = feed.ordered(times, texts)
        times = steps.steadied(times)
        feed.shift = feed.zone_shift()
        if feed.shift:
            times = [second + feed.shift for second in times]
        # An export of today lists the rest of the day with nothing beside it.
        past = bisect_right(times, self._now)
        for second, text in zip(times[past:], texts[past:], strict=True):
            if text and INVALID not in text:
                raise located(feed.place_of(second), Message("This time is in the future."))
        del texts[past:]
        return times[:past], texts

    def _may_be_counter(
        self, feed: Feed, unit: units.Unit, texts: list[str], *, is_daily: bool
    ) -> bool:
        meaning, tag = feed.meaning, feed.series.key.tag
        if meaning.target.quantity != FLOW or meaning.said == AMOUNTS:
            return False
        is_hinted = bool(COUNTER_HINT.search(f"{tag} {feed.series.heading}"))
        is_total = unit.is_amount and not is_daily and DAILY_TOTAL.search(tag)
        is_hinted = is_hinted and (unit.is_amount or meaning.is_unit_given)
        if not is_total and not counters.looks_like_one(
            texts, is_hinted=is_hinted, is_daily=is_daily, is_rate=not unit.is_amount
        ):
            if unit.is_amount and counters.only_rise(texts):
                note = Message(
                    "“%(tag)s” only rises, and was added up as each interval's own flow. If it is "
                    "a counter's running total, import it as a counter.",
                    tag=tag,
                )
                feed.questions.note(note)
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
        late = DAY if is_daily and feed.stamp() == "end" else 0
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
        opening, closing = (Count(*once[second][:2]) for second in (min(once), max(once)))
        step = max((run.step for run in found.runs), default=HOUR)
        pattern = Run(0, step, unit.kept, 0, "", counts[0][2], molar_mass=mass)
        self.batch.add_counter(target, opening, closing, pattern)
        self._note(
            Message(
                "The counter “%(tag)s” gives the flow from %(first)s to %(last)s. It joins any "
                "other import of it that ends or starts one interval from that.",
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


def _listed(seconds: list[int]) -> str:
    more = f" … ({len(seconds):,})" if seconds[MOST_NAMED:] else ""
    return ", ".join(map(shown, seconds[:MOST_NAMED])) + more
