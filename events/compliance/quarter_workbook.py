"""The quarterly summary, to help with the Art. 6 return. Like the form, it is always in Chinese."""

from decimal import Decimal
from io import BytesIO

from django.utils import translation
from openpyxl import Workbook

from events.compliance import quarter_gaps
from events.compliance.quarters import Quarter, Tally, by_stack
from events.compliance.triggers import Year
from events.compliance.workbooks import AMOUNT_HEADS, BASIS, SHARED, amounts, premises, saved, span
from events.documents.cells import Content
from events.documents.listing import Listing
from events.documents.styles import new_workbook
from events.models import Quantity, catalogue
from events.models.meters import OF_THE_FLARE, quantity_label
from events.monitoring.instruments import Instrument
from events.rules import printing, regulation
from events.rules.species import Catalogue
from plants.models import Plant

WEIGHTED = "淨熱值與組成依流量加權；各成分只平均有分析該成分的流量，合計未必是 100%。"
NOTES = [
    "本表不是第 6 條申報的官方格式，僅供填報時參考。",
    "有監測數據的日子涵蓋所有燃燒，不論是否為使用事件；其餘日子只含報告書與歷史事件。"
    "每日採用的來源見「涵蓋日期」。",
    "有報告書的日子，排放量採報告書的數值；其餘依監測數據與當日的控制效率、係數計算。"
    "當日未分析的流量不超過四分之一時，以當日平均計算。",
    BASIS + SHARED,
    "日數與時數是高於背景流量的時間。排放速度以當日的塔頂面積計算："
    "平均值依使用時間加權，最高值是各日平均速度中最大者。",
    WEIGHTED,
]
VALID_HOURS = (
    "有效監測時數百分率 = (總時數 − 無效 − 缺漏) ÷ (總時數 − 汰換時間)，依 2013 年條文第 2 條。"
    "本系統沒有汰換時間的紀錄，以 0 計。替代值與標記為故障的流量計為無效。"
)
UNITS: dict[str, str] = {
    Quantity.STEAM: "kg/hr",
    Quantity.PILOT_GAS: "Nm³/hr",
    Quantity.PILOT_TEMPERATURE: "°C",
    Quantity.SEAL_PRESSURE: "mmH₂O",
}


def quarter_workbook(year: Year, number: int) -> BytesIO:
    workbook = new_workbook()
    title = f"{premises(year)} {year.number} 年第 {number} 季燃燒塔彙總"
    with translation.override("zh-hant"):
        quarter = Quarter(year, number)
        for add_sheet in (_summary, _lacking, _composition, _instruments, _coverage):
            add_sheet(workbook, title, quarter)
    return saved(workbook)


def _summary(workbook: Workbook, title: str, quarter: Quarter) -> None:
    sheet = Listing(workbook, "季彙總", title, [80, 60, 56, 84, *[66] * 6])
    for note in [span(quarter.first, quarter.last), *NOTES]:
        sheet.note(note)
    heads = ["平均排放速度 (m/s)", "最高排放速度 (m/s)", "淨熱值 (MJ/Nm³)"]
    stacks, whole = by_stack(quarter.entries), Tally(quarter.entries)
    sheet.table(
        ["燃燒塔", "日數", "時數", *AMOUNT_HEADS, *heads],
        [_line(name, tally) for name, tally in stacks.items()],
    )
    sheet.line(["全廠", whole.days, None, *amounts(whole), None, None, None], bold=True)
    if count := len(list(quarter_gaps.lacking(quarter))):
        sheet.note(f"有 {count} 項資料不全，上表可能偏低，請見「缺少的資料」。")
    for name, tally in stacks.items():
        read = {each.day for each in tally.counted if each.is_read}
        rest = {each.day for each in tally.counted} - read
        sheet.note(f"{name} 的來源：監測數據 {len(read)} 日，報告書或歷史事件 {len(rest)} 日。")
    if exempt := [flare.code for flare in quarter.exempt]:
        sheet.note(f"依第 3 條不適用的期間不列入：{'、'.join(exempt)}。")
    if quarter.year.plant.kind == Plant.Kind.REFINERY:
        rows = [[f"{each.month.month} 月", each.crude_barrels] for each in quarter.months]
        sheet.table(["月份", "原油煉製量 (桶)"], rows)
    if typed := [m for m in quarter.months if m.voc_kg is not None or m.so2_kg is not None]:
        sheet.note("")
        sheet.note("下列「使用事件以外的排放」是全廠的填報值，未計入上表，也不可與監測數據相加。")
        rows = [[f"{each.month.month} 月", each.voc_kg, each.so2_kg] for each in typed]
        sheet.table(["月份", "VOCs (kg)", "SO₂ (kg)"], rows)


