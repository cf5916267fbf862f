"""One flare's quarter, or one shared meter's, to help with the Art. 6 return."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from events.compliance.entries import Entry
from events.compliance.summary import total
from events.rules.hours import Period, covered_minutes


@dataclass(frozen=True)
class Tally:
    entries: list[Entry]

    @property
    def counted(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.counts]

    @property
    def days(self) -> int:
        return len({entry.day for entry in self.counted})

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
        return _mean((entry.heating_value, entry.flow_nm3) for entry in self.counted)

    def percent(self, label: str) -> Decimal | None:
        """Over the reports that measured the species: not measured is not 0."""
        mean = _mean((entry.fractions.get(label), entry.flow_nm3) for entry in self.counted)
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
