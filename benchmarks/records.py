"""Plants with years of filed reports, loaded in bulk as copies of one that was really approved."""

import random
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from typing import Any

from django.contrib.auth.hashers import make_password
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Max, Model

from events.models import Blob, DutyKind, DutyRecord, FlareDay, Report, Snapshot, Version
from events.models.signing import sha256
from events.rules.hours import Burn, running_totals
from events.signoff import workflow
from plants import clock
from plants.models import LINES, Membership, Plant, User
from tests.factories import PASSWORD, approve, draft, holder, make_plant

TODAY = clock.today()
FIRST_DAY = TODAY - timedelta(6 * 365)
OPEN_FROM = TODAY - timedelta(14)  # Filed reports come before this, and open work after it.
DUTIES = (DutyKind.NOTIFY, DutyKind.SAMPLE, DutyKind.HOTLINE, DutyKind.PUBLISH)


@cache
def _password() -> str:
    return make_password(PASSWORD)


def staffed_plant(number: int) -> Plant:
    """With four flares, and a person for each line of the cover."""
    plant = make_plant(f"Z99{number:05}", f"範例{number}廠")
    plant.plans.update(effective_from=FIRST_DAY)
    for code in ("A003", "A004"):
        plant.flares.create(code=code)
    for role in LINES:
        user = User.objects.create(
            username=f"{role}{number}", name="陳範例", phone="07-000-0001", password=_password()
        )
        Membership.objects.create(plant=plant, user=user, role=role)
    return plant


def first_report(plant: Plant) -> Version:
    version = approve(draft(plant, FIRST_DAY))
    return workflow.record_filing(holder(plant, LINES[0]), version, filed_on=TODAY, number="1")


@transaction.atomic
def add_filed(plant: Plant, count: int, model: Version, *, signed: bool = True) -> list[int]:
    """Bring a plant up to `count` reports, with their duties and past years' improvement plans
    done. Returns the new versions' ids.

    Without `signed` they lack their snapshots and signatures, which saves time and gigabytes.
    """
    flares, had = list(plant.flares.values_list("pk", flat=True)), plant.reports.count()
    days = [FIRST_DAY + timedelta(n) for n in range(1, (OPEN_FROM - FIRST_DAY).days)]
    slots = [(day, flare) for day in days for flare in flares]
    chosen = sorted(random.Random(plant.pk).sample(slots, count - had))
    burns = [Burn(day, (flare,), (tuple(model.periods[0]),)) for day, flare in chosen]
    first = [Burn(FIRST_DAY, (flares[0],), burns[0].periods)] if had else []
    running = {flare: running_totals(first + burns, [flare]) for flare in flares}

    # A report, its version and its snapshot share one id.
    last = max(m.objects.aggregate(n=Max("pk"))["n"] for m in (Report, Version, Snapshot))
    reports, versions, claims, snapshots = [], [], [], []
    for n, (day, flare) in enumerate(chosen, 1):
        pk, totals, serial = last + n, running[flare][day], had + n
        reports.append((pk, plant.pk, serial, str(day), pk, pk))
        claims.append((pk, flare, str(day)))
        figures = totals.minutes, totals.days, totals.plant_days
        versions.append((pk, pk, pk if signed else None, str(day + timedelta(10)), *figures))
        if signed:
            number = f"{plant.control_no}-{serial:04}"
            content = replace(model.snapshot.sheet, number=number, day=day, totals=totals).to_json()
            snapshots.append((pk, pk, content, sha256(content)))
    _copy(model.report, "id plant_id serial day latest_id counted_id", reports)
    _copy(FlareDay(claimed=True), "report_id flare_id day", claims)
    columns = "id report_id snapshot_id filed_on signed_minutes signed_days signed_plant_days"
    _copy(model, columns, versions)
    _copy(model.snapshot, "id version_id content sha256", snapshots)
    for signature in model.snapshot.signatures.all():
        _copy(signature, "snapshot_id sheet_sha256", [(row[0], row[-1]) for row in snapshots])
    _record_duties(plant, {burn.day for burn in first + burns})
    for year in range(FIRST_DAY.year, TODAY.year):
        days = dict.fromkeys(["triggered_on", "filed_on", "approved_on"], date(year, 12, 31))
        plant.improvement_plans.create(year=year, folded_on=date(year, 12, 31), **days)
    with connection.cursor() as cursor:
        for sql in connection.ops.sequence_reset_sql(no_style(), [Report, Version, Snapshot]):
            cursor.execute(sql)
    return [row[0] for row in versions]


@transaction.atomic
def add_documents(version_ids: list[int], model: Version) -> None:
    """Each copy gets a few bytes of its own, or all would share one stored file."""
    for document in model.documents.all():
        content = document.read()
        rows = [(pk, Blob.store(b"%b%d" % (content, pk)).pk) for pk in version_ids]
        _copy(document, "version_id blob_id", rows)


def _record_duties(plant: Plant, days: set[date]) -> None:
    adapt = connection.ops.adapt_datetimefield_value
    done = [(str(day), adapt(clock.moment(day, 490))) for day in sorted(days)]
    rows = [(day, at, kind.value) for day, at in done for kind in DUTIES]
    _copy(DutyRecord(plant=plant, how="電話"), "day done_at kind", rows)


def _copy(model: Model, columns: str, rows: Iterable[tuple[Any, ...]]) -> None:
    """Insert rows like `model` but for these columns. bulk_create would take minutes."""
    own = columns.split()
    shared = {
        field.column: field.get_db_prep_save(getattr(model, field.attname), connection)
        for field in model._meta.concrete_fields
        if field.column not in own and not field.primary_key
    }
    names = [connection.ops.quote_name(name) for name in (*own, *shared)]
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {model._meta.db_table} ({', '.join(names)}) "
            f"VALUES ({', '.join(['%s'] * len(names))})",
            [(*row, *shared.values()) for row in rows],
        )
