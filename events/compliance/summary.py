"""A plant's year in figures: by day, by flare, by month and by cause."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from django.db.models import Count, Min, Sum
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from events.compliance.agenda import kept_agenda
from events.compliance.kept import Kept
from events.compliance.triggers import Release, Year
from events.compliance.upkeep import upkeep
from events.models import PastEvent
from events.rules.hours import Totals
from plants import clock
from plants.models import Flare, Plant, Use

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

AMOUNTS = Release._fields[1:]


def total(amounts: Iterable[Decimal | None]) -> Decimal | None:
    """The sum of what is known, or None if nothing is."""
    known = [amount for amount in amounts if amount is not None]
    return sum(known, Decimal(0)) if known else None


def years_of(plant: Plant) -> range:
    """From this year back to the plant's first record."""
    past = PastEvent.objects.filter(flare__plant=plant).aggregate(first=Min("start"))["first"]
    firsts = [
        plant.reports.aggregate(first=Min("day"))["first"],
        plant.meter_days.aggregate(first=Min("day"))["first"],
        past and timezone.localdate(past),
    ]
    today = clock.today()
    return range(today.year, min([today, *filter(None, firsts)]).year - 1, -1)


def day_kinds(year: Year) -> dict[date, str]:
    """Why each event day counts. A report outranks a past event on the same day."""
    return (
        {each.day: "unreported" for each in year.unreported}
        | {burn.day: "past" for burn in year.ledger.past}
        | {burn.day: "reported" for burn in year.ledger.reports.values()}
    )


def by_flare(year: Year) -> list[tuple[Flare, Totals]]:
    rows = [(flare, year.ledger.year_end([flare.pk])) for flare in year.plant.flares.all()]
    return [(flare, totals) for flare, totals in rows if totals.days or not flare.retired]


@dataclass(frozen=True)
class Month:
    number: int
    days: int
    amounts: dict[str, Decimal | None]


def by_month(year: Year) -> list[Month]:
    releases = defaultdict(list)
    for release in year.releases:
        releases[release.day.month].append(release)
    days = Counter(day.month for day in year.event_days)
    return [
        Month(number, days[number], sums(releases[number]) | {"voc_kg": voc.kg or None})
        for number, voc in enumerate(year.voc_tonnage.months, 1)
    ]


def year_sums(year: Year) -> dict[str, Decimal | None]:
    """The VOCs are those of all flaring, so that a page has one figure for them."""
    return sums(year.releases) | {"voc_kg": year.voc_tonnage.kg or None}


def sums(releases: list[Release]) -> dict[str, Decimal | None]:
    return {name: total(getattr(each, name) for each in releases) for name in AMOUNTS}


@dataclass(frozen=True)
class Cause:
    occasion: "StrOrPromise"
    source: str
    reports: int | None  # None for past events
    flow_nm3: Decimal
    percent: float


def by_cause(year: Year) -> list[Cause]:
    """Largest flow first. Past events carry no cause, so they share a line after the rest."""
    groups = (
        year.plant.reports.live()
        .filter(day__year=year.number)
        .values_list("counted__use", "counted__source_name")
        .order_by("counted__use", "counted__source_name")
        .annotate(count=Count("pk"), flow=Sum("counted__flow_nm3", default=0))
    )
    occasions = dict(Use.choices) | {"": _("Occasion not given")}
    lines = [(occasions[use], source, count, flow) for use, source, count, flow in groups]
    whole = total(each.flow_nm3 for each in year.releases) or Decimal(0)
    if year.ledger.past:
        # SQLite adds in floating point, which must not leave a remainder.
        lines.append((_("Past events"), "", None, round(whole - sum(x[3] for x in lines), 3) + 0))
    causes = [Cause(*line, float(line[3] * 100 / whole) if whole else 0) for line in lines]
    return sorted(causes, key=lambda cause: (cause.reports is None, -cause.flow_nm3))


class Summary:
    """All of the above for the plant's page."""

    def __init__(self, plant: Plant, number: int) -> None:
        year = kept_agenda(plant).outlook.year(number)
        self.months, self.sums, self.causes = by_month(year), year_sums(year), by_cause(year)
        self.flares, self.day_kinds = by_flare(year), day_kinds(year)
        self.upkeep = upkeep(plant).count()


kept_summary = Kept(Summary, most=100)
