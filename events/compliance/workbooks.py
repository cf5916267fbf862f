"""The year's ledger, and what the workbooks share. Like the form, they are always in Chinese."""

from collections.abc import Sequence
from datetime import date
from io import BytesIO

from django.utils import translation
from openpyxl import Workbook

from events.compliance.entries import Entry, entries
from events.compliance.quarters import Tally, by_stack
from events.compliance.summary import AMOUNTS, by_flare
from events.compliance.triggers import Year
from events.documents.cells import Content
from events.documents.listing import Listing
from events.documents.styles import new_workbook
from events.rules import printing
from events.rules.hours import Totals, span_minutes
from plants import clock

AMOUNT_HEADS = ["流量 (Nm³)", "SOx (kg)", "NOx (kg)", "VOCs (kg)"]
TOTAL_HEADS = ["13、累計時數", "14、累計日數", "15、全廠日數"]
LEDGER_HEADS = [
    *("日期", "燃燒塔", "報告書編號", "狀態", "使用時段", "12、時數"),
    *(f"{head} ({when})" for when in ("目前", "簽核時") for head in TOTAL_HEADS),
    *AMOUNT_HEADS,
    *("提報日期", "提報文號", "16、污染源", "18、使用時機", "18、發生原因"),
]
BASIS = "已送簽或已核准的報告書採用簽核時的數值，草稿採用目前的數值。空白表示沒有資料，不是 0。"
SHARED = "共用流量計的燃燒塔合併列為一筆，流量與排放量只計一次。"


def ledger_workbook(year: Year) -> BytesIO:
    workbook, lines = new_workbook(), entries(year)
    title = f"{premises(year)} {year.number} 年廢氣燃燒塔使用事件清冊"
    widths = [56, 54, 96, 60, 66, 42, *[48] * 6, 72, 52, 52, 56, 56, 80, 100, 70, 260]
    sheet = Listing(workbook, "清冊", title, widths)
    sheet.note(f"{span(year.first, year.last)}本表不是官方格式。{BASIS}")
    sheet.note("作廢或取消的報告書不列數量，也不計入合計。跨日的歷史事件按時間比例分到各日。")
    with translation.override("zh-hant"):
        sheet.long_table(LEDGER_HEADS, [_ledger_line(year, entry) for entry in lines])

    sheet = Listing(workbook, "合計", title, [130, *[100] * 6])
    sheet.note(span(year.first, year.last))
    sheet.table(
        ["燃燒塔", *TOTAL_HEADS[:2]],
        [[f.code, printing.rounded_hours(sums.minutes), sums.days] for f, sums in by_flare(year)],
    )
    sheet.line(["全廠 (第 15 欄)", None, year.ledger.year_end().plant_days], bold=True)
    stacks = by_stack(lines).items()
    sheet.table(["燃燒塔", *AMOUNT_HEADS], [[name, *amounts(tally)] for name, tally in stacks])
    sheet.line(["全廠", *amounts(Tally(lines))], bold=True)
    sheet.note(SHARED)
    _unreported(sheet, year)
    return saved(workbook)


def _ledger_line(year: Year, entry: Entry) -> list[Content]:
    version = entry.version
    now = signed = None
    if version:
        report, state = version.report, version.get_state_display()
        names = [f"{report.number} v{version.number}", state]
        if report.latest_id != version.pk:
            names[1] += " (另有版本處理中)"
        now = (
            year.ledger.counted_totals(report.serial)
            if report.serial in year.ledger.reports
            else None
        )
        signed = version.snapshot.sheet.totals if version.snapshot else None
    else:
        names = ["", "歷史事件" if entry.counts else "歷史事件 (數量以當日報告書為準)"]
    return [
        entry.day,
        entry.flares,
        *names,
        printing.periods(version.periods if version else entry.periods),
        printing.rounded_hours(span_minutes(entry.periods)) if entry.periods else None,
        *_totals(now),
        *_totals(signed),
        # Blank where it does not count, so that a sum down the column is right.
        *(amount if entry.counts else None for amount in entry.amounts.values()),
        *((version.filed_on, version.filing_number) if version else (None, None)),
        *((version.source_name, version.get_use_display(), version.cause) if version else [""] * 3),
    ]


def _unreported(sheet: Listing, year: Year) -> None:
    days = year.unreported
    sheet.note("")
    sheet.note(f"流量計顯示超過門檻但沒有報告書的日子有 {len(days)} 日，未計入上表。")
    if days:
        sheet.table(["日期", "實測流量 (Nm³)"], [[each.day, each.flow_nm3] for each in days])


def _totals(totals: Totals | None) -> Sequence[Content]:
    return (
        [printing.rounded_hours(totals.minutes), totals.days, totals.plant_days]
        if totals
        else [None] * 3
    )


def amounts(tally: Tally) -> list[Content]:
    return [tally.amount(name) for name in AMOUNTS]


def premises(year: Year) -> str:
    return f"{year.plant.premises} ({year.plant.control_no})"


def span(first: date, last: date) -> str:
    today = clock.today()
    unfinished = "，期間尚未結束" if today <= last else ""
    since, until, made_on = map(printing.form_date, (first, last, today))
    return f"期間：{since} 至 {until}。製表日：{made_on}{unfinished}。"


def saved(workbook: Workbook) -> BytesIO:
    workbook.remove(workbook.worksheets[0])
    output = BytesIO()
    workbook.save(output)
    output.seek(0)
    return output
