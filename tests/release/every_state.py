"""A plant with readings, marks, a shared meter, and reports in every state. It runs in the
process of the installation that is being recorded or checked."""

import json
from datetime import date
from decimal import Decimal
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.management import call_command

from events.drafts.from_readings import draft_day
from events.models import ReadingMark, Version
from events.monitoring.changes import save_mark
from events.signoff import workflow
from plants import clock
from plants.models import AuditEntry, Plant
from tests import factories as make

NUMBER = "P5800002"
METERED = [date(2026, 2, 20), date(2026, 2, 21)]


def store():
    plant = make.make_plant(NUMBER, "測試二廠")
    group = plant.meter_groups.create(consent="範例字第 2 號", consented_on=date(2025, 1, 1))
    for code in ("A003", "A004"):
        plant.flares.create(code=code, meter_group=group)
    roles = ("preparer", "supervisor", "manager", "executive")
    preparer, supervisor, *_ = (make.make_user(f"{role}2", plant, role) for role in roles)
    with clock.set_to(clock.moment(date(2026, 2, 25), 600)):
        corrected, voided, filed, returned, cancelled = (
            make.draft(plant, date(2026, 2, day)) for day in range(1, 6)
        )
        workflow.cancel(preparer, cancelled, comment="重複")
        make.approve(make.void(make.approve(voided)))
        make.approve(make.correct(make.approve(corrected), flow_reading=Decimal(36000)))
        workflow.record_filing(preparer, make.approve(filed), filed_on=clock.today(), number="3")
        workflow.send_back(supervisor, make.submit(returned), comment="請補充原因")
        _import_readings()
        for kind, start, end in [("faulty", 480, 540), ("breakdown", 600, 660)]:
            day = plant.meter_days.filter(day=METERED[1]).order_by("flow_nm3").first()
            save_mark(
                ReadingMark(
                    meter_day=day, kind=kind, start_minute=start, end_minute=end, reason="x"
                )
            )
        (shared,), _ = (draft_day(preparer, plant, day) for day in METERED)
        typed = make.complete_values()
        del typed["periods"], typed["flow_reading"]
        make.sign(make.submit(make.edit(shared, **typed)))


def _import_readings():
    """From 8:00 to 12:00 the shared meter reads 3,000 Nm³/hr, and on the second day A001 2,000."""
    rows = [
        f"{NUMBER},{flare},{day} {hour:02}:00,{rate if 8 <= hour < 12 else 0}"
        for flare, rate, days in [("A003", 3000, METERED), ("A001", 2000, METERED[1:])]
        for day in days
        for hour in range(24)
    ]
    with TemporaryDirectory() as folder:
        file = Path(folder, "readings.csv")
        file.write_text("\n".join(["管制編號,燃燒塔編號,監測時間,流量(Nm3/hr)", *rows]), "utf-8")
        call_command("import_readings", file, stamp="start", stdout=StringIO())


def describe():
    """What this release makes of the plant, as JSON."""
    plant, ledger = Plant.objects.get(control_no=NUMBER), StringIO()
    call_command("ledger", "--plant", NUMBER, "--year", "2026", "--json", stdout=ledger)
    versions = Version.objects.filter(report__plant=plant).order_by("report__serial", "number")
    marks = ReadingMark.objects.filter(meter_day__plant=plant)
    log = AuditEntry.objects.filter(plant=plant).order_by("pk")
    found = {
        "ledger": json.loads(ledger.getvalue()),
        "versions": [_version(each) for each in versions],
        "marks": list(marks.values_list("meter_day__day", "kind", "start_minute", "end_minute")),
        "log": " ".join(each.action for each in log),
    }
    print(json.dumps(found, default=str, indent=1))


def _version(version):
    sheet = make.sheet_of(version)
    return {
        "name": f"{version.report.serial} v{version.number} {','.join(sheet.flares)}",
        "state": version.state,
        "figures": [float(sheet.flow_nm3), round(float(sheet.voc_kg or 0), 2)],
        "totals": [sheet.totals.minutes, sheet.totals.days, sheet.totals.plant_days],
        "signed": [each.sha256 for s in version.snapshots.all() for each in s.signatures.all()],
        "documents": sorted(version.documents.values_list("blob", flat=True)),
    }
