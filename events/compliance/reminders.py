"""Raise the notices of deadlines and thresholds that are due."""

from collections.abc import Mapping
from datetime import date

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from events.audit import news as account_news
from events.compliance import duty_reminders, reminder_texts
from events.compliance.outlook import Outlook
from events.compliance.watching import Watcher
from events.models import Notice, Stage, stamps
from events.rules.messages import Message
from events.signoff import notices, seal_trouble
from plants.models import APPROVERS, Plant, Role


def raise_all() -> list[Notice]:
    """Make every notice that is due at every plant. Mailing them is left to the caller."""
    stamps.prune()
    with notices.holding_mail():
        return account_news.tell_all() + [
            notice
            for plant in Plant.objects.all()
            for notice in (*notices.catch_up(plant), *raise_at(plant), *seal_trouble.remind(plant))
        ]


@transaction.atomic
def raise_at(plant: Plant, news: Mapping[date, Message] | None = None) -> list[Notice]:
    """`news` goes at the head of any notice of that day's event.

    The facts are read under the lock, or a slower server would undo what a faster one told.
    """
    plant.lock()
    outlook, watcher = Outlook(plant), Watcher(plant)
    _keep_triggered_plans(outlook)
    duty_reminders.remind(outlook, watcher, news or {})
    _remind_of_triggers(outlook, watcher)
    watcher.finish()
    return watcher.new


def _keep_triggered_plans(outlook: Outlook) -> None:
    """A stored plan keeps its year's figures in view after the year is no longer watched."""
    for plan in outlook.plans:
        if not plan.pk:
            plan.save()
    watched = outlook.plant.improvement_plans.filter(year__in=outlook.watched)
    for undone in watched.exclude(year__in=[plan.year for plan in outlook.plans]):
        undone.delete()


def _remind_of_triggers(outlook: Outlook, watcher: Watcher) -> None:
    plant, year = outlook.plant, outlook.watched[-1]
    path, standing = reverse("improvement", args=[plant.control_no]), []
    for trigger in outlook.triggers(year):
        if trigger.value is None or not trigger.is_near:
            continue
        watch = watcher.watch(f"trigger:{year}:{trigger.name}")
        is_inherited, watch.flares = watch.flares is None, []
        told_on = watch.reached_at and timezone.localdate(watch.reached_at)
        if is_inherited and told_on and trigger.reached_on and told_on < trigger.reached_on:
            watch.move_to(Stage.NEAR)  # Release 0.1.0 told of a false one, and never of this.
        watch.move_to(Stage.REACHED if trigger.reached_on else Stage.NEAR)
        about = f"trigger:{plant.pk}:{year}:{trigger.name}:"
        standing.append(topic := about + ("reached" if trigger.reached_on else "near"))
        for user, roles in watcher.people.items():
            if roles & {Role.PREPARER, *APPROVERS} and watch.stage_of(user) < watch.stage:
                watch.note_told(user)
                watcher.tell(user, f"{topic}:", reminder_texts.of_trigger(trigger), path)
    watcher.settle(f"trigger:{plant.pk}:{year}:", but=tuple(standing))
