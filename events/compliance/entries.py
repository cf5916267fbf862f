"""A year's reports and past events as lines of one shape, for the workbooks."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import F, Q

from events.compliance.summary import AMOUNTS
from events.compliance.triggers import PastDay, Year
from events.figures.workings import Workings
from events.models import Version
from events.rules import combustion
from events.rules.composition import PARTS, measured
from events.rules.hours import Period, covered_minutes
from events.rules.parsing import parse_concentration

HEATING_VALUE = ""  # Its key among the weights of the species


@dataclass(frozen=True)
class Entry:
    """A report, one day of a past event, or a day's readings. None is not known."""

    day: date
    flares: str  # Several for a shared meter
    flare_ids: tuple[int, ...]
    periods: list[Period]
    amounts: dict[str, Decimal | None]
    counts: bool  # Whether its amounts belong in totals
    version: Version | None = None
    heating_value: Decimal | None = None
    fractions: dict[str, Decimal] = field(default_factory=dict)  # By the species' label
    tip_area_m2: Decimal | None = None
    # The rest is for readings.
    is_read: bool = False
    is_idle: bool = False
    flaring_nm3: Decimal | None = None  # The flow within the periods
    weights: dict[str, Decimal] = field(default_factory=dict)  # The flow that was analysed
    cites: tuple[str, ...] = ()  # The reports whose emissions it has
    doubts: tuple[str, ...] = ()

    @property
    def source(self) -> str:
        if self.is_read:
            return "、".join(["監測數據", *self.cites])
        return self.version.report.number if self.version else "歷史事件"

    def weight(self, label: str) -> Decimal | None:
        return self.weights.get(label, self.flow_nm3)

    @property
    def flow_nm3(self) -> Decimal | None:
        return self.amounts["flow_nm3"]

    @property
    def flaring(self) -> list[Period]:
        """The periods that add to the hours, as in field 13."""
        is_gone = self.version and not self.counts
        return [] if is_gone or self.flow_nm3 == 0 else self.periods

    @property
    def velocity_m_s(self) -> Decimal | None:
        if not (self.flow_nm3 and self.periods and self.tip_area_m2):
            return None
        minutes = covered_minutes(self.periods)
        return combustion.velocity_m_s(self.flaring_nm3 or self.flow_nm3, minutes, self.tip_area_m2)


def entries(year: Year) -> list[Entry]:
    """In order of date. A void or cancelled report is there, but does not count."""
    versions = (
        Version.objects.filter(report__plant=year.plant, report__day__year=year.number)
        .filter(Q(report__counted=F("pk")) | Q(report__counted=None, report__latest=F("pk")))
        .select_related("report__plant", "report__meter_group", "snapshot")
        .prefetch_related("report__flares__earlier_settings")
    )
    found = [*map(_of_report, versions), *map(_of_past_day, year.past_days)]
    return sorted(found, key=lambda entry: (entry.day, entry.flares))


def _of_report(version: Version) -> Entry:
    work = Workings(version)
    source = version.snapshot.sheet if version.snapshot else work
    if isinstance(source, Workings):
        fractions = {species.label: share for species, share in measured(source.components)}
    else:
        rows = [row for row in source.rows if row.concentration]
        fractions = {r.label: parse_concentration(r.concentration) / PARTS[r.unit] for r in rows}
    return Entry(
        work.day,
        str(work.stack),
        tuple(flare.pk for flare in work.stack.flares),
        source.periods,
        {name: getattr(source if version.snapshot else version, name) for name in AMOUNTS},
        counts=version.report.counted_id == version.pk,
        version=version,
        heating_value=source.net_heating_value,
        fractions=fractions,
        tip_area_m2=work.tip_area_m2,
    )


def _of_past_day(past: PastDay) -> Entry:
    diameter = past.flare.settings_on(past.release.day).tip_diameter_m
    return Entry(
        past.release.day,
        past.flare.code,
        (past.flare.pk,),
        [past.period],
        {name: getattr(past.release, name) for name in AMOUNTS},
        counts=past.counts,
        tip_area_m2=diameter and combustion.tip_area_m2(diameter),
    )
