"""A counter gives the amount since its last reading. Its own figures are never added up."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice, pairwise

from events.monitoring.runs import DAY, HOUR, INVALID, SUBSTITUTE, Run

SAMPLED = 5000
IDLE_COUNT = 100_000  # The same amount in every interval, and so large, is a counter at rest.
PURGE_PER_DAY = 10_000  # Nm³. A slow rise under this may well be a purge that drifts.


def looks_like_one(texts: Iterable[str], *, is_hinted: bool, is_daily: bool, is_rate: bool) -> bool:
    """Amounts that only rise, but for a reset, by a small share of their size.

    >>> [looks_like_one(texts.split(), is_hinted=False, is_daily=False, is_rate=False)
    ...  for texts in ("1250000 1250300 20 420", "1000 1500 2000 1500", "40 40 40")]
    [True, False, False]
    """
    numbers = _sample(texts)
    pairs = list(pairwise(numbers))
    rises = [later - earlier for earlier, later in pairs if later > earlier]
    falls = [later / earlier for earlier, later in pairs if later < earlier]
    resets = sum(share < 0.5 for share in falls)
    if len(falls) - resets > len(pairs) // 20 or resets > max(1, len(pairs) // 20):
        return False
    if is_rate and not is_hinted:  # A heading may be wrong, but only very large figures show it.
        return (
            bool(rises)
            and min(numbers) >= IDLE_COUNT
            and max(rises) < min(numbers) / 100
            and not falls
        )
    if not rises:
        size = max(numbers, default=0)
        return not (falls or is_daily) and (size >= IDLE_COUNT or (is_hinted and size > 0))
    if is_hinted and not is_daily:
        return len(rises) >= len(falls)
    share = sum(rises) / len(rises) / max(numbers)
    if share >= 0.1 and numbers[0] and not (falls or is_hinted):
        return False  # An event that builds up. Over ten rises, the share can't be so large.
    if max(numbers) < (PURGE_PER_DAY if is_daily else PURGE_PER_DAY / 96):
        return len(rises) >= 7
    if share < 0.01:
        return len(rises) > len(falls) + is_daily or max(numbers) >= IDLE_COUNT
    return len(rises) >= (3 if share < 0.1 and not (falls or is_daily) else 7)


def only_rise(texts: Iterable[str]) -> bool:
    numbers = _sample(texts)
    return len(set(numbers)) > 2 and numbers == sorted(numbers)


def _sample(texts: Iterable[str]) -> list[float]:
    valid = (text.removesuffix(SUBSTITUTE) for text in texts if text and INVALID not in text)
    return list(map(float, islice(valid, SAMPLED)))


@dataclass
class Differences:
    runs: list[Run] = field(default_factory=list)
    # The ends of the intervals that are missing, and of those spread over more than an hour.
    missing: list[int] = field(default_factory=list)
    spread: list[int] = field(default_factory=list)


def differences(counts: Iterable[tuple[int, Decimal, int]], unit: str) -> Differences:
    """`counts` has the time, figure and file of each valid reading, in order of time."""
    found = Differences()
    stretches: list[tuple[int, int, int, list[str]]] = []
    until = None
    for (start, before, _), (end, count, file) in pairwise(counts):
        span = end - start
        if count < before or (span > DAY and count > before):
            found.missing.append(end)
            continue
        if span > DAY:
            continue
        if span > HOUR and count > before and (span < DAY or start % DAY):
            found.spread.append(end)
        if until != start or stretches[-1][1:3] != (span, file):
            stretches.append((start, span, file, []))
        stretches[-1][3].append(f"{count - before:f}")
        until = end
    for start, span, file, texts in stretches:
        # A step of a day is a calendar day's total, so any other 24 hours go in as two halves.
        parts = 2 if span == DAY and start % DAY else 1
        readings = "\n".join(text for text in texts for _ in range(parts))
        found.runs.append(Run(start, span // parts, unit, span, readings, file))
    return found
