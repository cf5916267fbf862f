"""Reports that reach each state through the real workflow."""

from datetime import date, timedelta
from decimal import Decimal

from events.drafts import drafting
from events.figures import sheets
from events.figures.workings import Workings
from events.models import PastEvent, Version
from events.monitoring.stacks import Stack
from events.rules.species import FORM_ROWS
from events.signoff import workflow
from plants.clock import moment
from plants.models import Flare, Membership, Plan, Plant, ReductionItem, Role, UsageItem, Use, User

PASSWORD = "a password for tests"
DAY = date(2026, 3, 4)
# The worked example of docs/calculations.md, in the order of the form's rows.
EXAMPLE = ["18", "0.2", "22", "0.8", "25", "6", "14", "2.5", "7", "3", "1", "0.485", "150"]


def make_plant(control_no, name, **fields):
    plant = Plant.objects.create(
        control_no=control_no,
        company="測試石化股份有限公司",
        name=name,
        responsible_name="王負責",
        responsible_phone="07-000-0000",
        **fields,
    )
    for code in ("A001", "A002"):
        Flare.objects.create(plant=plant, code=code)
    plan = Plan.objects.create(plant=plant, effective_from=date(2020, 1, 1))
    UsageItem.objects.create(plan=plan, number="1", use=Use.STARTUP, description="裂解爐開車")
    UsageItem.objects.create(plan=plan, number="2", use=Use.EMERGENCY, description="壓縮機跳車")
    ReductionItem.objects.create(plan=plan, number="1", text="啟動回收壓縮機")
    return plant


def make_user(username, plant=None, *roles, name=None, **fields):
    user = User.objects.create_user(
        username,
        f"{username}@example.test",
        PASSWORD,
        name=name or username.title(),
        phone="07-000-0001",
        **fields,
    )
    for role in roles:
        Membership.objects.create(plant=plant, user=user, role=role)
    return user


def holder(plant, role):
    """The first person who was given this role."""
    return plant.memberships.filter(role=role).earliest("pk").user


def analysis(**changes):
    rows = {key: [unit, text] for (key, unit), text in zip(FORM_ROWS, EXAMPLE, strict=True)}
    for key, text in changes.items():
        rows.setdefault(key.replace("_", "-"), ["ppm", ""])[1] = text
    return [{"species": key, "unit": unit, "text": text} for key, (unit, text) in rows.items()]


def complete_values():
    return {
        "periods": [[480, 600]],
        "continuous_monitor": True,
        "source_name": "裂解爐 F-101",
        "source_location": "裂解區",
        "usage_items": ["1"],
        "use": Use.STARTUP,
        "cause": "歲修後開車",
        "composition": analysis(),
        "flow_reading": Decimal(48000),
        "follows_measures": True,
        "reduction_items": ["1"],
        "prevention": "調整開車程序",
    }


def fresh(version):
    return Version.objects.get(pk=version.pk)


def draft(plant, day=DAY, flare="A001", *, by=None, **values):
    """A draft that is ready to submit. `flare` is an id, or a MeterGroup."""
    if isinstance(flare, str):
        stack = Stack((plant.flares.get(code=flare),))
    else:
        stack = Stack(tuple(flare.flares.all()), flare)
    user = by or holder(plant, Role.PREPARER)
    return fresh(drafting.start(user, stack, day, complete_values() | values))


def edit(version, *, by=None, **values):
    version = fresh(version)
    user = by or holder(version.report.plant, Role.PREPARER)
    return fresh(drafting.save(user, version, values, revision=version.revision))


def sheet_of(version):
    return sheets.current(Workings(fresh(version)))[0]


def shown(version):
    return workflow.token(fresh(version), sheet_of(version))


def submit(version, by=None):
    user = by or holder(version.report.plant, Role.PREPARER)
    return workflow.submit(user, version, shown=shown(version))


def sign(version, by=None):
    version = fresh(version)
    user = by or holder(version.report.plant, version.waiting_for)
    return workflow.sign(user, version, shown=shown(version))


def approve(version):
    """Submit it if need be, and sign every remaining line."""
    version = fresh(version)
    if not version.snapshot:
        version = submit(version)
    while version.waiting_for:
        version = sign(version)
    return fresh(version)


def past_days(plant, first, count, **amounts):
    """An hour's past event on each of `count` days in a row."""
    flare = plant.flares.first()
    for day in (first + timedelta(n) for n in range(count)):
        PastEvent.objects.create(
            flare=flare, start=moment(day, 60), end=moment(day, 120), **amounts
        )


def correct(version, **values):
    user = holder(version.report.plant, Role.PREPARER)
    return edit(workflow.correct(user, version, comment="流量誤植"), **values)


def void(version):
    return workflow.void(holder(version.report.plant, Role.PREPARER), version, comment="重複申報")
