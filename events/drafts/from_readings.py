"""From readings to reports: mark readings, and draft from them."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from events.drafts import drafting
from events.figures.workings import Workings
from events.models import EDITABLE, MeterDay, MeterKind, ReadingMark, Version
from events.monitoring.metering import Readings, readings_on
from events.signoff.moves import Refused
from plants import clock
from plants.models import Plant, User


@transaction.atomic
def save_mark(mark: ReadingMark) -> None:
    mark.meter_day.plant.lock()
    mark.save()
    readings = Readings(MeterDay.objects.get(pk=mark.meter_day_id))
    readings.meter_day.summarise(readings.marks)
    readings.meter_day.save()


def _values(readings: Readings) -> dict[str, Any]:
    meter_day, series = readings.meter_day, readings.series
    reading = round(sum(filter(None, meter_day.amounts(readings.marks)), Decimal(0)), 6)
    values = {
        "meter": MeterKind.MASS if meter_day.is_mass else MeterKind.VOLUME,
        "flow_reading": reading,
        "metered_reading": reading,
        "meter_day": meter_day,
        "readings_sha256": meter_day.sha256,
    }
    if len(series.volumes) == 1:  # A day's total says nothing of the times.
        return values
    # A file taken during an interval has a reading for time that is still to come.
    now = int((clock.now() - clock.moment(meter_day.day)).total_seconds() // 60)
    periods = [[start, min(end, now)] for start, end in series.periods if start < now]
    return values | {"periods": periods}


@transaction.atomic
def draft_day(user: User, plant: Plant, day: date) -> list[Version]:
    """A draft for each meter that saw flow. A draft that still lacks its flow is filled in."""
    plant.lock()
    drafts = []
    for readings in readings_on(plant, day):
        if not (readings.stack and readings.series.flow_nm3):
            continue
        if not (claim := readings.stack.claims(day).first()):
            drafts.append(drafting.start(user, readings.stack, day, _values(readings)))
        elif (version := claim.report.latest) and _lacks_flow(version, readings):
            drafts.append(
                drafting.save(user, version, _values(readings), revision=version.revision)
            )
    return drafts


def _lacks_flow(version: Version, readings: Readings) -> bool:
    is_open = version.state in EDITABLE and version.flow_reading is None
    return is_open and Workings(version).stack == readings.stack


def take_readings(user: User, version: Version) -> Version:
    """Replace a draft's flow and periods with what its meter says now."""
    work = Workings(version)
    for readings in readings_on(work.plant, work.day):
        if readings.stack == work.stack:
            return drafting.save(user, version, _values(readings), revision=version.revision)
    raise Refused("There are no readings for this flare and day.")
