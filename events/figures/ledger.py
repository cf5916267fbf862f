"""Fields 13 to 15: a plant's record of flaring in one year."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils import timezone

from events.models import EDITABLE, ISSUED, FlareDay, PastEvent
from events.models.inputs import complete_periods
from events.monitoring.days import Outlet, plant_day
from events.monitoring.totals import DayTotal, year_totals
from events.rules.hours import Burn, Totals, running_totals, split_by_day, year_to_date
from plants import clock
from plants.models import Plant


def burn(day: date, flares: Collection[int], periods: list[Any], flow: Decimal | None) -> Burn:
    """A flow of 0 adds a day but no hours. A flow that is not known yet adds both."""
    return Burn(day, tuple(sorted(flares)), () if flow == 0 else tuple(complete_periods(periods)))


class Ledger:
    """Every report that is not void or cancelled, drafts too, and every past event."""

    def __init__(self, plant: Plant, year: int) -> None:
        self.plant, self.year = plant, year
        self.past = list(_past_burns(plant, year))
        self.reports: dict[int, Burn] = {}
        self.drafts: set[int] = set()
        self.unapproved: set[int] = set()
        self._running: dict[tuple[int, ...], dict[date, Totals]] = {}

        flares, flowless = defaultdict(list), set()
        for serial, flare, day, state, periods, flow in FlareDay.objects.filter(
            flare__plant=plant, day__year=year, claimed=True
        ).values_list(
            "report__serial",
            "flare",
            "day",
            "report__counted__state",
            "report__counted__periods",
            "report__counted__flow_reading",
        ):
            flares[serial].append(flare)
            self.reports[serial] = burn(day, flares[serial], periods, flow)
            if state in EDITABLE:
                self.drafts.add(serial)
                if flow is None:
                    flowless.add(serial)
            if state not in ISSUED:
                self.unapproved.add(serial)
        # The control room's logs count as events only until the flow shows otherwise.
        self.disproved = set(self._disproved(flowless)) if flowless else set()
        for serial in self.disproved:
            del self.reports[serial]
        self.drafts -= self.disproved
        self.unapproved -= self.disproved

    def _disproved(self, flowless: set[int]) -> Iterator[int]:
        logs = self.plant.reports.filter(serial__in=flowless, counted__authors=None)
        for serial in logs.values_list("serial", flat=True):
            if self.quiet_outlets(self.reports[serial].day, self.reports[serial].flares):
                yield serial

    def quiet_outlets(self, day: date, flares: Collection[int]) -> list[Outlet]:
        """Those of these flares, if each was read and the day's flow shows no event."""
        metered = plant_day(self.plant, day) if _shows_no_event(self.metered.get(day)) else None
        outlets = metered.outlets if metered else []
        by_flare = {flare.pk: outlet for outlet in outlets for flare in outlet.served}
        return [by_flare[pk] for pk in flares] if by_flare.keys() >= set(flares) else []

    @cached_property
    def metered(self) -> dict[date, DayTotal]:
        return year_totals(self.plant, self.year)

    @property
    def burns(self) -> list[Burn]:
        return [*self.past, *self.reports.values()]

    def year_end(self, flares: Collection[int] = ()) -> Totals:
        return year_to_date(self.burns, flares, date(self.year, 12, 31))

    def totals(self, serial: int, own: Burn, drafts_as: dict[int, Burn] | None = None) -> Totals:
        """A report's totals, counting `own` in place of whatever is stored for that report.

        With `drafts_as`, unsubmitted drafts count as given there, or not at all if absent.
        """
        reports = dict(self.reports)
        if drafts_as is not None:
            reports = {key: value for key, value in reports.items() if key not in self.drafts}
            reports |= {key: value for key, value in drafts_as.items() if key in self.drafts}
        reports[serial] = own
        return year_to_date([*self.past, *reports.values()], own.flares, own.day)

    def counted_totals(self, serial: int) -> Totals:
        """A report's totals as it is stored. Quick for many reports in a row."""
        own = self.reports[serial]
        if own.flares not in self._running:
            self._running[own.flares] = running_totals(self.burns, own.flares)
        return self._running[own.flares][own.day]

    def unapproved_through(self, serial: int, day: date) -> dict[int, Burn]:
        """What may still change under a report's feet."""
        others = sorted(self.unapproved - {serial})
        return {key: self.reports[key] for key in others if self.reports[key].day <= day}


class Ledgers(dict[int, Ledger]):
    """A plant's ledgers by year, each read on first use."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant

    def __missing__(self, year: int) -> Ledger:
        return self.setdefault(year, Ledger(self.plant, year))


def _shows_no_event(total: DayTotal | None) -> bool:
    """Whether a day is over, was read throughout, and stayed within the threshold."""
    if not total or total.day >= clock.today():
        return False
    return not (total.is_over or total.missing or total.hangs_on_breakdown)


def unreported(plant: Plant, ledger: Ledger) -> list[DayTotal]:
    """The year's metered event days that have no report, and were not marked as no event."""
    covered = {burn.day for burn in ledger.burns}
    marks = {mark.day: mark for mark in plant.non_events.filter(day__year=ledger.year)}
    return [
        total
        for day, total in ledger.metered.items()
        if total.is_over and day not in covered and not (day in marks and marks[day].answers(total))
    ]


def _past_burns(plant: Plant, year: int) -> Iterator[Burn]:
    first = clock.moment(date(year, 1, 1))
    last = clock.moment(date(year, 12, 31)) + timedelta(days=1)
    events = PastEvent.objects.filter(flare__plant=plant, start__lt=last, end__gte=first)
    for flare, start, end, flow in events.values_list("flare", "start", "end", "flow_nm3"):
        if start == end:
            yield burn(timezone.localdate(start), [flare], [], flow)
        start, end = timezone.localtime(max(start, first)), timezone.localtime(min(end, last))
        for day, period in split_by_day(start, end):
            yield burn(day, [flare], [period], flow)
