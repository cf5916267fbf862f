"""The year's ledger and the quarterly summary. Like the form, they are always in Chinese."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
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
from events.models import ISSUED
from events.rules import printing
from events.rules.deadlines import add_months
from events.rules.hours import Totals, span_minutes
from plants import clock

AMOUNT_HEADS = ["流量 (Nm³)", "SOx (kg)", "NOx (kg)", "VOCs (kg)"]
TOTAL_HEADS = ["13、累計時數", "14、累計日數", "15、全廠日數"]
LEDGER_HEADS = [
    *("日期", "燃燒塔", "報告書編號", "狀態", "使用時段", "12、時數"),
    *(f"{head} ({when})" for when in ("目前", "簽核時") for head in TOTAL_HEADS),
    *AMOUNT_HEADS,
    *("提報日期", "提報文號"),
]
BASIS = "已送簽或已核准的報告書採用簽核時的數值，草稿採用目前的數值。空白表示沒有資料，不是 0。"
SHARED = "共用流量計的燃燒塔合併列為一筆，流量與排放量只計一次。"
QUARTER_NOTES = [
    "本表不是第 6 條申報的官方格式，僅供填報時參考。",
    "只含有報告書或歷史事件的日子；其餘日子的廢氣、母火與吹驅氣體都不在內。",
    BASIS + SHARED,
    "排放速度以目前設定的塔頂面積計算：平均值依使用時間加權，最高值是各筆平均速度中最大者。",
    "淨熱值與組成依流量加權；各成分只平均有檢測該成分的報告書，合計未必是 100%。",
]


def ledger_workbook(year: Year) -> BytesIO:
    workbook, lines = new_workbook(), entries(year)
    title = f"{_premises(year)} {year.number} 年廢氣燃燒塔使用事件清冊"
    widths = [56, 54, 96, 60, 66, 42, *[48] * 6, 72, 52, 52, 56, 56, 80]
    sheet = Listing(workbook, "清冊", title, widths)
    sheet.note(f"{_span(year.first, year.last)}本表不是官方格式。{BASIS}")
    sheet.note("作廢或取消的報告書不列數量，也不計入合計。跨日的歷史事件按時間比例分到各日。")
    with translation.override("zh-hant"):
        sheet.long_table(LEDGER_HEADS, [_ledger_line(year, entry) for entry in lines])

    sheet = Listing(workbook, "合計", title, [130, *[100] * 6])
    sheet.note(_span(year.first, year.last))
    sheet.table(
        ["燃燒塔", *TOTAL_HEADS[:2]],
        [[f.code, printing.rounded_hours(sums.minutes), sums.days] for f, sums in by_flare(year)],
    )
    sheet.line(["全廠 (第 15 欄)", None, year.ledger.year_end().plant_days], bold=True)
    stacks = by_stack(lines).items()
    sheet.table(["燃燒塔", *AMOUNT_HEADS], [[name, *_amounts(tally)] for name, tally in stacks])
    sheet.line(["全廠", *_amounts(Tally(lines))], bold=True)
    sheet.note(SHARED)
    _unreported(sheet, year, year.first, year.last)
    return _saved(workbook)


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
    ]


def quarter_workbook(year: Year, quarter: int) -> BytesIO:
    first = date(year.number, quarter * 3 - 2, 1)
    last = add_months(first, 3) - timedelta(1)
    lines = [entry for entry in entries(year) if first <= entry.day <= last]
    stacks, counted = by_stack(lines), Tally(lines).counted
    workbook = new_workbook()
    title = f"{_premises(year)} {year.number} 年第 {quarter} 季燃燒塔彙總"

    sheet = Listing(workbook, "季彙總", title, [80, 70, 50, 84, *[66] * 6])
    for note in [_span(first, last), *QUARTER_NOTES]:
        sheet.note(note)
    heads = ["平均排放速度 (m/s)", "最高排放速度 (m/s)", "淨熱值 (MJ/Nm³)"]
    sheet.table(
        ["燃燒塔", "日數", "時數", *AMOUNT_HEADS, *heads],
        [_quarter_line(name, tally) for name, tally in stacks.items()],
    )
    days = Tally(lines).days
    sheet.line(["全廠", days, None, *_amounts(Tally(lines)), None, None, None], bold=True)
    named = {code for name in stacks for code in name.split(",")}
    if idle := [flare.code for flare, _ in by_flare(year) if flare.code not in named]:
        sheet.note(f"本季沒有報告書或歷史事件的燃燒塔：{'、'.join(idle)}。")
    _unreported(sheet, year, first, last)

    sheet = Listing(workbook, "廢氣組成", title, [200, *[100] * max(len(stacks), 5)])
    labels = dict.fromkeys(label for entry in counted for label in entry.fractions)
    sheet.note(QUARTER_NOTES[-1])
    sheet.long_table(
        ["成分 (體積 %)", *stacks],
        [[label, *(tally.percent(label) for tally in stacks.values())] for label in labels],
    )

    sheet = Listing(workbook, "涵蓋日期", title, [80, 100, 120, 100, 300])
    sheet.note("彙總只包含下列各筆。缺少的資料不計入該項的合計或平均。")
    sheet.long_table(
        ["日期", "燃燒塔", "來源", AMOUNT_HEADS[0], "缺少的資料"], map(_covered_line, counted)
    )
    return _saved(workbook)


def _quarter_line(name: str, tally: Tally) -> list[Content]:
    means = [tally.mean_velocity_m_s, tally.highest_velocity_m_s, tally.heating_value]
    return [name, tally.days, printing.rounded_hours(tally.minutes), *_amounts(tally), *means]


def _covered_line(entry: Entry) -> list[Content]:
    source = entry.version.report.number if entry.version else "歷史事件"
    return [entry.day, entry.flares, source, entry.flow_nm3, "、".join(_gaps(entry))]


def _gaps(entry: Entry) -> Iterator[str]:
    if entry.version and entry.version.state not in ISSUED:
        yield "尚未核准"
    wanted = {
        "使用時段": entry.periods or None,
        **dict(zip(("流量", "SOx", "NOx", "VOCs"), entry.amounts.values(), strict=True)),
        "塔頂面積": entry.tip_area_m2,
        "淨熱值": entry.heating_value,
        "組成": entry.fractions or None,
    }
    yield from (name for name, value in wanted.items() if value is None)


def _unreported(sheet: Listing, year: Year, first: date, last: date) -> None:
    days = [each for each in year.unreported if first <= each.day <= last]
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


def _amounts(tally: Tally) -> list[Content]:
    return [tally.amount(name) for name in AMOUNTS]


def _premises(year: Year) -> str:
    return f"{year.plant.premises} ({year.plant.control_no})"


def _span(first: date, last: date) -> str:
    today = clock.today()
    unfinished = "，期間尚未結束" if today <= last else ""
    since, until, made_on = map(printing.form_date, (first, last, today))
    return f"期間：{since} 至 {until}。製表日：{made_on}{unfinished}。"


def _saved(workbook: Workbook) -> BytesIO:
    workbook.remove(workbook.worksheets[0])
    output = BytesIO()
    workbook.save(output)
    output.seek(0)
    return output
