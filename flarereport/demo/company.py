"""The demo's plants, people and plan books."""

from datetime import date, timedelta
from decimal import Decimal

from django.contrib.auth.hashers import make_password

from flarereport.accounts.demo_accounts import ACCOUNTS, BUSY, CALM, PASSWORD
from plants.models import (
    Flare,
    Membership,
    MeterGroup,
    Plan,
    Plant,
    ReductionItem,
    Role,
    UsageItem,
    Use,
    User,
)

_UNLISTED = [
    ("supervisor2", "蔡演示", CALM, Role.SUPERVISOR),
    ("manager2", "許試用", CALM, Role.MANAGER),
    ("executive2", "鄭假名", CALM, Role.EXECUTIVE),
]


def create(today: date) -> tuple[Plant, Plant]:
    busy = _plant(BUSY, "海風輕油裂解廠", Plant.Kind.CRACKER, "07-000-0100")
    group = MeterGroup.objects.create(
        plant=busy,
        consent="範例環空字第 0000001 號",
        consented_on=today - timedelta(900),
        tip_area_m2=Decimal("0.62"),
    )
    _flare(busy, "A001", "裂解區高架燃燒塔", Flare.Assist.STEAM, "1.2")
    _flare(busy, "A002", "芳香烴區高架燃燒塔", Flare.Assist.STEAM, "0.9")
    _flare(busy, "A003", "地面燃燒塔第一段", Flare.Assist.NONE, "0.6", group)
    _flare(busy, "A004", "地面燃燒塔第二段", Flare.Assist.NONE, "0.65", group)
    _plan(busy, today - timedelta(900), "範例環空字第 0000002 號", items=4)
    _plan(busy, today - timedelta(200), "範例環空字第 0000107 號", items=5)

    calm = _plant(CALM, "山嵐聚丙烯廠", Plant.Kind.OTHER, "05-000-0200")
    _flare(calm, "A001", "製程區高架燃燒塔", Flare.Assist.AIR, "0.6")
    _plan(calm, today - timedelta(700), "範例環空字第 0000055 號", items=4)

    password = make_password(PASSWORD)
    plants = {BUSY: busy, CALM: calm}
    people = [*(account[:4] for account in ACCOUNTS), *_UNLISTED]
    for extension, (username, name, plant, role) in enumerate(people, 101):
        user = User.objects.create(
            username=username,
            name=name,
            password=password,
            phone=f"07-000-0{extension}",
            is_superuser=not role,
            is_staff=not role,
        )
        if role:
            Membership.objects.create(plant=plants[plant], user=user, role=role)
    return busy, calm


def _plant(control_no: str, name: str, kind: str, phone: str) -> Plant:
    return Plant.objects.create(
        control_no=control_no,
        company="範例石化股份有限公司",
        name=name,
        kind=kind,
        responsible_name="王範例",
        responsible_phone=phone,
        authority_phone="07-000-0901",
        hotline_phone="07-000-0902",
    )


def _flare(
    plant: Plant, code: str, name: str, assist: str, tip_m: str, group: MeterGroup | None = None
) -> None:
    plant.flares.create(
        code=code, name=name, assist=assist, tip_diameter_m=Decimal(tip_m), meter_group=group
    )


def _plan(plant: Plant, effective_from: date, reference: str, *, items: int) -> None:
    plan = Plan.objects.create(plant=plant, effective_from=effective_from, reference=reference)
    usage = [
        (Use.EMERGENCY, 60_000, 12, "停電、壓縮機跳車等突發事故之洩壓"),
        (Use.STARTUP, 20_000, 48, "開車期間不合格氣體排放"),
        (Use.SHUTDOWN, 20_000, 24, "停車期間系統降壓與吹驅"),
        (Use.TURNAROUND, 8_000, 72, "歲修期間設備排空"),
        (Use.FUEL_GAS_PRESSURE, 15_000, 6, "燃料氣系統壓力暫時過高"),
    ]
    for number, (use, flow, hours, description) in enumerate(usage[:items], 1):
        UsageItem.objects.create(
            plan=plan,
            number=str(number),
            use=use,
            flow_nm3_per_hour=flow,
            mode=UsageItem.Mode.BATCH,
            batch_hours=hours,
            composition="氫氣、甲烷、乙烯、丙烯、氮氣",
            heating_value="15～45 MJ/Nm³",
            description=description,
        )
    measures = [
        ("啟動廢氣回收壓縮機，回收至燃料氣系統", 60, True),
        ("降低進料量，分段開停車", 90, True),
        ("增設第二部廢氣回收壓縮機", 170, plant.control_no == CALM),
    ]
    for number, (text, days, is_done) in enumerate(measures, 1):
        due = effective_from + timedelta(days)
        ReductionItem.objects.create(
            plan=plan,
            number=str(number),
            text=text,
            due_on=due,
            completed_on=due if is_done else None,
        )
