"""A gas analysis: species and their concentrations by volume, wet basis."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from events.rules.messages import BadInput, Message
from events.rules.parsing import parse_concentration
from events.rules.printing import exact
from events.rules.species import Species

PARTS = {"%": Decimal(100), "ppm": Decimal(1_000_000)}
PPM_PER_PERCENT = 10_000
USUAL_TOTAL = (Decimal(98), Decimal(102))
HIGHEST_TOTAL = Decimal(110)
LOWEST_TRUSTED_TOTAL = Decimal(90)


@dataclass(frozen=True)
class Component:
    """One row of section 三. `text` is as typed; blank means not measured, which is not 0."""

    species: Species
    unit: str
    text: str
    # For a mean that a monitor gave, whose `text` is rounded.
    unrounded: Decimal | None = None

    @property
    def fraction(self) -> Decimal | None:
        """The volume fraction. ND and <0.5 were measured, and count as 0."""
        if self.unrounded is not None:
            return self.unrounded / PARTS[self.unit]
        return parse_concentration(self.text) / PARTS[self.unit] if self.text else None


def measured(components: Iterable[Component]) -> Iterator[tuple[Species, Decimal]]:
    for component in components:
        if (fraction := component.fraction) is not None:
            yield component.species, fraction


def total_percent(components: Iterable[Component]) -> Decimal:
    return sum((fraction for _, fraction in measured(components)), Decimal(0)) * 100


def shown_total(components: Sequence[Component]) -> Decimal:
    """As typed figures add up. A monitor's means have endless digits, so their total is rounded."""
    total = total_percent(components)
    return round(total, 2) if any(row.unrounded for row in components) else total


def percent_of(components: Iterable[Component], key: str) -> Decimal | None:
    """The percent number of one species, or None if it was not measured."""
    return next((x * 100 for species, x in measured(components) if species.key == key), None)


def mixture_molar_mass(by_volume: Iterable[Component], by_mass: Iterable[Component]) -> Decimal:
    """M of a gas given partly or wholly in mass fractions w. Each then has x = w × M ÷ its own M.

    M × Σx = Σ(x × its M) over all species, so Σ(w ÷ its M) × M² + (Σx − Σw) × M = Σ(x × its M),
    where x now runs over those given by volume.
    """
    volumes, masses = list(measured(by_volume)), list(measured(by_mass))
    a = sum((w / species.molar_mass for species, w in masses), Decimal(0))
    b = sum(x for _, x in volumes) - sum(w for _, w in masses)
    c = sum(x * species.molar_mass for species, x in volumes)
    return ((b * b + 4 * a * c).sqrt() - b) / (2 * a)


def check_total(components: Sequence[Component], *, molar_mass_known: bool) -> Message | None:
    """Return a warning about the total, or raise BadInput if the analysis cannot be used."""
    total = shown_total(components)
    if total > HIGHEST_TOTAL:
        raise BadInput(
            "The concentrations add up to %(total)s%%, which is above %(limit)s%%. "
            "Check the figures and their units.",
            total=exact(total),
            limit=HIGHEST_TOTAL,
        )
    if total < LOWEST_TRUSTED_TOTAL and not molar_mass_known:
        raise BadInput(
            "The concentrations add up to %(total)s%%. Below %(limit)s%% the molar mass can't be "
            "trusted: give a measured one, or make up the balance with nitrogen.",
            total=exact(total),
            limit=LOWEST_TRUSTED_TOTAL,
        )
    low, high = USUAL_TOTAL
    if not low <= total <= high:
        return Message(
            "The concentrations add up to %(total)s%%, outside %(low)s to %(high)s%%. "
            "They are used as given.",
            total=exact(total),
            low=low,
            high=high,
        )
    return None


def nitrogen_balance_percent(components: Iterable[Component]) -> Decimal:
    """The nitrogen concentration that brings the total to 100%."""
    return 100 - shown_total([row for row in components if row.species.key != "nitrogen"])