def _line(name: str, tally: Tally) -> list[Content]:
    means = [tally.mean_velocity_m_s, tally.highest_velocity_m_s, tally.heating_value]
    return [name, tally.days, printing.rounded_hours(tally.minutes), *amounts(tally), *means]


def _lacking(workbook: Workbook, title: str, quarter: Quarter) -> None:
    sheet = Listing(workbook, "缺少的資料", title, [100, 280, 320])
    if rows := sorted(quarter_gaps.lacking(quarter), key=lambda row: row[0]):
        sheet.note("缺少的資料不計入該項的合計或平均，也不當作 0。")
        sheet.long_table(["燃燒塔", "缺少或有疑問的資料", "日期"], rows)
    else:
        sheet.note("沒有發現缺少的資料。")


def _composition(workbook: Workbook, title: str, quarter: Quarter) -> None:
    stacks = by_stack(quarter.entries)
    sheet = Listing(workbook, "廢氣組成", title, [200, *[100] * max(len(stacks), 5)])
    labels = dict.fromkeys(label for entry in quarter.counted for label in entry.fractions)
    sheet.note(WEIGHTED)
    sheet.long_table(
        ["成分 (體積 %)", *stacks],
        [[label, *(tally.percent(label) for tally in stacks.values())] for label in labels],
    )


def _instruments(workbook: Workbook, title: str, quarter: Quarter) -> None:
    if not quarter.instruments:
        return
    known, widths = catalogue(quarter.year.plant), [90, 150, *[76] * 6]
    until = f"計算至 {printing.form_date(quarter.days[-1])}。"
    if own := [each for each in quarter.instruments if each.channel.quantity in OF_THE_FLARE]:
        sheet = Listing(workbook, "母火、水封與蒸氣", title, widths)
        sheet.note(f"{until}只含有可用讀值的時間，平均值依時間加權。")
        heads = ["單位", "平均", "最低", "最高", "總量 (Nm³ 或 kg)", "有讀值的時數"]
        sheet.long_table(["燃燒塔", "監測項目", *heads], [_read(each, known) for each in own])
    sheet = Listing(workbook, "有效監測時數", title, widths)
    sheet.note(until + VALID_HOURS)
    limit = f"母火須大於 {regulation.PILOT_VALID_PERCENT}%"
    sheet.long_table(
        ["燃燒塔", "監測項目", "總時數", "有效", "無效", "缺漏", "有效百分率 (%)", limit],
        [_validity(each, known) for each in quarter.instruments],
    )


def _names(each: Instrument, known: Catalogue) -> list[Content]:
    channel = each.channel
    return [
        str(channel.meter),
        f"{quantity_label(channel.quantity, known)} {channel.sensor}".strip(),
    ]


def _read(each: Instrument, known: Catalogue) -> list[Content]:
    unit = UNITS[each.channel.quantity]
    figures = [each.mean, each.lowest, each.highest, each.amount if "/hr" in unit else None]
    return [*_names(each, known), unit, *figures, _hours(each.read)]


def _validity(each: Instrument, known: Catalogue) -> list[Content]:
    hours = map(_hours, (each.whole, each.valid, each.invalid, each.missing))
    verdict = {None: None, True: "符合", False: "不符合"}[each.passes]
    return [*_names(each, known), *hours, each.valid_percent, verdict]


def _hours(seconds: int) -> Decimal:
    return Decimal(seconds) / 3600


def _coverage(workbook: Workbook, title: str, quarter: Quarter) -> None:
    sheet = Listing(workbook, "涵蓋日期", title, [80, 90, 170, 90, 270])
    sheet.note("彙總只包含下列各筆。缺少的資料不計入該項的合計或平均。")
    sheet.long_table(
        ["日期", "燃燒塔", "來源", AMOUNT_HEADS[0], "缺少的資料"],
        (
            [e.day, e.flares, e.source, e.flow_nm3, "、".join(quarter_gaps.of_entry(e))]
            for e in quarter.counted
        ),
    )
