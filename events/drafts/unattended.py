"""Drafts that a crossing opens. They have no author, and follow the readings until they do."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from django.db.models import QuerySet

from events.documents.wording import Text
from events.drafts import drafting, from_readings
from events.figures.workings import Workings
from events.models import PastEvent, State, Version
from events.monitoring.days import Outlet, PlantDay, plant_days
from events.monitoring.stacks import Stack
from events.rules.messages import Message
from events.signoff import workflow
from plants import clock
from plants.models import Plant

NOT_BORNE_OUT = Message("The readings no longer show an event at this flare.")


def keep_up(plant: Plant, live: set[date], changed: Collection[date] | None) -> None:
    """Under the plant's lock. Only `live` days get new drafts. None for `changed` is any day."""
    drafts = _of(plant).filter(follows_readings=True, state=State.DRAFT)
    days = live | set(drafts.values_list("report__day", flat=True))
    if not (days := days if changed is None else days.intersection(changed)):
        return
    for day, metered in plant_days(plant, days).items():
        if day in live and _is_event(metered):
            for outlet in metered.burning:
                _open(outlet)
        for version in drafts.filter(report__day=day):
            _follow(version, metered)


def _of(plant: Plant) -> QuerySet[Version]:
    return Version.objects.filter(report__plant=plant, number=1).select_related("report__plant")


def _is_event(metered: PlantDay) -> bool:
    mark = metered.plant.non_events.filter(day=metered.day).first()
    return metered.total.is_over and not (mark and mark.answers(metered.total))


def _open(outlet: Outlet) -> None:
    plant, day = outlet.plant_day.plant, outlet.plant_day.day
    own = _of(plant).filter(report__day=day, report__flares__in=outlet.flares).distinct()
    # What the control room has logged is such a draft too.
    for log in own.filter(
        state=State.DRAFT, authors=None, follows_readings=False, flow_reading=None
    ):
        log.follows_readings = True
        log.save()
    if not (unreported := outlet.unreported):
        return
    past = PastEvent.objects.filter(flare__in=outlet.served)
    if past.filter(start__lt=clock.moment(day + timedelta(1)), end__gt=clock.moment(day)).exists():
        return
    is_whole = outlet.stack and len(unreported) == len(outlet.flares)
    for stack in [outlet.stack] if outlet.stack and is_whole else [Stack((f,)) for f in unreported]:
        earlier = list(own.filter(report__flares__in=stack.flares))
        # One that is still marked as following was cancelled by the readings, not by a person.
        if not all(each.follows_readings for each in earlier):
            continue
        if same := [each for each in earlier if Workings(each).stack == stack]:
            workflow.bring_back(same[0])
        else:
            drafting.open_report(plant, stack, day, Version(follows_readings=True))


def _follow(version: Version, metered: PlantDay) -> None:
    work = Workings(version)
    outlet = metered.outlet_of(work.stack)
    is_over = metered.total.is_over or metered.total.hangs_on_breakdown
    is_owed = is_over and outlet and outlet.has_burned and not outlet.is_exempt
    is_logged = version.logged_periods or len(work.periods) < len(version.periods)
    if not (is_owed or is_logged or version.authors.exists()):
        workflow.give_up(version, str(Text.of(NOT_BORNE_OUT)))
    elif outlet and not outlet.is_all_of(work.stack):
        # One meter and a report each: only a person can say how the flow divides.
        _store(version, from_readings.periods(outlet, work))
    elif outlet and (version.readings_have_changed or not version.extract_json):
        _store(version, from_readings.values(outlet, work))


def _store(version: Version, values: dict[str, Any]) -> None:
    """Past the audit log, which gets the outcome when a person takes over. The revision stays, so
    that an open form can still be saved."""
    for name, value in values.items():
        setattr(version, name, value)
    work = Workings(version)
    figures = {name: getattr(work, name) for name in Version.FIGURES}
    Version.objects.filter(pk=version.pk).update(**values, **figures)
