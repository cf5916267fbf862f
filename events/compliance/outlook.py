"""One plant's standing under Art. 10, read once and shared by everything on a page."""

from datetime import date
from functools import cached_property

from django.db.models import Q

from events.compliance.triggers import Trigger, Year
from events.figures import drift
from events.figures.ledger import Ledgers
from events.models import EDITABLE, ImprovementPlan, State, Version, versions_at
from events.rules import regulation
from events.signoff.filing import VOIDING_NOTICE
from plants import clock
from plants.models import Flare, Plant

UNFILED = (*EDITABLE, State.REVIEW, State.APPROVED)


class Outlook:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.ledgers = plant, Ledgers(plant)
        this_year = clock.today().year
        # The years that the desk watches. Older ones reach it through what is still unfiled.
        self.watched = (this_year - 1, this_year)
        self._years: dict[int, Year] = {}

    @cached_property
    def flares(self) -> dict[int, Flare]:
        return {each.pk: each for each in self.plant.flares.prefetch_related("earlier_settings")}

    @cached_property
    def in_hand(self) -> list[Version]:
        """The versions that someone has still to submit, sign or file, of any year."""
        unfinished = Q(state__in=UNFILED) | VOIDING_NOTICE & Q(filed_on=None)
        return list(versions_at(self.plant).filter(unfinished))

    def year(self, number: int) -> Year:
        if number not in self._years:
            self._years[number] = Year(self.ledgers, number)
        return self._years[number]

    def triggers(self, number: int) -> list[Trigger]:
        """What can make a plan due in a year: its days, its VOCs and the year before's SO₂."""
        year = self.year(number)
        return list(filter(None, [year.days, year.voc, self.year(number - 1).so2]))

    @cached_property
    def plans(self) -> list[ImprovementPlan]:
        """Stored plans, and an unsaved one for a watched year that has reached a trigger.

        Until it is filed, a plan follows its year's figures: mending a report can undo it.
        """
        plans = {plan.year: plan for plan in self.plant.improvement_plans.all()}
        for number in {*self.watched, *plans}:
            plan = plans.pop(number, None) or ImprovementPlan(plant=self.plant, year=number)
            triggers = [] if plan.filed_on else self.triggers(number)
            reached = [each.reached_on for each in triggers if each.reached_on]
            if plan.by_hand:
                reached.append(plan.triggered_on)
            if not plan.filed_on and reached:
                plan.triggered_on = min(reached)
            if plan.filed_on or reached:
                plans[number] = plan
        return sorted(plans.values(), key=lambda plan: plan.year)

    @cached_property
    def changed_totals(self) -> list[drift.ChangedTotals]:
        """Older years are left to the page of changed totals, so that home stays quick."""
        return drift.changed_totals(self.ledgers, self.watched)

    def was_triggered_by(self, day: date) -> bool:
        return any(plan.triggered_on <= day for plan in self.plans)

    def filing_deadline(self, day: date) -> regulation.Deadline:
        return regulation.FILE_WHILE_PLAN_PENDING if self.is_plan_pending(day) else regulation.FILE

    def is_plan_pending(self, day: date) -> bool:
        """From the day of the trigger through the day of the approval."""
        return any(
            plan.triggered_on <= day <= (plan.approved_on or date.max) for plan in self.plans
        )
