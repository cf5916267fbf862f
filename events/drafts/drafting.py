"""Start drafts and change them."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Max

from events.figures import checks
from events.figures.workings import Workings
from events.models import Blob, Evidence, FlareDay, Report, Version
from events.models.inputs import MONITORED_INPUTS
from events.monitoring.stacks import Stack
from events.signoff.moves import Refused, making
from plants.access import Standing
from plants.models import AuditEntry, Plant, User, acting_as, record

# What belongs to one day's event, and so is never copied to another report.
OF_THE_DAY = (
    *("filler_name", "filler_phone", "periods", "sampled_minute", "flow_reading", "flow_note"),
    *("sampled_day", "steam_kg", "analysis_note"),
    *("other_voc_kg", "other_voc_reason"),
    *("measured_heating_value", "measured_molar_mass", "total_sulfur_ppm"),
)
# What the instruments fill in.
FOLLOWED = (
    *("periods", "continuous_monitor", "composition", "meter", "flow_reading", "steam_kg"),
    *MONITORED_INPUTS.values(),
)


class Overtaken(Exception):
    """Someone else saved the draft after this person opened it."""


def reusable_values(version: Version) -> dict[str, Any]:
    return {name: value for name, value in version.typed_values().items() if name not in OF_THE_DAY}


def phone_of(user: User) -> str:
    """Their account's number or, if it has none, the one that they last gave on a report."""
    own = Version.objects.filter(authors=user, filler_name=user.name).exclude(filler_phone="")
    return user.phone or own.order_by("pk").values_list("filler_phone", flat=True).last() or ""


def start(
    user: User,
    stack: Stack,
    day: date,
    values: dict[str, Any],
    *,
    copy_of: Version | None = None,
) -> Version:
    """Open a report with its first draft. `values` are fields of Inputs."""
    plant = stack.flares[0].plant
    if not Standing(user, plant).prepares:
        raise Refused("Your role at this plant does not allow this.")
    values = {"filler_name": user.name, "filler_phone": phone_of(user)} | values
    if copy_of:
        values = reusable_values(copy_of) | values
    with acting_as(user):
        version = open_report(plant, stack, day, Version(copied_from=copy_of, **values))
        version.authors.add(user)
    return version


@transaction.atomic
def open_report(plant: Plant, stack: Stack, day: date, version: Version) -> Version:
    """Store `version` as a new report's draft. The caller has checked the right to do so."""
    plant.lock()
    serial = (plant.reports.aggregate(last=Max("serial"))["last"] or 0) + 1
    report = Report.objects.create(plant=plant, serial=serial, day=day, meter_group=stack.group)
    version.report = report
    _store(Workings(version, stack=stack))
    _claim(report, stack)
    report.latest = report.counted = version
    report.save()
    record(
        version, AuditEntry.Action.CHANGE, changes={"day": [None, day], "stack": [None, str(stack)]}
    )
    return version


def save(
    user: User,
    version: Version,
    values: dict[str, Any],
    *,
    revision: int,
    day: date | None = None,
    stack: Stack | None = None,
) -> Version:
    """Change a draft, unless it has moved on from `revision`. A correction keeps day and flare."""
    with making("edit", user, version) as version:
        report, before = version.report, Workings(version)
        if version.follows_readings:
            values = _take_over(user, version, values)
        is_changed = any(getattr(version, name) != value for name, value in values.items())
        for name, value in values.items():
            setattr(version, name, value)
        work = Workings(version, day=day, stack=stack) if version.number == 1 else Workings(version)
        moved: dict[str, list[object]] = {
            name: [str(old), str(new)]
            for name, old, new in (
                ("day", before.day, work.day),
                ("stack", before.stack, work.stack),
            )
            if old != new
        }
        if not (moved or is_changed):
            return version
        if version.revision != revision:
            raise Overtaken
        version.revision += 1
        if moved:
            # Its flow is now a typed one, to be checked against the new day's or flare's meter.
            version.extract_json = ""
        version.readings_have_changed &= bool(version.extract_json)
        _store(work)
        version.authors.add(user)
        if moved:
            report.day, report.meter_group = work.day, work.stack.group
            report.save()
            report.flare_days.all().delete()
            _claim(report, work.stack)
            record(version, AuditEntry.Action.CHANGE, changes=moved)
        return version


def _take_over(user: User, version: Version, values: dict[str, Any]) -> dict[str, Any]:
    """Log, once, what the instruments have put in the draft. Gives the values to save."""
    filled = {name: getattr(version, name) for name in FOLLOWED}
    with acting_as(None):
        changes: dict[str, list[object]] = {n: [None, v] for n, v in filled.items() if v}
        record(version, AuditEntry.Action.CHANGE, changes=changes)
    filler = {"filler_name": user.name, "filler_phone": phone_of(user)}
    return values | {n: values.get(n) or v for n, v in filler.items()} | {"follows_readings": False}


def _store(work: Workings) -> None:
    for error in checks.impossibilities(work):
        raise Refused.because(error.message)
    for name in Version.FIGURES:
        setattr(work.version, name, getattr(work, name))
    work.version.save()


def _claim(report: Report, stack: Stack) -> None:
    FlareDay.objects.bulk_create(
        FlareDay(report=report, flare=flare, day=report.day) for flare in stack.flares
    )


def attach(user: User, version: Version, files: Iterable[tuple[str, bytes]]) -> None:
    """Add evidence. A file that is already there under the same name is not added again."""
    with making("edit", user, version) as version:
        for name, content in files:
            blob = Blob.store(content)
            if not version.evidence.filter(name=name, blob=blob).exists():
                Evidence(version=version, name=name, blob=blob, size=len(content)).save()
        version.authors.add(user)


def note_lab_result(user: User, version: Version, note: str) -> None:
    """Log where an analysis came from, even if the file is not kept as evidence."""
    with acting_as(user):
        record(version, AuditEntry.Action.IMPORT, note=note)


def detach(user: User, version: Version, evidence_id: int) -> None:
    with making("edit", user, version) as version:
        for file in version.evidence.filter(pk=evidence_id):
            file.delete()
        version.authors.add(user)
