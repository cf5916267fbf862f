"""Release 0.1.0 kept readings under a flare, and a shared meter's under its first flare.

Each flare that has readings gets a meter. Every MeterDay keeps its id, its sums and its marks.
"""

import json
from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db import migrations
from django.db.migrations.exceptions import IrreversibleError
from django.db.models import Max

DAY = 86400


def forwards(apps: Any, editor: Any) -> None:
    for plant in apps.get_model("plants", "Plant").objects.all():
        _fill_extracts(apps, plant)
        days = _fill_meters(apps, plant)
        _fill_services(apps, plant, days)
    # PostgreSQL alters no table that has checks pending, and a restore is one transaction.
    editor.connection.check_constraints()


def backwards(apps: Any, editor: Any) -> None:
    """A restore goes back, but only in an empty database."""
    if apps.get_model("events", "ChannelDay").objects.exists():
        raise IrreversibleError("Readings cannot go back to release 0.1.0.")


def _fill_extracts(apps: Any, plant: Any) -> None:
    versions = apps.get_model("events", "Version").objects
    drafted = versions.filter(report__plant=plant, meter_day__isnull=False)
    for version in drafted.select_related("meter_day", "report"):
        read, report = version.meter_day, version.report
        extract = {
            "meter": "mass" if read.unit.startswith("kg") else "volume",
            "flow_reading": str(version.metered_reading),
            "missing": read.missing,
        }
        # Flares that were grouped after their readings came in had only one meter's flow drafted.
        others = plant.meter_days.filter(day=report.day, flare__in=report.flares.all())
        lacks_flow = others.exclude(pk=read.pk).filter(flow_nm3__gt=0).exists()
        versions.filter(pk=version.pk).update(
            extract_json=json.dumps(extract),
            readings_have_changed=lacks_flow or version.readings_sha256 != read.sha256,
        )


def _fill_meters(apps: Any, plant: Any) -> dict[int, dict[date, int]]:
    """Gives each flare's days with readings, and its meter."""
    channel_days = apps.get_model("events", "ChannelDay").objects
    days: dict[int, dict[date, int]] = defaultdict(dict)
    for flare in list(
        plant.meter_days.order_by("flare").values_list("flare", flat=True).distinct()
    ):
        meter = plant.meters.create(whole_plant=flare is None)
        channel = meter.channels.create(quantity="flow")
        for old in list(plant.meter_days.filter(flare=flare).prefetch_related("marks")):
            channel_days.create(channel=channel, day=old.day, runs=json.dumps([_run(old)]))
            plant.meter_days.filter(pk=old.pk).update(meter=meter, peak_nm3_per_hour=_peak(old))
            days[flare][old.day] = meter.pk
    return days


def _run(old: Any) -> list[Any]:
    """Start, step, unit, per, readings, file, layer, is_point and molar mass."""
    step, texts = DAY // len(old.values), list(old.values)
    for index, status in old.invalid.items():
        texts[int(index)] += f"|{status}"
    unit, _, hourly = old.unit.partition("/")
    mass = f"{old.molar_mass.normalize():f}" if old.molar_mass else ""
    return [0, step, unit, 3600 if hourly else step, "\n".join(texts), 0, 0, False, mass]


def _peak(old: Any) -> Decimal:
    minutes = 1440 // len(old.values)
    faulty = [mark for mark in old.marks.all() if mark.kind == "faulty" and not mark.withdrawn]
    sound = [
        Decimal(text)
        for index, text in enumerate(old.values)
        if text
        and str(index) not in old.invalid
        and not any(m.start_minute - minutes < index * minutes < m.end_minute for m in faulty)
    ]
    peak = max(sound, default=Decimal(0)) * (1 if "/" in old.unit else Decimal(60) / minutes)
    return round(peak * Decimal("22.4") / old.molar_mass if "kg" in old.unit else peak, 6)


def _fill_services(apps: Any, plant: Any, days: dict[int, dict[date, int]]) -> None:
    """On each day a flare has its own meter if that was read, else one of its group that was."""
    flares = list(plant.flares.order_by("code"))
    for flare in flares:
        group = flare.meter_group_id
        meters: dict[date, int] = {}
        for sharer in reversed([each for each in flares if group and each.meter_group_id == group]):
            meters |= days[sharer.pk]
        apart = _last_day_apart(apps, flare) if meters else None
        if meters:  # From here on the whole group has one meter.
            meters[max(meters) + timedelta(1)] = meters[max(meters)]
        meters = {day: meter for day, meter in meters.items() if not apart or day > apart}
        meters |= days[flare.pk]
        service = None
        for day, meter in sorted(meters.items()):
            if service and service.meter_id != meter:
                service.last_day = day - timedelta(1)
                service.save()
            if not service or service.last_day:
                is_limited = service or (apart and day not in days[flare.pk])
                first_day = day if is_limited else None
                service = flare.services.create(meter_id=meter, first_day=first_day)


def _last_day_apart(apps: Any, flare: Any) -> date | None:
    """A report from its group's readings that leaves it out shows that it joined later."""
    reports = apps.get_model("events", "Report").objects.filter(
        latest__meter_day__flare__meter_group=flare.meter_group_id, flare_days__claimed=True
    )
    day: date | None = reports.exclude(flares=flare).aggregate(day=Max("day"))["day"]
    return None if flare.retired else day  # A retired flare was left out anyway.


class Migration(migrations.Migration):
    dependencies = [("events", "0003_monitoring_duties_and_seals")]

    operations = [migrations.RunPython(forwards, backwards)]
