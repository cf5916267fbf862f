"""Close duties: by recording that they were done, or that the day was no event."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction

from events.compliance.duty import RECORDED
from events.compliance.event_days import events_on
from events.compliance.outlook import Outlook
from events.models import ISSUED, DutyKind, Notice
from events.monitoring.totals import day_totals
from events.signoff import workflow
from events.signoff.moves import Refused
from plants import clock
from plants.models import Plant, User, acting_as


def settle_reminders(plant: Plant, day: date, kinds: Iterable[str]) -> None:
    for kind in kinds:
        prefix = f"duty:{plant.pk}:{day}:{kind}:"
        Notice.objects.filter(plant=plant, key__startswith=prefix).settle()


@transaction.atomic
def record_done(plant: Plant, day: date, kinds: list[str], values: dict[str, object]) -> None:
    """`values` are fields of DutyRecord. Recording the same again changes nothing."""
    plant.lock()
    (event,) = events_on(Outlook(plant), [day])
    for kind in kinds:
        seen = {"flares": sorted(event.flare_ids)} if kind == DutyKind.SAMPLE else {}
        plant.duty_records.update_or_create(day=day, kind=kind, defaults=values | seen)
    settle_reminders(plant, day, kinds)


def mark_non_event(user: User, plant: Plant, day: date, reason: str) -> None:
    """Cancel every report of the day and close its duties, or do nothing at all."""
    if day > clock.today():
        raise Refused("That day has not come yet.")
    with transaction.atomic(), acting_as(user):
        plant.lock()
        for report in plant.reports.live().filter(day=day):
            assert report.counted
            if report.counted.state in ISSUED:
                raise Refused("Report %(no)s is approved. Void it first.", no=report)
            workflow.cancel(user, report.counted, comment=reason)
        total = day_totals(plant, day, day).get(day)
        seen = total.tested_nm3 if total and total.is_over else None
        plant.non_events.update_or_create(day=day, defaults={"reason": reason, "seen_nm3": seen})
        settle_reminders(plant, day, {*RECORDED, DutyKind.FILE} - {DutyKind.PLANNED_HOTLINE})
