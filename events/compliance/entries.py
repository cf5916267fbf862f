"""A year's reports and past events as lines of one shape, for the workbooks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import F, Q
from django.utils import timezone

from events.compliance.summary import AMOUNTS
from events.compliance.triggers import Year
from events.models import PastEvent, Version
from events.rules import combustion
from events.rules.composition import PARTS, measured
from events.rules.hours import Period, covered_minutes, split_by_day
from events.rules.parsing import parse_concentration
from events.workings import Workings


@dataclass(frozen=True)
class Entry:
    """A report, or one day of a past event. None is not known."""

    day: date
    flares: str  # Several for a shared meter
    periods: list[Period]
    amounts: dict[str, Decimal | None]
    counts: bool  # Whether its amounts belong in totals
    version: Version | None = None
    heating_value: Decimal | None = None
    fractions: dict[str, Decimal] = field(default_factory=dict)  # By the species' label
    tip_area_m2: Decimal | None = None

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
        return combustion.velocity_m_s(self.flow_nm3, minutes, self.tip_area_m2)


def entries(year: Year) -> list[Entry]:
    """In order of date. A void or cancelled report is there, but does not count."""
    versions = (
        Version.objects.filter(report__plant=year.plant, report__day__year=year.number)
        .filter(Q(report__counted=F("pk")) | Q(report__counted=None, report__latest=F("pk")))
        .select_related("report__plant", "report__meter_group", "snapshot")
        .prefetch_related("report__flares")
    )
    found = [*map(_of_report, versions), *_of_past_events(year)]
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
        source.periods,
        {name: getattr(source if version.snapshot else version, name) for name in AMOUNTS},
        counts=version.report.counted_id == version.pk,
        version=version,
        heating_value=source.net_heating_value,
        fractions=fractions,
        tip_area_m2=work.tip_area_m2,
    )


def _of_past_events(year: Year) -> Iterator[Entry]:
    """Amounts are spread over the days by time, and a report on the day wins, as in Year."""
    reported = {(flare, b.day) for b in year.ledger.reports.values() for flare in b.flares}
    events = PastEvent.objects.filter(
        flare__plant=year.plant, start__year__lte=year.number, end__year__gte=year.number
    )
    for event in events.select_related("flare"):
        minutes = (event.end - event.start) // timedelta(minutes=1)
        diameter = event.flare.tip_diameter_m
        for day, (first, last) in split_by_day(*map(timezone.localtime, (event.start, event.end))):
            if day.year == year.number:
                shares = [a and a * (last - first) / minutes for a in event.amounts]
                yield Entry(
                    day,
                    event.flare.code,
                    [(first, last)],
                    dict(zip(AMOUNTS, shares, strict=True)),
                    counts=(event.flare_id, day) not in reported,
                    tip_area_m2=diameter and combustion.tip_area_m2(diameter),
                )
