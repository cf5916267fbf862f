"""A plant's duties: those of its event days, its planned flaring and its improvement plans."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from django.utils import timezone

from events.compliance import breakdowns
from events.compliance.day_duties import DayDuties
from events.compliance.duty import Duty
from events.compliance.event_days import events_on, unsettled_days, watched_days
from events.compliance.outlook import Outlook
from events.compliance.routines import recurring
from events.models import DutyKind, ImprovementPlan
from events.rules import deadlines, regulation
from plants import clock
from plants.models import Plant


def _of_planned(plant: Plant, first: date, last: date = date.max) -> Iterator[Duty]:
    rule, kind = regulation.HOTLINE_PLANNED, DutyKind.PLANNED_HOTLINE
    plans = list(plant.planned_flaring.filter(last_day__gte=first))
    records = {each.day: each for each in plant.duty_records.filter(kind=kind)} if plans else {}
    for planned in plans:
        start = timezone.localtime(planned.start)
        day = start.date()
        if day <= last and regulation.in_force(rule, day, plant.amended_rules_from):
            due = deadlines.due(rule, start)
            duty = Duty(plant.control_no, kind, day, rule, due)
            if done := records.get(day):
                duty = replace(duty, done_at=done.done_at, how=done.how, was_missed=done.was_missed)
            yield duty


def _by_due(duties: list[Duty]) -> list[Duty]:
    return sorted(duties, key=lambda duty: duty.due)


def of_plan(plan: ImprovementPlan) -> list[Duty]:
    """Filing an improvement plan and, once it is approved, folding it into the usage plan."""
    steps = [
        (DutyKind.FILE_PLAN, regulation.FILE_IMPROVEMENT_PLAN, plan.triggered_on, plan.filed_on)
    ]
    rule = regulation.FOLD_IMPROVEMENT_PLAN
    if plan.approved_on and regulation.in_force(
        rule, plan.approved_on, plan.plant.amended_rules_from
    ):
        steps.append((DutyKind.FOLD_PLAN, rule, plan.approved_on, plan.folded_on))
    return [
        Duty(
            plan.plant.control_no,
            kind,
            plan.triggered_on,
            deadline,
            deadlines.due(deadline, clock.moment(since)),
            clock.moment(done_on) if done_on else None,
        )
        for kind, deadline, since, done_on in steps
    ]


def on_day(outlook: Outlook, day: date, of_event: list[Duty] | None = None) -> list[Duty]:
    if of_event is None:
        of_event = DayDuties(outlook, events_on(outlook, [day])).all()
    of_breakdowns = [duty for each in breakdowns.on_day(outlook.plant, day) for duty in each.duties]
    return _by_due([*_of_planned(outlook.plant, day, day), *of_event, *of_breakdowns])


def _watched(outlook: Outlook, of_days: DayDuties | None = None, *, is_done: bool) -> list[Duty]:
    days = watched_days if is_done else unsettled_days
    of_days = of_days or DayDuties(outlook, events_on(outlook, days(outlook)))
    duties = [
        *_of_planned(outlook.plant, date(outlook.watched[0], 1, 1)),
        *(of_days.all() if is_done else of_days.open()),
        *(duty for plan in outlook.plans for duty in of_plan(plan)),
        *(duty for each in breakdowns.at_plant(outlook.plant) for duty in each.duties),
        *recurring(outlook),
    ]
    return _by_due([duty for duty in dict.fromkeys(duties) if bool(duty.done_at) == is_done])


def done(outlook: Outlook) -> list[Duty]:
    """What was done in the watched years, and for any improvement plan."""
    return _watched(outlook, is_done=True)


def outstanding(outlook: Outlook, of_days: DayDuties | None = None) -> list[Duty]:
    """Everything not yet done, earliest due first: the watched years, and older unfiled days."""
    return _watched(outlook, of_days, is_done=False)
