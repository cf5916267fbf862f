"""Geometry for the SVG charts, which templates/events/charts draws. Positions are percentages."""

import math
from calendar import SUNDAY, Calendar
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from events.rules.printing import exact


@dataclass(frozen=True)
class Bar:
    x: float
    width: float
    height: float

    @property
    def y(self) -> float:
        return round(100 - self.height, 2)


@dataclass(frozen=True)
class Chart:
    bars: list[Bar]
    y_ticks: list[tuple[float, str]]
    x_ticks: list[tuple[float, str]]


def round_top(highest: Decimal) -> Decimal:
    """A round number for the top of an axis.

    >>> [int(round_top(Decimal(value))) for value in (0, 38, 5000, 6486)]
    [1, 40, 5000, 8000]
    """
    if highest <= 0:
        return Decimal(1)
    unit = Decimal(10) ** math.floor(highest.log10())
    steps = map(Decimal, ("1", "1.5", "2", "3", "4", "5", "6", "8", "10"))
    return next(step * unit for step in steps if step * unit >= highest)


def _share(value: Decimal | int, whole: Decimal | int) -> float:
    return round(float(value * 100 / whole), 3)


def _y_ticks(top: Decimal) -> list[tuple[float, str]]:
    return [(100 - part, exact(top * part / 100)) for part in (0, 50, 100)]


def month_chart(values: Sequence[Decimal | None]) -> Chart:
    """A bar for each of twelve months."""
    top = round_top(max(filter(None, values), default=Decimal(0)))
    bars = [
        Bar(_share(index * 6 + 1, 72), _share(4, 72), _share(value, top))
        for index, value in enumerate(values)
        if value
    ]
    months = [(_share(index * 2 + 1, 24), str(index + 1)) for index in range(12)]
    return Chart(bars, _y_ticks(top), months)


@dataclass(frozen=True)
class MonthGrid:
    """A month in weeks from Sunday, in cells of 24 units.

    So that a year is cheap to draw, a line of dates is one element with an x for each digit, and
    what repeats is already text.
    """

    first: date
    weeks: list[tuple[int, str, str]]  # y, each digit's x, the digits
    events: list[tuple[str, str, str, str]]  # x and y, the ISO date, its digits, its kind
    today: tuple[int, int] | None


CELL, _DIGIT = 24, 6


def calendar(year: int, kinds: Mapping[date, str], today: date) -> list[MonthGrid]:
    return [_month_grid(date(year, month, 1), kinds, today) for month in range(1, 13)]


def _month_grid(first: date, kinds: Mapping[date, str], today: date) -> MonthGrid:
    weeks, events, todays = [], [], None
    for row, week in enumerate(Calendar(SUNDAY).monthdatescalendar(first.year, first.month)):
        y, places, digits = row * CELL + CELL // 2, [], ""
        for column, day in enumerate(week):
            x, text = column * CELL + CELL // 2, str(day.day)
            if day.month != first.month:
                continue
            if day == today:
                todays = x, y
            if day in kinds:
                events.append((f"{x} {y}", day.isoformat(), text, kinds[day]))
            else:
                places += [x] if len(text) == 1 else [x - _DIGIT // 2, x + _DIGIT // 2]
                digits += text
        weeks.append((y, " ".join(map(str, places)), digits))
    return MonthGrid(first, weeks, events, todays)
