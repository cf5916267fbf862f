"""What a report took from the instruments, down to the quarter hour.

It is kept with the draft and signed with the sheet: add fields only with a default.
"""

from dataclasses import dataclass, field
from decimal import Decimal

import msgspec

from events.rules.hours import Period

QUARTER = 15


@dataclass(frozen=True, kw_only=True)
class Mean:
    """A quantity over the day, weighted by flow. Flow with no analysis of it took `fill`."""

    quantity: str  # A species' key, "heating-value", "molar-mass" or "sulfur"
    unit: str
    value: Decimal
    analysed_percent: Decimal
    fill: Decimal


@dataclass(frozen=True, kw_only=True)
class Quarter:
    """A quarter hour. None is not known."""

    flow_nm3: Decimal | None
    # The part of it that had a reading above the idle level.
    flaring_minutes: int
    flaring_nm3: Decimal
    steam_kg: Decimal | None  # In those minutes
    # One for each Mean, in its unit: over the part of the flow that had an analysis, and that part.
    values: list[Decimal | None]
    analysed_nm3: list[Decimal]
    # From their own channels, else from the composition.
    heating_value: Decimal | None
    molar_mass: Decimal | None


@dataclass(frozen=True, kw_only=True)
class SourceFile:
    name: str
    sha256: str


@dataclass(frozen=True, kw_only=True)
class Extract:
    """One from release 0.1.0 has only the first three, and a day's total has no quarters."""

    meter: str  # A MeterKind, which gives the unit of the reading
    flow_reading: Decimal
    missing: int  # Intervals
    periods: list[Period] = field(default_factory=list)
    idle_nm3_per_hour: Decimal | None = None
    is_idle_set_aside: bool = False
    is_exempt: bool = False  # Art. 3
    substitutes: int = 0  # Readings that the plant's own system filled in
    from_mass_kg: Decimal | None = None  # What became the volume, interval by interval
    species: list[Mean] = field(default_factory=list)
    properties: list[Mean] = field(default_factory=list)
    # Species that have a channel, but no analysis while the flare burned.
    unanalysed: list[str] = field(default_factory=list)
    steam_kg: Decimal | None = None
    quarters: list[Quarter] = field(default_factory=list)
    files: list[SourceFile] = field(default_factory=list)

    @property
    def is_from_0_1(self) -> bool:
        return not (self.quarters or self.files)

    @property
    def means(self) -> list[Mean]:
        return [*self.species, *self.properties]

    def mean(self, quantity: str) -> Mean | None:
        return next((mean for mean in self.means if mean.quantity == quantity), None)

    @property
    def analysed_percent(self) -> Decimal:
        """Of the day's flow, for the species that has the least."""
        return min((mean.analysed_percent for mean in self.species), default=Decimal(0))

    def to_json(self) -> str:
        return msgspec.json.encode(self).decode()

    @classmethod
    def from_json(cls, content: str) -> "Extract":
        return msgspec.json.decode(content, type=cls)
