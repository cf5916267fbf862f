"""Bringing new readings into a channel's day, which keeps whatever they say nothing about."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from events.monitoring.runs import DAY, HOUR, Layer, Reading, Run, readings_of, runs_of
from events.monitoring.timeline import means, timeline
from events.rules.metering import settled

# How far apart two exports of the same gas at different steps may be, since each is rounded.
ROUNDING = Decimal("0.001")

Overwrite = tuple[list[Reading], Reading]  # Stored readings, and the new one in their place


@dataclass
class Merged:
    """Readings that belong to the day before are in `runs`, but are not counted."""

    runs: list[Run] = field(default_factory=list)
    added: int = 0
    unchanged: int = 0
    replaced: list[Overwrite] = field(default_factory=list)
    # Those, and whatever else took a number's place: an invalid one's, or the day before's.
    overwritten: list[Overwrite] = field(default_factory=list)
    # A day's total never replaces finer readings.
    unused_total: Reading | None = None


def merge(stored: list[Run], new: list[Run]) -> Merged:
    """The new runs of a layer do not overlap each other."""
    result = Merged()
    for layer in Layer:
        old_runs = [run for run in stored if run.layer == layer]
        new_runs = [run for run in new if run.layer == layer]
        if old_runs and new_runs:
            result.runs += _merge_layer(old_runs, new_runs, result)
        else:
            result.runs += old_runs or new_runs
            result.added += sum(map(_count, new_runs))
    return result


def displaced(stored: list[Run], new: list[Run], merged: Merged) -> list[Overwrite]:
    """New readings that change an hour's mean by being used in place of another layer's."""
    if len({run.layer for run in merged.runs}) < 2:
        return []
    before, after = timeline(stored), timeline(merged.runs)
    offered, found = readings_of(new), []
    for hour, (was, now) in enumerate(zip(means(before, 60), means(after, 60), strict=True)):
        if was is not None and (now is None or abs(was - now) > abs(was) * ROUNDING):
            old, used, news = (
                [each for each in side if each.start < (hour + 1) * HOUR and hour * HOUR < each.end]
                for side in (before, after, offered)
            )
            if {each.run.layer for each in old} != {each.run.layer for each in used}:
                found += [(old, each) for each in news]
    return found


def is_same_reading(one: Reading, other: Reading) -> bool:
    """Whether they say the same of a time that they share."""
    return one.run.layer == other.run.layer and clashes(one, other) and _agrees(one, other)


def _count(run: Run) -> int:
    texts = run.readings.split("\n")[-(run.start // run.step) if run.start < 0 else 0 :]
    return len(texts) - texts.count("")


def _merge_layer(old_runs: list[Run], new_runs: list[Run], result: Merged) -> list[Run]:
    old, new = readings_of(old_runs), readings_of(new_runs)
    if not (old and new):
        result.added += sum(map(_count, new_runs))
        return new_runs if new else old_runs
    if _is_total(new[0]) and not _is_total(old[0]):
        result.unused_total = new[0]
        return old_runs
    if _is_total(old[0]) and not _is_total(new[0]):
        if not any(reading.is_valid for reading in new):
            return old_runs
        if _is_same_gas(old, new):
            result.unchanged += len(new)
        else:
            result.replaced.append((old, new[0]))
            result.overwritten += [(old, each) for each in new]
            result.added += len(new) - 1
        return new_runs
    kept = [each for olds, news in _overlaps(old, new) for each in _settle(olds, news, result)]
    return old_runs if kept == old else runs_of(kept)


def _is_total(reading: Reading) -> bool:
    return reading.run.step == DAY


def _claimed_until(reading: Reading) -> int:
    """A point gives way to whatever starts after it, so it clashes only at its own second."""
    return reading.start + 1 if reading.run.is_point else reading.end


def _overlaps(
    old: list[Reading], new: list[Reading]
) -> Iterator[tuple[list[Reading], list[Reading]]]:
    """The stored and the new readings, in groups that share no time with each other."""
    both = [*((each, 0) for each in old), *((each, 1) for each in new)]
    group: tuple[list[Reading], list[Reading]] = [], []
    until = None
    for reading, side in sorted(both, key=lambda pair: pair[0].start):
        if until is not None and reading.start >= until:
            yield group
            group = [], []
        group[side].append(reading)
        until = max(_claimed_until(reading), reading.start if until is None else until)
    yield group


def _settle(olds: list[Reading], news: list[Reading], result: Merged) -> list[Reading]:
    if not news:
        return olds
    if len(olds) + len(news) > 2 and _is_same_gas(olds, news):
        result.unchanged += sum(new.start >= 0 for new in news)
        return max(olds, news, key=len)
    kept = olds
    for new in news:
        under = [old for old in kept if clashes(old, new)]
        is_today = new.start >= 0
        if _says_nothing_new(under, new):
            result.unchanged += is_today
            continue
        if any(old.has_number and not _agrees(old, new) for old in under):
            result.overwritten.append((under, new))
        if any(old.is_valid and not _agrees(old, new) for old in under):
            if is_today:
                result.replaced.append((under, new))
        else:
            result.added += is_today
        kept = [*(piece for old in kept for piece in _outside(old, new)), new]
    return sorted(kept, key=lambda reading: reading.start)


def clashes(one: Reading, other: Reading) -> bool:
    return one.start < _claimed_until(other) and other.start < _claimed_until(one)


def _says_nothing_new(under: list[Reading], new: Reading) -> bool:
    if not new.has_number:  # A word is a gap, and a gap erases nothing.
        return bool(under)
    covered = sum(min(old.end, new.end) - max(old.start, new.start) for old in under)
    return covered >= new.end - new.start and all(_agrees(old, new) for old in under)


def _agrees(old: Reading, new: Reading) -> bool:
    if not (old.is_valid and new.is_valid):
        return old.text == new.text
    return _is_alike(old, new) and settled(old.value) == settled(new.value)


def _is_alike(old: Reading, new: Reading) -> bool:
    """Whether their values can be compared: not a mass and a volume, say."""
    return not new.run.per or (
        old.run.unit == new.run.unit and new.run.molar_mass in ("", old.run.molar_mass)
    )


def _is_same_gas(olds: list[Reading], news: list[Reading]) -> bool:
    """Whether they are one stretch of time, exported at two steps."""
    if not (olds and all(each.is_valid and _is_alike(each, news[0]) for each in (*olds, *news))):
        return False
    (old_time, old_sum), (new_time, new_sum) = _integral(olds), _integral(news)
    return (olds[0].start, old_time) == (news[0].start, new_time) and (
        abs(old_sum - new_sum) <= abs(old_sum) * ROUNDING
    )


def _integral(readings: Iterable[Reading]) -> tuple[int, Decimal]:
    lengths = [(each.end - each.start, each.value) for each in readings]
    return sum(n for n, _ in lengths), sum((n * value for n, value in lengths), Decimal(0))


def _outside(old: Reading, new: Reading) -> Iterator[Reading]:
    """What is left of a stored reading once a new one has taken its time."""
    if not clashes(old, new):
        yield old
    elif not old.run.is_point:
        if old.start < new.start:
            yield old._replace(end=new.start)
        if new.end < old.end and not new.run.is_point:
            yield old._replace(start=new.end)
