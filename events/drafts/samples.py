"""Keeping a lab's sample, and what it displaces in a draft."""

from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import QuerySet

from events.figures.workings import Workings
from events.models import Blob, LabSample, Version
from events.models.inputs import MONITORED_INPUTS
from events.models.samples import PROPERTY_INPUTS
from plants.models import Plant, User, acting_as


def around(plant: Plant, days: Collection[date]) -> QuerySet[LabSample]:
    near = {day + timedelta(shift) for day in days for shift in (-1, 0, 1)}
    return LabSample.objects.filter(plant=plant, day__in=near)


def keep(user: User, sample: LabSample, content: bytes, version: Version) -> None:
    """`sample` is as it was read. Where the file has no date or time, `version` gives field 11."""
    has_time = sample.sampled_minute is not None
    values = {name: getattr(sample, name) for name in ("name", "composition", *PROPERTY_INPUTS)}
    values["sampled_minute"] = sample.sampled_minute if has_time else version.sampled_minute
    with acting_as(user):
        sample.plant.lab_samples.update_or_create(
            day=sample.day or version.sampled_day or version.report.day,
            blob=Blob.store(content),
            label=sample.label,
            defaults=values,
        )


def monitors_properties(work: Workings) -> dict[str, Decimal]:
    """The inputs that still hold the monitor's mean, which describes another gas than a sample."""
    names = (name for quantity, name in MONITORED_INPUTS.items() if quantity in work.monitored)
    return {name: getattr(work.version, name) for name in names}
