"""Sheets built by hand, and ways to read back what was made from them."""

import subprocess
from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal

from events.documents.snapshot import Attachment, PlanLine, Row, Sheet, SignedLine, Step
from events.documents.wording import Text
from events.rules.hours import Totals

HASH = "0123456789abcdef" * 4
APPROVED = {"sheet_sha256": HASH, "approved_on": date(2026, 3, 4)}
LINES = [
    SignedLine(
        role=role,
        name=name,
        signed_at=datetime(2026, 3, 3, 16 + hour, 5, tzinfo=UTC),
        as_deputy=role == "manager",
    )
    for hour, (role, name) in enumerate(
        {
            "preparer": "王堃峯",
            "supervisor": "林𠮷祥",
            "manager": "陳範例",
            "executive": "張示範",
        }.items()
    )
]

# As on the environment ministry's blank form.
FORM_LABELS = """\
一、廢氣燃燒塔使用事件基本資料|1、公私場所名稱|2、管制編號|3、負責人姓名|4、負責人電話
5、填表人姓名|6、填表人電話|7、燃燒塔編號|8、日期|9、發生時間(起)|10、發生時間(迄)
11、採樣時間|12、合計發生時數|13、年累計時數|14、年累計日數|15、全廠燃燒塔使用日數
二、符合廢氣燃燒塔使用計畫書之說明|16、使用事件之污染源|17、符合使用計畫書項次|18、說明:
三、成分及濃度分析結果|進廢氣成分|單位|濃度|四、進廢氣排放量 (kg/日)
19、合計VOCs進廢氣排放量(kg/日)|20、總淨熱值|MJ/Nm3|21、廢氣流量|Nm3/日|22、廢氣分子量
五、空氣污染物排放量|污染物|排放量(kg/日)|23、SOx|24、NOx|25、VOCs
六、採取減量措施|26、符合使用計畫書登載之廢氣減量措施項次
27、未符合使用計畫書登載廢氣減量措施之改善說明:|七、其它規定項目|28、說明:\
""".replace("\n", "|").split("|")

# Label, unit, concentration, and kg a day at 48,000 Nm³.
ANALYSIS = [
    ("Hydrogen (H2)", "%", "18", "777.5537"),
    ("Oxygen (O2)", "%", "0.2", "137.1377"),
    ("Nitrogen (N2)", "%", "22", "13206.317"),
    ("Carbon Dioxide", "%", "0.8", "754.4486"),
    ("Methane (C1)", "%", "25", "8594.175"),
    ("Ethane (C2)", "%", "6", "3866.019"),
    ("Ethylene(C2=)", "%", "14", "8416.2"),
    ("Propane (C3)", "%", "2.50", "2362.265"),
    ("Propylene (C3=)", "%", "7", "6311.96"),
    ("C4's", "%", "3", "3736.427"),
    ("C5's", "%", "1", "1546.046"),
    ("C6+", "%", "0.485", "895.607"),
    ("H2S", "ppm", "150", "10.9546"),
]


def row(label, unit="%", concentration="1", kg="1"):
    kg = kg and Decimal(kg)
    return Row(species=label, label=label, unit=unit, concentration=concentration, kg=kg)


def example(**changes):
    sheet = Sheet(
        number="P5800001-2026-0007",
        version=1,
        reason="",
        voids=False,
        company="範例石化股份有限公司",
        plant="海風廠",
        site_name="範例石化股份有限公司海風廠",
        control_no="P5800001",
        responsible_name="張示範",
        responsible_phone="05-0000000",
        filler_name="王堃峯",
        filler_phone="05-0000000#123",
        flares=["A001"],
        consent="",
        day=date(2026, 2, 10),
        periods=[(0, 1440)],
        sampled_minute=20,
        continuous_monitor=False,
        totals=Totals(minutes=1635, days=2, plant_days=3),
        unapproved={},
        source_name="裂解氣壓縮機 K-201",
        source_location="輕油裂解區",
        plan="115 年版",
        usage_items=[PlanLine(number="2", text="壓縮機跳車之緊急排放")],
        outside_plan=False,
        use="緊急狀況",
        cause="外部電力壓降，裂解氣壓縮機連鎖跳車，系統內氣體排至燃燒塔處理。",
        routine_source="",
        rows=[row(*line) for line in ANALYSIS],
        voc_inlet_kg=Decimal("27134.705"),
        net_heating_value=Decimal("37.2081"),
        flow_nm3=Decimal(48000),
        molar_mass=Decimal("23.6224"),
        sox_kg=Decimal("20.57112"),
        nox_kg=Decimal("21.744"),
        voc_kg=Decimal("542.6941"),
        voc_method="",
        flow_note="",
        steam_kg=None,
        conditions=[],
        routine_controlled=False,
        meter="volume",
        flow_reading=None,
        meter_molar_mass=None,
        measured_heating_value=None,
        measured_molar_mass=None,
        follows_measures=True,
        reduction_items=[PlanLine(number="1", text="降低進料量並啟動廢氣回收壓縮機")],
        unplanned_measure="",
        improvement="",
        remarks="",
        prevention="增設壓降保護裝置。",
        total_sulfur_ppm=None,
        evidence=[Attachment(name="跳車紀錄.pdf", size=1234567, sha256="ab" * 32)],
        trail=[
            Step(
                field="24",
                title=Text("NOx 排放量", "NOx emitted"),
                formula=Text("流量 ÷ 1000 × 0.453", "Flow ÷ 1000 × 0.453"),
                numbers="48,000 ÷ 1000 × 0.453",
                value=Decimal("21.744"),
                unit="kg",
                source=Text("填表說明第 24 項", "The form's note 24"),
            )
        ],
        warnings=[],
    )
    return replace(sheet, **changes)


def empty_draft():
    figures = "voc_inlet_kg net_heating_value flow_nm3 molar_mass sox_kg nox_kg voc_kg"
    return example(
        **dict.fromkeys([*figures.split(), "sampled_minute", "follows_measures"]),
        **dict.fromkeys(["source_name", "source_location", "use", "cause", "prevention"], ""),
        **{name: [] for name in ("periods", "usage_items", "reduction_items", "evidence", "trail")},
        rows=[row(label, unit, "", None) for label, unit, *_ in ANALYSIS],
    )


def sentences(tag, count):
    """Prose in which every sentence is different, so that a lost one is noticed."""
    return "".join(f"{tag}第{n}句，壓縮機跳車後依程序洩壓（說明）。" for n in range(count))


def longest():
    return example(
        version=2,
        reason=sentences("更正", 10),
        site_name="範例石化股份有限公司" * 6,
        flares=[f"A{n:03}" for n in range(1, 14)],
        consent="府環空字第1150000000號",
        periods=[(60, 180), (600, 675)],
        cause=sentences("原因", 150) + "\n" + "W" * 400 + "\n" + sentences("後續", 150),
        improvement=sentences("改善", 60),
        remarks=sentences("備註", 60),
        rows=[row(f"Species {n:03}", "ppm", f"{n}.5", f"{n}000.25") for n in range(1, 101)],
    )


def pdf_pages(pdf):
    """The text of each page, in the order drawn and without white space."""
    text = subprocess.run(
        ["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout.decode()
    return [squeezed(page) for page in text.split("\f")[:-1]]


def squeezed(text):
    return "".join(text.split())
