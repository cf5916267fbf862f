"""Close duties: by recording that they were done, or that the day was no event."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from events.compliance import clocks, watching
from events.compliance.duties import on_day
from events.compliance.duty import RECORDED
from events.compliance.event_days import events_on
from events.compliance.outlook import Outlook
from events.models import ISSUED, DutyKind, NonEvent, Version, versions_at
from events.models.signing import sha256
from events.monitoring.changes import flag_reports
from events.monitoring.days import plant_day
from events.monitoring.totals import day_totals
from events.monitoring.verdicts import tested_by_hour
from events.rules.messages import Message
from events.signoff import workflow
from events.signoff.moves import Refused
from plants import clock
from plants.models import Plant, User, acting_as


@transaction.atomic
def record_done(plant: Plant, day: date, kinds: list[str], values: dict[str, object]) -> None:
    """`values` are fields of DutyRecord. Recording the same again changes nothing."""
    plant.lock()
    (event,) = events_on(Outlook(plant), [day])
    for kind in kinds:
        seen = {"flares": sorted(event.flare_ids)} if kind == DutyKind.SAMPLE else {}
        plant.duty_records.update_or_create(day=day, kind=kind, defaults=values | seen)
    watching.settle(plant, day, kinds)


@transaction.atomic
def record_done_now(plant: Plant, day: date, kind: str) -> bool:
    """False unless its clock is running, so that a second tap never moves the time of the first."""
    plant.lock()
    now = clock.now().replace(second=0, microsecond=0)
    for each in clocks.running(plant, on_day(Outlook(plant), day)):
        if each.duty.kind == kind:
            record_done(plant, day, [kind], {"done_at": now, "how": each.how})
            return True
    return False


class Stake(NamedTuple):
    """What calling a day no event would cancel, and the flow that it would set aside."""

    versions: list[Version]
    flow_nm3: Decimal | None

    @property
    def token(self) -> str:
        shown = [(v.pk, v.revision, v.state, v.snapshot_id, v.waiting_for) for v in self.versions]
        return sha256(repr((shown, self.flow_nm3)))


def at_stake(plant: Plant, day: date) -> Stake:
    counted = plant.reports.live().filter(day=day).values("counted")
    total = day_totals(plant, day, day).get(day)
    seen = total.tested_nm3 if total and total.is_over else None
    return Stake(list(versions_at(plant).filter(pk__in=counted)), seen)


@transaction.atomic
def confirm_non_event(user: User, plant: Plant, day: date, reason: str, *, shown: str) -> None:
    """`shown` is the token of the Stake that the person saw."""
    plant.lock()
    if shown != at_stake(plant, day).token:
        raise Refused("The day has changed since you opened this page. Look at it again.")
    mark_non_event(user, plant, day, reason)


@transaction.atomic
def record_each(plant: Plant, day: date, values: dict[str, dict[str, object]]) -> None:
    """Several of a day's duties, by kind: all of them or none."""
    for kind, own in values.items():
        record_done(plant, day, [kind], own)


def mark_non_event(user: User, plant: Plant, day: date, reason: str) -> None:
    """Cancel every report of the day and close its duties, or do nothing at all."""
    if day > clock.today():
        raise Refused("That day has not come yet.")
    with transaction.atomic(), acting_as(user):
        plant.lock()
        stake = at_stake(plant, day)
        mark = plant.non_events.filter(day=day).first() or NonEvent(plant=plant, day=day)
        for version in stake.versions:
            if version.state in ISSUED:
                raise Refused("Report %(no)s is approved. Void it first.", no=version.report)
            workflow.cancel(user, version, comment=reason)
            mark.cancelled.append(version.pk)
        mark.reason, mark.seen_nm3 = reason, stake.flow_nm3
        metered = plant_day(plant, day)
        mark.seen_by_hour, mark.unseen_nm3 = tested_by_hour(metered) if metered else None, 0
        mark.save()
        watching.settle(plant, day, {*RECORDED, DutyKind.FILE} - {DutyKind.PLANNED_HOTLINE})


def undo_non_event(user: User, plant: Plant, day: date) -> list[Message]:
    """Remove the mark and bring back what it cancelled. Returns why any report stays cancelled."""
    remarks = []
    with transaction.atomic(), acting_as(user):
        plant.lock()
        for mark in plant.non_events.filter(day=day):
            # Where a day was marked twice, the newer report has the better claim.
            for version in Version.objects.filter(pk__in=mark.cancelled).order_by("-pk"):
                try:
                    workflow.restore(user, version)
                except Refused as refusal:
                    remarks.append(Message(refusal.template, **refusal.values))
            mark.delete()
        flag_reports(plant, [day])
    return remarks
