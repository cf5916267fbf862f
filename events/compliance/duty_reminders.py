"""Who hears of an event's duties, and when: one notice for all that is open, at each stage."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db.models import Min
from django.urls import reverse

from events.compliance import reminder_texts
from events.compliance.duties import outstanding
from events.compliance.duty import OF_A_DAY, Duty
from events.compliance.event_days import Event, events_on
from events.compliance.outlook import Outlook
from events.compliance.watching import Watcher, duty_key, page_key
from events.models import DutyKind, Stage, State, Version, Watch
from events.rules import deadlines
from events.rules.messages import Message
from plants import clock
from plants.models import AuditEntry, Role, User

DAY = timedelta(days=1)
# How long before its due time a duty is first mentioned.
LEAD = {
    DutyKind.PUBLISH: 2 * DAY,
    DutyKind.FILE: 5 * DAY,
    DutyKind.PLANNED_HOTLINE: 2 * DAY,
    DutyKind.FILE_PLAN: 30 * DAY,
    DutyKind.FOLD_PLAN: 10 * DAY,
}
# Importing a year of old readings must not bury everyone in notices. The plant's page has them all.
TOO_OLD = 60 * DAY
MOST_AT_ONCE = 3


@dataclass
class _Open:
    duty: Duty
    watch: Watch
    is_unrecorded: bool  # It was past due when the system learned of it, and may well be done.
    roles: set[str]

    def is_news_to(self, user: User, roles: set[str]) -> bool:
        return bool(self.roles & roles) and self.watch.stage_of(user) < self.watch.stage


def remind(outlook: Outlook, watcher: Watcher, heads: Mapping[date, Message]) -> None:
    now = clock.now()
    duties = [duty for duty in outstanding(outlook) if now <= duty.due + TOO_OLD]
    days = {duty.day for duty in duties if _is_an_events(duty)}
    events = {event.day: event for event in events_on(outlook, days)} if days else {}
    topics: dict[str, list[_Open]] = defaultdict(list)
    for duty in duties:
        event = events[duty.day] if _is_an_events(duty) else None
        if event and not event.reports and now.date() > duty.day + TOO_OLD:
            continue
        topics[_topic(watcher, duty)].append(_follow(watcher, duty, event))
    pressing = {t: group for t, group in topics.items() if any(o.watch.stage for o in group)}
    still_open = [p for topic, group in pressing.items() for p in _prefixes(watcher, topic, group)]
    backlog = f"duty:{outlook.plant.pk}:backlog:"
    watcher.settle("duty:", but=(*still_open, backlog) if pressing else ())

    for user, roles in watcher.people.items():
        news = {topic: group for topic, group in pressing.items() if _learn(user, roles, group)}
        old = [topic for topic, group in news.items() if group[0].duty.day < now.date() - DAY]
        if len(old) > MOST_AT_ONCE:
            message = reminder_texts.backlog([_shown(news.pop(topic), roles) for topic in old])
            watcher.tell(user, backlog, message, reverse("duties", args=[outlook.plant.control_no]))
        for topic, group in news.items():
            duty = group[0].duty
            flares = events[duty.day].flare_ids if _is_an_events(duty) else None
            codes = None if flares is None else sorted(outlook.flares[pk].code for pk in flares)
            message = reminder_texts.of_duties(duty.day, codes, _shown(group, roles))
            if _is_an_events(duty) and duty.day in heads:
                message = Message("%(said)s %(more)s", said=heads[duty.day], more=message)
            watcher.tell(user, topic, message, duty.url, replaces=_prefixes(watcher, topic, group))


def _is_an_events(duty: Duty) -> bool:
    return duty.kind in OF_A_DAY and not duty.path


def _topic(watcher: Watcher, duty: Duty) -> str:
    """Duties that share a day and a page share a notice."""
    own = page_key(duty.path) if duty.path else duty.kind
    return f"duty:{watcher.plant.pk}:{duty.day}:{'event' if _is_an_events(duty) else own}:"


def _prefixes(watcher: Watcher, topic: str, group: list[_Open]) -> tuple[str, ...]:
    """Release 0.1.0 made a notice for each duty."""
    return topic, *(f"duty:{watcher.plant.pk}:{o.duty.day}:{o.duty.kind}:" for o in group)


def _follow(watcher: Watcher, duty: Duty, event: Event | None) -> _Open:
    now, watch = clock.now(), watcher.watch(duty_key(duty.day, duty.kind, duty.path))
    if event:
        if not watch.pk and not watcher.has_told(_topic(watcher, duty)):
            watch.known_at = _entered_at(watcher, event) or now
        if watch.flares is not None and not event.flare_ids <= set(watch.flares):
            watch.told = {}
        watch.flares = sorted(event.flare_ids | set(watch.flares or ()))
    stage = Stage.REACHED if duty.is_overdue else Stage.NEAR
    watch.move_to(stage if now >= duty.due - _lead(duty) else Stage.FAR)
    # A report that is here was not filed some other way, so its lateness is a fact.
    is_late_filing = duty.kind == DutyKind.FILE and bool(event and event.reports)
    is_unrecorded = watch.known_at > duty.due and not is_late_filing
    roles = set(_roles(watcher, duty, watch, is_unrecorded=is_unrecorded))
    return _Open(duty, watch, is_unrecorded, roles)


def _entered_at(watcher: Watcher, event: Event) -> datetime | None:
    """When its newest report was opened, which may be well before reminders next ran."""
    if event.unreported:
        return None
    newest = watcher.plant.reports.live().filter(day=event.day).order_by("serial").last()
    entries = AuditEntry.objects.filter(subject=f"events.report:{newest and newest.pk}")
    at: datetime | None = entries.aggregate(at=Min("at"))["at"]
    return at


def _lead(duty: Duty) -> timedelta:
    """Unless listed: at once for a duty of hours, else a third of the time allowed."""
    rule = duty.deadline
    if duty.kind in LEAD:
        return LEAD[duty.kind]
    if rule.span:
        return max(rule.span, DAY)
    allowed = (rule.days + 30 * rule.months) * DAY
    return min(max(allowed / 3, DAY), 14 * DAY) if allowed else 7 * DAY


def _roles(watcher: Watcher, duty: Duty, watch: Watch, *, is_unrecorded: bool) -> Iterator[str]:
    """Those who can do it; for a filing, whoever it waits for; once overdue, their managers."""
    yield Role.PREPARER
    if watch.stage == Stage.FAR:
        return
    if duty.deadline.span and not is_unrecorded:
        yield Role.OPERATOR
    if duty.kind == DutyKind.FILE:
        waiting = Version.objects.filter(
            report__plant=watcher.plant, report__day=duty.day, state=State.REVIEW
        )
        yield from waiting.values_list("waiting_for", flat=True)
    if watch.reached_at and (
        not is_unrecorded or clock.now() >= _a_working_day_after(watch.reached_at)
    ):
        yield from (Role.SUPERVISOR, Role.MANAGER)


def _a_working_day_after(told: datetime) -> datetime:
    """The same time on the next working day, or its end for someone told on a day off."""
    told = told.astimezone(clock.now().tzinfo)
    day = deadlines.next_working_day(told.date() + DAY)
    if deadlines.is_holiday(told.date()):
        return clock.moment(day + DAY)
    return datetime.combine(day, told.timetz())


def _learn(user: User, roles: set[str], group: list[_Open]) -> bool:
    """Note what this person has yet to hear, and say whether it calls for a notice."""
    # An event's duties of hours run out within half an hour of each other: that is one stage.
    hours = [
        each
        for each in group
        if _is_an_events(each.duty) and each.duty.deadline.span and not each.is_unrecorded
    ]
    is_alarmed = any(each.watch.stage_of(user) == Stage.REACHED for each in hours)
    news = [each for each in group if each.is_news_to(user, roles)]
    for each in news:
        each.watch.note_told(user)
    return any(not (is_alarmed and each in hours and each.duty.is_overdue) for each in news)


def _shown(group: list[_Open], roles: set[str]) -> reminder_texts.Standing:
    """Nobody above the preparers hears of what they still have time to record."""
    does_the_work = bool(roles & {Role.PREPARER, Role.OPERATOR})
    return reminder_texts.Standing(
        overdue=[o.duty for o in group if o.duty.is_overdue and not o.is_unrecorded],
        unrecorded=[
            o.duty for o in group if o.is_unrecorded and (does_the_work or o.roles & roles)
        ],
        coming=[o.duty for o in group if not o.duty.is_overdue],
    )
