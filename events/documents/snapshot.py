"""Everything a report shows, copied out of the database so that nothing can alter it later.

Stored snapshots are signed and must open in every later release: add fields only with a default.
"""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

import msgspec

from events.documents.extract import Extract
from events.documents.wording import Text
from events.rules.hours import Burn, Period, Totals


@dataclass(frozen=True, kw_only=True)
class Row:
    """A line of sections 三 and 四. The concentration is as typed, and blank if not measured."""

    species: str
    label: str
    unit: str
    concentration: str
    kg: Decimal | None
    unrounded: Decimal | None = None  # The monitor's mean, which the figures use


@dataclass(frozen=True, kw_only=True)
class PlanLine:
    number: str
    text: str


@dataclass(frozen=True, kw_only=True)
class Attachment:
    name: str
    size: int
    sha256: str


@dataclass(frozen=True, kw_only=True)
class Step:
    """How one figure came about. `field` is the form's number, or "row-3" for a line of 四."""

    field: str
    title: Text
    formula: Text
    numbers: str
    value: Decimal
    unit: str
    source: Text


@dataclass(frozen=True, kw_only=True)
class Finding:
    """An error or a warning, and the name of the input that it is about."""

    input: str
    text: Text


@dataclass(frozen=True, kw_only=True)
class Condition:
    """One of Art. 5's operating conditions. `met` is None where it could not be checked."""

    title: Text
    met: bool | None
    detail: Text


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """The filled form. Figures are unrounded, and None in a draft that cannot give them yet."""

    format: int = 1
    number: str
    version: int
    reason: str  # Why this version corrects or voids the one before it
    voids: bool

    company: str
    plant: str
    site_name: str  # 1
    control_no: str  # 2
    responsible_name: str  # 3
    responsible_phone: str  # 4
    filler_name: str  # 5
    filler_phone: str  # 6
    flares: list[str]  # 7
    consent: str  # The authority's consent to a shared meter
    day: date  # 8
    periods: list[Period]  # 9, 10 and 12
    sampled_minute: int | None  # 11
    continuous_monitor: bool  # 11
    totals: Totals  # 13 to 15
    unapproved: dict[int, Burn]  # What reports not yet approved added to the totals, by report

    source_name: str  # 16
    source_location: str  # 16
    plan: str  # The plan version that 17 and 26 cite
    usage_items: list[PlanLine]  # 17
    outside_plan: bool  # 17
    use: str  # 18: 緊急狀況, 開車 and so on
    cause: str  # 18
    routine_source: str  # 18

    rows: list[Row]
    voc_inlet_kg: Decimal | None  # 19
    net_heating_value: Decimal | None  # 20
    flow_nm3: Decimal | None  # 21
    flow_note: str  # 21
    molar_mass: Decimal | None  # 22
    sox_kg: Decimal | None  # 23
    nox_kg: Decimal | None  # 24
    voc_kg: Decimal | None  # 25
    voc_method: str  # Why 25 is a figure by another approved method, if it is

    follows_measures: bool | None  # 26
    reduction_items: list[PlanLine]  # 26
    unplanned_measure: str  # 26: a measure that the plan lacks
    improvement: str  # 27
    remarks: str  # 28
    prevention: str  # 28
    total_sulfur_ppm: Decimal | None  # 28

    # Inputs that the form has no box for, so that the workbook can be read back.
    routine_controlled: bool
    meter: str
    flow_reading: Decimal | None
    meter_molar_mass: Decimal | None
    measured_heating_value: Decimal | None
    measured_molar_mass: Decimal | None
    steam_kg: Decimal | None

    evidence: list[Attachment]
    trail: list[Step]
    conditions: list[Condition]
    warnings: list[Finding]

    # For a report drafted from readings.
    extract: Extract | None = None
    monitored: list[str] = field(default_factory=list)  # The extract's means that it shows
    analysis_note: str = ""  # 28
    idle_flows: dict[str, Decimal] = field(default_factory=dict)  # 28: flares with no report

    sampled_day: date | None = None  # 11, if it is not the report's own day

    # Art. 2's test of the day, which signers see and the form does not print.
    plant_flow_nm3: Decimal | None = None
    threshold_nm3: Decimal | None = None

    @property
    def analysed_percent(self) -> Decimal | None:
        """How much of the flow had an analysis, if section 三 is the monitor's."""
        is_monitored = any(row.unrounded is not None for row in self.rows)
        return self.extract.analysed_percent if self.extract and is_monitored else None

    def to_json(self) -> str:
        return msgspec.json.encode(self).decode()

    @classmethod
    def from_json(cls, content: str) -> "Sheet":
        return msgspec.json.decode(content, type=cls)


@dataclass(frozen=True, kw_only=True)
class SignedLine:
    """A line of the cover. `role` is preparer, supervisor, manager or executive."""

    role: str
    name: str
    signed_at: datetime
    as_deputy: bool
