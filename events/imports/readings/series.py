"""One tag's readings from one file, held in little memory until their meaning is settled."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from operator import lt, ne
from typing import NamedTuple

from events.monitoring.runs import INVALID, SUBSTITUTE, Layer
from events.rules.messages import BadInput, Message

MOST_SERIES = 5000  # In one file


class Key(NamedTuple):
    """What the file says of a series, as it says it."""

    plant: str | None = None
    flare: str | None = None
    tag: str = ""
    unit: str = ""
    location: str = ""
    step: int = 0  # Seconds, where the file gives each interval's start and end
    layer: Layer = Layer.MAIN


class Spot(NamedTuple):
    place: Message | str
    row: int


@dataclass
class Context:
    """What holds for all the series of a table: its titles, footnotes and way of telling time."""

    place: Message | str
    prose: list[str] = field(default_factory=list)
    stamp: str = ""  # As the format says it
    usual_stamp: str = ""  # For a plant that has never said
    is_daily: bool = False
    is_zoned: bool = False
    is_cems: bool = False
    has_items: bool = False


@dataclass(eq=False)
class Series:
    key: Key
    context: Context
    named_at: Message  # The cell that names it
    spots: Callable[[int], list[Spot]]  # The cells that have this time. Slow: it reads the file.
    heading: str = ""  # Of its values, where each row has its own tag
    is_ascending: bool = True
    count: int = 0
    _times: list[Sequence[int]] = field(default_factory=list)
    _texts: list[str] = field(default_factory=list)

    def add(self, times: Sequence[int], readings: str) -> None:
        if self._times and times[0] <= self._times[-1][-1]:
            self.is_ascending = False
        step = times[1] - times[0] if len(times) > 1 else 1
        regular = range(times[0], times[-1] + 1, max(step, 1))
        if len(regular) == len(times) and not any(map(ne, regular, times)):
            self._times.append(regular)
        else:
            self.is_ascending = self.is_ascending and is_ascending(times)
            self._times.append(array("q", times))
        self._texts.append(readings)
        self.count += len(times)

    @property
    def times(self) -> Sequence[int]:
        """In the file's order."""
        first, last = self._times[0], self._times[-1]
        if isinstance(first, range):
            whole = range(first.start, last[-1] + 1, first.step)
            position = 0
            for piece in self._times:
                if piece != whole[position : position + len(piece)]:
                    break
                position += len(piece)
            else:
                return whole
        times = array("q")
        for piece in self._times:
            times.extend(piece)
        return times

    @property
    def readings(self) -> str:
        return "\n".join(self._texts)

    def forget(self) -> None:
        self._times, self._texts = [], []

    def place_of(self, second: int) -> Message | str:
        return next((spot.place for spot in self.spots(second)), self.context.place)


class Clash(Exception):
    def __init__(self, second: int, first: str, other: str) -> None:
        self.second, self.first, self.other = second, first, other


def is_ascending(times: Sequence[int]) -> bool:
    return all(map(lt, times, islice(times, 1, None)))


def in_order(times: Iterable[int], texts: list[str]) -> tuple[list[int], list[str]]:
    """Each time once. A gap gives way to a number, and two numbers must agree."""
    found: dict[int, str] = {}
    for second, text in zip(times, texts, strict=True):
        first = found.setdefault(second, text)
        if first != text and text:
            if first[:1] in ("", INVALID):
                found[second] = text
            elif text[0] != INVALID and _meaning(first) != _meaning(text):
                raise Clash(second, first, text)
    ordered = sorted(found)
    return ordered, list(map(found.__getitem__, ordered))


def _meaning(text: str) -> tuple[Decimal, str]:
    number, _, status = text.removesuffix(SUBSTITUTE).partition(INVALID)
    return Decimal(number), status


def check_count(count: int) -> None:
    if count > MOST_SERIES:
        raise BadInput(
            "The file holds more than %(limit)s channels. Split it.", limit=f"{MOST_SERIES:,}"
        )
