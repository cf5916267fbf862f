"""Who hears of a deadline or a threshold, and when. A notice's key keeps it to once."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.urls import reverse

from events.compliance.duties import outstanding
from events.compliance.duty import Duty
from events.compliance.outlook import Outlook
from events.models import DutyKind, Notice, State, Version
from events.rules import printing
from events.rules.messages import Message
from events.signoff import notices
from plants import clock
from plants.models import APPROVERS, Deputy, Plant, Role, User

# How long before its due time a duty is first mentioned. A duty of hours is mentioned at once.
LEAD = {
    DutyKind.PUBLISH: timedelta(days=2),
    DutyKind.FILE: timedelta(days=5),
    DutyKind.PLANNED_HOTLINE: timedelta(days=2),
    DutyKind.FILE_PLAN: timedelta(days=30),
    DutyKind.FOLD_PLAN: timedelta(days=10),
}
# Importing a year of old readings must not bury everyone in notices. The plant's page has them all.
TOO_OLD = timedelta(days=60)


@dataclass(frozen=True)
class Reminder:
    key: str
    roles: set[str]
    message: Message
    path: str


def raise_all() -> list[Notice]:
    """Make every notice that is due at every plant. Mailing them is left to the caller."""
    with notices.holding_mail():
        return [
            notice
            for plant in Plant.objects.all()
            for notice in (*notices.catch_up(plant), *_raise(plant))
        ]


def _raise(plant: Plant) -> list[Notice]:
    outlook = Outlook(plant)
    _keep_triggered_plans(outlook)
    due = [*_of_duties(outlook), *_of_triggers(outlook)]
    of_duties = Notice.objects.filter(plant=plant, key__startswith="duty:", read_at=None)
    of_duties.exclude(key__in=[each.key for each in due]).settle()

    holders = [(each.role, each.user) for each in plant.memberships.select_related("user")]
    holders += [(each.role, each.user) for each in Deputy.acting(plant).select_related("user")]
    told = set(Notice.objects.filter(key__in=[each.key for each in due]).values_list("key", "user"))
    new = []
    for each in due:
        users: set[User] = {
            user
            for role, user in holders
            if role in each.roles and user.is_active and (each.key, user.pk) not in told
        }
        new += notices.tell(users, plant, each.key, each.message, each.path)
    return new


def _keep_triggered_plans(outlook: Outlook) -> None:
    """Store a triggered plan, so that it stays on the desk after its year is no longer watched."""
    for plan in outlook.plans:
        if not plan.pk:
            with transaction.atomic():
                outlook.plant.lock()
                if not outlook.plant.improvement_plans.filter(year=plan.year).exists():
                    plan.save()


def _of_duties(outlook: Outlook) -> Iterator[Reminder]:
    now, plant = clock.now(), outlook.plant
    for duty in outstanding(outlook):
        if now > duty.due + TOO_OLD or now < duty.due - LEAD.get(duty.kind, timedelta(days=1)):
            continue
        values = {
            "duty": duty.kind.label,
            "day": printing.form_date(duty.day),
            "due": printing.form_datetime(duty.due),
            "article": duty.deadline.article,
        }
        if duty.is_overdue:
            stage = "overdue"
            message = Message(
                "Overdue since %(due)s: %(duty)s (%(day)s, Art. %(article)s).", **values
            )
        else:
            stage = "soon"
            message = Message("Due by %(due)s: %(duty)s (%(day)s, Art. %(article)s).", **values)
        key = f"duty:{plant.pk}:{duty.day}:{duty.kind}:{stage}"
        yield Reminder(key, _roles(plant, duty), message, duty.url)


def _roles(plant: Plant, duty: Duty) -> set[str]:
    """Those who can do it; for a filing, whoever it waits for; once overdue, their managers."""
    roles: set[str] = {Role.PREPARER}
    if duty.deadline.span:
        roles.add(Role.OPERATOR)
    if duty.kind == DutyKind.FILE:
        waiting = Version.objects.filter(
            report__plant=plant, report__day=duty.day, state=State.REVIEW
        )
        roles.update(waiting.values_list("waiting_for", flat=True))
    if duty.is_overdue:
        roles |= {Role.SUPERVISOR, Role.MANAGER}
    return roles


def _of_triggers(outlook: Outlook) -> Iterator[Reminder]:
    plant, year = outlook.plant, outlook.watched[-1]
    path = reverse("improvement", args=[plant.control_no])
    for trigger in outlook.triggers(year):
        if trigger.value is None or not trigger.is_near:
            continue
        values = {
            "title": trigger.title,
            "value": printing.exact(printing.rounded(trigger.value)),
            "limit": printing.exact(trigger.limit),
        }
        if trigger.reached_on:
            stage = "reached"
            message = Message(
                "%(title)s: %(value)s has reached %(limit)s. An improvement plan is due (Art. 10).",
                **values,
            )
        else:
            stage = "near"
            message = Message(
                "%(title)s: %(value)s so far. At %(limit)s an improvement plan is due (Art. 10).",
                **values,
            )
        key = f"trigger:{plant.pk}:{year}:{trigger.name}:{stage}"
        yield Reminder(key, {Role.PREPARER, *APPROVERS}, message, path)
