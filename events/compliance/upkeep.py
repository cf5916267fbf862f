"""Where the usage plan has fallen behind what the plant does."""

from dataclasses import dataclass

from django.db.models import QuerySet

from events.models import Report
from plants import clock
from plants.models import Plan, Plant, ReductionItem


@dataclass(frozen=True)
class Upkeep:
    plan: Plan | None
    outside: QuerySet[Report]
    measures: QuerySet[Report]
    late_items: QuerySet[ReductionItem]

    def count(self) -> int:
        return self.outside.count() + self.measures.count() + self.late_items.count()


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
        outside=reports.filter(counted__outside_plan=True),
        measures=reports.filter(counted__unplanned_measure__gt=""),
        late_items=ReductionItem.objects.filter(plan=plan, due_on__lt=today, completed_on=None),
    )
