"""Signed totals (fields 13 to 15) that a late entry, a correction or a voiding has overtaken."""

from collections.abc import Iterable
from dataclasses import dataclass

from events.figures.ledger import Ledgers
from events.figures.workings import Workings
from events.models import ISSUED, State
from events.rules.hours import Totals


@dataclass(frozen=True)
class Drift:
    signed: Totals
    now: Totals
    stale: bool = False  # It is under review, and may not be signed further.


@dataclass(frozen=True)
class ChangedTotals:
    version_id: int
    drift: Drift
    is_being_corrected: bool


def drift(work: Workings) -> Drift | None:
    """How a submitted or approved version's totals differ from today's, if they do."""
    version = work.version
    if version.voids or version.state not in (State.REVIEW, *ISSUED) or not version.snapshot:
        return None
    sheet = version.snapshot.sheet
    if sheet.totals == work.totals:
        return None
    # Count each unsubmitted draft as it was at submission. If that explains it, it only warns.
    but_for_drafts = work.ledger.totals(work.report.serial, work.burn, sheet.unapproved)
    stale = version.state == State.REVIEW and but_for_drafts != sheet.totals
    return Drift(sheet.totals, work.totals, stale)


def is_stale(work: Workings) -> bool:
    moved = drift(work)
    return bool(moved and moved.stale)


def changed_totals(ledgers: Ledgers, years: Iterable[int]) -> list[ChangedTotals]:
    """The approved reports of those years whose totals would be different today."""
    approved = ledgers.plant.reports.filter(counted__state__in=ISSUED)
    changed = []
    for year in years:
        for serial, counted, latest, minutes, days, plant_days in approved.filter(
            day__year=year
        ).values_list(
            "serial",
            "counted",
            "latest",
            "counted__signed_minutes",
            "counted__signed_days",
            "counted__signed_plant_days",
        ):
            signed, ledger = Totals(minutes, days, plant_days), ledgers[year]
            # A report can be voided or approved between the two queries.
            if serial in ledger.reports and (now := ledger.counted_totals(serial)) != signed:
                changed.append(ChangedTotals(counted, Drift(signed, now), latest != counted))
    return changed
