"""Where the usage plan has fallen behind what the plant does."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Count, Q, QuerySet

from events.models import Report
from plants import clock
from plants.models import Plan, Plant, ReductionItem

OUTSIDE, MEASURE = Q(counted__outside_plan=True), Q(counted__unplanned_measure__gt="")


@dataclass(frozen=True)
class Upkeep:
    plan: Plan | None
    reports: QuerySet[Report]
    late_items: QuerySet[ReductionItem]

    @cached_property
    def outside(self) -> QuerySet[Report]:
        return self.reports.filter(OUTSIDE)

    @cached_property
    def measures(self) -> QuerySet[Report]:
        return self.reports.filter(MEASURE)

    def count(self) -> int:
        found = self.reports.aggregate(n=Count("pk", filter=OUTSIDE) + Count("pk", filter=MEASURE))
        return found["n"] + self.late_items.count()


def upkeep(plant: Plant, *, with_older: bool = False) -> Upkeep:
    """The version in force may have taken in what came before it, so that is left out."""
    today = clock.today()
    plan = Plan.in_force(plant, today)
    reports = plant.reports.select_related("counted").prefetch_related("flares")
    reports = reports.order_by("-day", "-serial")
    if plan and not with_older:
        reports = reports.filter(day__gte=plan.effective_from)
    return Upkeep(
        plan,
        reports,
        late_items=ReductionItem.objects.filter(plan=plan, due_on__lt=today, completed_on=None),
    )
