"""The control room's log of flaring. It writes periods only, and makes nobody an author."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db import transaction
from django.urls import reverse

from events.compliance.event_days import REACH
from events.drafts import drafting
from events.figures import checks
from events.figures.workings import Workings
from events.models import EDITABLE, Version, versions_at
from events.models.inputs import complete_periods
from events.monitoring.stacks import Stack
from events.rules import printing
from events.rules.hours import end_minute, merged, split_by_day
from events.rules.messages import Message
from events.signoff import notices
from events.signoff.moves import Refused
from plants import clock
from plants.models import Flare, Plant, Role, User, acting_as


def open_since(version: Version) -> int | None:
    return next((start for start, end in version.periods if end is None), None)


def burning(plant: Plant) -> list[Version]:
    """Recent drafts with a period that has no end yet."""
    recent = versions_at(plant).filter(state__in=EDITABLE, report__day__gte=clock.today() - REACH)
    return [version for version in recent if open_since(version) is not None]


def start(user: User, plant: Plant, stacks: list[Stack], at: datetime) -> list[Message]:
    """Log a start. Returns what could not be written into a draft, and why."""
    day, minute = at.date(), at.hour * 60 + at.minute
    with transaction.atomic(), acting_as(user):
        plant.lock()
        remarks = [each for stack in stacks for each in _log(plant, stack, day, minute, None)]
        news = Message(
            "%(name)s logged flaring at %(flares)s from %(time)s.",
            name=user.name,
            flares=", ".join(map(str, stacks)),
            time=printing.form_datetime(at),
        )
        _tell(
            user,
            plant,
            day,
            f"{minute}:{'.'.join(str(s.flares[0].pk) for s in stacks)}",
            news,
            remarks,
        )
    return remarks


def stop(user: User, version: Version, at: datetime | None) -> list[Message]:
    """End the open period, in as many days' drafts as it spans. With no `at`, it still burns."""
    plant, day = version.report.plant, version.report.day
    with transaction.atomic(), acting_as(user):
        plant.lock()
        version = Version.objects.get(pk=version.pk)
        if version.state not in EDITABLE or (since := open_since(version)) is None:
            return []
        began, stack, today = clock.moment(day, since), Workings(version).stack, clock.today()
        end = clock.moment(at.date(), end_minute(at.hour * 60 + at.minute)) if at else None
        if end and end <= began:
            raise Refused("It must stop after it began, at %(time)s.", time=printing.clock(since))
        remarks: list[Message] = []
        for each_day, period in split_by_day(began, end or clock.moment(today)):
            remarks += _log(plant, stack, each_day, *period)
        if at:
            news = Message(
                "%(name)s logged that %(flares)s stopped at %(time)s.",
                name=user.name,
                flares=stack,
                time=printing.form_datetime(at),
            )
        else:
            if day < today:
                remarks += _log(plant, stack, today, 0, None, is_carried=True)
            news = Message(
                "%(name)s logged that %(flares)s is still flaring.", name=user.name, flares=stack
            )
        _tell(user, plant, day, f"{since}:stop:{version.pk}", news, remarks)
    return remarks


def _log(
    plant: Plant, stack: Stack, day: date, first: int, last: int | None, *, is_carried: bool = False
) -> Iterator[Message]:
    """Put a period in the reports that hold these flares' day, and open one for the rest."""
    reports = plant.reports.live().filter(day=day, flares__in=stack.flares)
    held: set[Flare] = set()
    for report in reports.distinct():
        assert report.latest
        held.update(report.flares.all())
        if report.latest.state in EDITABLE and not report.latest.voids:
            yield from _add_period(report.latest, first, last, is_carried=is_carried)
        else:
            yield Message(
                "Report %(no)s (%(flares)s, %(day)s) is already submitted, so this flaring is not "
                "in it. A preparer must add it.",
                no=report,
                flares=report.flare_ids,
                day=printing.form_date(day),
            )
    rest = [Stack((flare,)) for flare in stack.flares if flare not in held] if held else [stack]
    for each in rest:
        ended = [] if last is None else [[first, last]]
        drafting.open_report(
            plant, each, day, Version(periods=[[first, last]], logged_periods=ended)
        )


def _add_period(
    version: Version, first: int, last: int | None, *, is_carried: bool
) -> Iterator[Message]:
    work, since = Workings(version), open_since(version)
    closed = work.periods
    if last is not None:
        closed = merged([*closed, (first, last)])
        since = since if since is not None and since > last else None
        logged = merged([*complete_periods(version.logged_periods), (first, last)])
        version.logged_periods = [[*period] for period in logged]
        version.save(update_fields=["logged_periods"])
    elif since is not None and first > since:
        yield Message(
            "%(flares)s is already logged as flaring since %(time)s, and that start stays.",
            flares=work.stack,
            time=printing.clock(since),
        )
    elif is_carried:
        closed, since = [], first  # It has burned through whatever the day's draft already holds.
    else:
        if (ended := max((end for _, end in closed), default=0)) > first:
            raise Refused(
                "%(flares)s already has flaring until %(time)s that day. Give a later start.",
                flares=work.stack,
                time=printing.clock(ended),
            )
        since = first
    periods: list[list[int | None]] = [[*period] for period in closed]
    if since is not None:
        periods.append([since, None])
    if periods != version.periods:
        version.periods = periods
        for error in checks.impossibilities(Workings(version)):
            raise Refused.because(error.message)
        version.revision += 1  # So that a preparer who has the form open cannot save over it.
        version.save()


def _tell(
    user: User, plant: Plant, day: date, occasion: str, news: Message, remarks: list[Message]
) -> None:
    roles = plant.memberships.filter(role=Role.PREPARER, user__is_active=True).exclude(user=user)
    preparers = [role.user for role in roles.select_related("user")]
    path = reverse("day", args=[plant.control_no, day])
    with notices.gathered():
        for index, message in enumerate([news, *remarks]):
            key = f"flaring:{plant.pk}:{day}:{index}:{occasion}"[:120]
            notices.tell(preparers, plant, key, message, path)
