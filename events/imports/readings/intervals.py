"""Giving each reading of a feed its interval."""

from collections.abc import Iterator, Sequence
from itertools import compress

from msgspec.structs import replace

from events.imports.readings import steps
from events.imports.readings.feeds import Feed
from events.imports.readings.steps import QUARTER, Spacing, Stretch
from events.models import ChannelDay
from events.monitoring.runs import DAY, HOLD, HOUR, KG, NM3, Run, unpack
from events.monitoring.store import Target
from events.rules.messages import Message
from events.tables.problems import located
from plants.models import Plant


class Intervals:
    def __init__(self, plant: Plant, now: int) -> None:
        self.plant, self._now = plant, now
        self._steps: dict[Target, int | None] = {}

    def runs(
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
                self._steps[feed.meaning.target] = sparse.step
            # One instrument of a historian's may be polled while the others are compressed.
            is_polled = len(spacing.counts) == 1 and len(times) > steps.HANDFUL and spacing.step
            wants_points = spacing.is_uneven or (feed.questions.answer("uneven") and not is_polled)
            if wants_points and not is_amount and feed.questions.holds(feed.name):
                yield from self._points(pattern, times, texts)
                return
            feed.ends = feed.stamp() == "end"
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
                questions.note(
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
                questions.note(
                    Message(
                        "The readings of %(meter)s are closer than the interval given, and "
                        "were taken to cover %(minutes)s minutes each.",
                        meter=feed.name,
                        minutes=_minutes(step),
                    )
                )
        elif likely:
            step = likely
            questions.note(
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
            if f"{questions.prefix}uneven" not in questions.interview.open:
                questions.ask("interval", question, "--interval MINUTES")
            return []
        found = spacing.stretches(step, ends=feed.ends, may_change=step == evident != given)
        if len(lengths := sorted({each.step for each in found})) > 1:
            questions.note(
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
            if found := [r.step for r in unpack(packed) if r.step <= HOUR and not r.is_point]:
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
