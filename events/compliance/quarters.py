"""A plant's quarter, and each flare's or shared meter's part of it, for the Art. 6 return."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from events.compliance.entries import HEATING_VALUE, Entry
from events.compliance.quarter_entries import quarter_entries
from events.compliance.summary import total
from events.compliance.triggers import Year
from events.models import OtherFlaring
from events.monitoring.instruments import Instrument, instruments
from events.rules.deadlines import add_months
from events.rules.emissions import MEASURED_TOLERANCE_PERCENT
from events.rules.hours import Period, covered_minutes
from plants import clock
from plants.models import Flare


class Quarter:
    def __init__(self, year: Year, number: int) -> None:
        self.year, self.first = year, date(year.number, number * 3 - 2, 1)
        self.last = add_months(self.first, 3) - timedelta(1)
        ended = (min(self.last + timedelta(1), clock.today()) - self.first).days
        self.days = [self.first + timedelta(n) for n in range(ended)]  # Those that are over
        self.entries = quarter_entries(year, self.first, self.last)
        self.counted = Tally(self.entries).counted

    @cached_property
    def instruments(self) -> list[Instrument]:
        return instruments(self.year.plant, self.first, self.days[-1]) if self.days else []

    @property
    def exempt(self) -> list[Flare]:
        flares = self.year.flares.values()
        return [each for each in flares if any(each.settings_on(d).is_exempt for d in self.days)]

    @property
    def months(self) -> list[OtherFlaring]:
        typed = {each.month: each for each in self.year.months}
        firsts = (add_months(self.first, n) for n in range(3))
        return [typed.get(first) or OtherFlaring(month=first) for first in firsts]

    @property
    def days_with_more_flow(self) -> list[date]:
        """On which the plant's own daily total shows gas that no entry has."""
        flows: dict[date, Decimal] = defaultdict(Decimal)
        for entry in self.counted:
            flows[entry.day] += (entry.flow_nm3 or 0) * (1 + MEASURED_TOLERANCE_PERCENT / 100)
        totals = self.year.ledger.metered
        return [day for day in self.days if day in totals and totals[day].flow_nm3 > flows[day]]


@dataclass(frozen=True)
class Tally:
    entries: list[Entry]

    @property
    def counted(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.counts]

    @property
    def days(self) -> int:
        return len({entry.day for entry in self.counted if not entry.is_idle})

    @property
    def minutes(self) -> int:
        periods: dict[date, list[Period]] = defaultdict(list)
        for entry in self.entries:
            periods[entry.day] += entry.flaring
        return sum(map(covered_minutes, periods.values()))

    def amount(self, name: str) -> Decimal | None:
        return total(entry.amounts[name] for entry in self.counted)

    @property
    def mean_velocity_m_s(self) -> Decimal | None:
        """Weighted by the time of flaring."""
        return _mean((e.velocity_m_s, Decimal(covered_minutes(e.periods))) for e in self.counted)

    @property
    def highest_velocity_m_s(self) -> Decimal | None:
        return max(filter(None, (entry.velocity_m_s for entry in self.counted)), default=None)

    @property
    def heating_value(self) -> Decimal | None:
        return _mean((entry.heating_value, entry.weight(HEATING_VALUE)) for entry in self.counted)

    def percent(self, label: str) -> Decimal | None:
        """Over the flow that was analysed for the species: not measured is not 0."""
        mean = _mean((entry.fractions.get(label), entry.weight(label)) for entry in self.counted)
        return mean and mean * 100


def by_stack(entries: Iterable[Entry]) -> dict[str, Tally]:
    """A shared meter is a line of its own, so its flow counts once."""
    groups = defaultdict(list)
    for entry in entries:
        groups[entry.flares].append(entry)
    tallies = {flares: Tally(groups[flares]) for flares in sorted(groups)}
    return {flares: tally for flares, tally in tallies.items() if tally.counted}


def _mean(pairs: Iterable[tuple[Decimal | None, Decimal | None]]) -> Decimal | None:
    known = [(value, weight) for value, weight in pairs if value is not None and weight]
    weights = total(weight for _, weight in known)
    return weights and sum(value * weight for value, weight in known) / weights
