"""How long each reading lasts, told from the times of a series."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, islice, pairwise
from operator import sub
from typing import NamedTuple

from events.imports.readings.series import is_ascending
from events.monitoring.runs import DAY, HOUR

QUARTER = 900
HANDFUL = 5  # So few readings may all fall on the hour by chance, as in a file that corrects some.
OWN_STEP = 3  # So many equal spaces in a row are a step, and not rows that are missing.
LONGEST_NIGHT = 4 * HOUR  # From a row before midnight to the next one, after it
EVEN_SHARE = 0.7


class Stretch(NamedTuple):
    """Readings that follow one another with no gap."""

    first: int
    stop: int
    step: int


class Spacing:
    """Of times in ascending order."""

    def __init__(self, times: Sequence[int]) -> None:
        self.times = times
        if isinstance(times, range):
            self.spaces = [(times.step, len(times) - 1)] if len(times) > 1 else []
        else:
            differences = map(sub, islice(times, 1, None), times)
            self.spaces = [(space, len(list(same))) for space, same in groupby(differences)]
        self.counts: Counter[int] = Counter()
        for space, count in self.spaces:
            self.counts[space] += count
        self.least = min(self.counts, default=0)

    def is_on(self, step: int) -> bool:
        return not (self.times[0] % step or any(space % step for space in self.counts))

    def fits(self, step: int) -> bool:
        return not any(space % step for space in self.counts)

    @property
    def may_be_chance(self) -> bool:
        return len(self.times) <= HANDFUL and self.is_on(HOUR)

    @property
    def step(self) -> int | None:
        """The usual one, if the times show it."""
        if not 0 < self.least <= HOUR:
            return None
        is_repeated = self.counts[self.least] > 1 or self.least <= QUARTER
        if is_repeated and self.fits(self.least):
            return self.least
        usual, count = self.counts.most_common(1)[0]
        return usual if usual <= HOUR and count > 1 else None

    @property
    def is_uneven(self) -> bool:
        if self.is_on(QUARTER) or len(self.times) < 3:
            return False
        if not (step := self.step):
            return self.least <= HOUR and not self.fits(self.least)
        even = [count for i, (_, count) in enumerate(self.spaces) if self._is_step(i, step)]
        if any(s < step and not self._is_step(i, step) for i, (s, _) in enumerate(self.spaces)):
            return True
        short = sum(n for space, n in self.counts.items() if space <= HOUR or space % step)
        return sum(even) < EVEN_SHARE * short

    def _is_step(self, index: int, usual: int) -> bool:
        space, count = self.spaces[index]
        is_outer = index in (0, len(self.spaces) - 1)
        return space == usual or (space <= HOUR and count >= OWN_STEP - is_outer)

    def stretches(self, usual: int, *, ends: bool, may_change: bool) -> list[Stretch]:
        """A reading beside a gap lasts as long as those on its other side."""
        spaces = [
            (space, count, self._is_step(index, usual) if may_change else space == usual)
            for index, (space, count) in enumerate(self.spaces)
        ]
        found = list(_walk(spaces[::-1] if ends else spaces, usual))
        total = len(self.times)
        return (
            [Stretch(total - b, total - a, step) for a, b, step in found[::-1]] if ends else found
        )


def _walk(spaces: list[tuple[int, int, bool]], usual: int) -> Iterator[Stretch]:
    first = index = 0
    step = next((space for space, _, is_step in spaces if is_step), usual)
    for space, count, is_step in spaces:
        if (is_step and space != step) or space < step:
            if index > first:
                yield Stretch(first, index, step)
            first, step = index, space if is_step else min(space, usual)
        if space == step:
            index += count
            continue
        for _ in range(count):
            yield Stretch(first, (first := (index := index + 1)), step)
    yield Stretch(first, index + 1, step)


def steadied(times: Sequence[int]) -> Sequence[int]:
    """A logger's clock is a second early or some seconds late: 08:14:59 is a quarter past."""
    if isinstance(times, range) and not (times.start % 60 or times.step % 60):
        return times
    offsets = {second % 60 for second in times}
    if offsets == {0}:
        return times
    is_close = all(offset <= 2 or offset >= 58 for offset in offsets)
    minutes = [(second + 5) // 60 * 60 for second in times]
    is_late = (
        len(offsets) > 1
        and len(times) > 1
        and (
            not any(second % 300 for second in minutes) or all((n + 5) % 60 <= 10 for n in offsets)
        )
    )
    is_apart = all(later - earlier >= 50 for earlier, later in pairwise(times))
    return minutes if (is_close or is_late) and is_apart and is_ascending(minutes) else times


def past_midnight(times: Sequence[int]) -> list[int] | None:
    """The times, if they are in order but for clocks that pass midnight under the day before."""
    for direction in (1, -1):
        ordered = times[::direction]
        moved, late_day = [ordered[0]], None
        for earlier, second in pairwise(ordered):
            if second // DAY == earlier // DAY and 0 < second + DAY - earlier <= LONGEST_NIGHT:
                late_day = second // DAY
            moved.append(second + DAY if second // DAY == late_day else second)
            if moved[-1] <= moved[-2]:
                break
        else:
            # Two rows, 00:00 and 23:45, are in order as they are.
            return moved[::direction] if late_day and len(times) > 2 else None
    return None


def past_noon(times: Sequence[int]) -> int | None:
    """Where a twelve-hour clock with no 下午 goes from 12:45 to 1:00."""
    falls = list(islice(((a, b) for a, b in pairwise(times) if b < a), 3))
    for earlier, second in falls if len(falls) < 3 else ():
        is_noon = earlier % DAY // HOUR == 12 and second % DAY // HOUR == 1
        if is_noon and earlier // DAY == second // DAY and all(t % DAY < 13 * HOUR for t in times):
            return second
    return None
