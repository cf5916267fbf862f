"""The workbook's second sheet: how each figure came about, and the inputs, all unrounded."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.worksheet import Worksheet

from events.documents import layout, paging, prose, styles
from events.documents.cells import Content, write_cell
from events.documents.snapshot import Sheet

STEPS = ("項次", "項目", "公式", "代入數值", "結果（未進位）", "單位", "依據")
INPUTS = ("項次", "輸入資料", "內容")
PERIODS = ("時段", "起", "迄")
SOURCES = ("依據", "出處")
METERS = {
    "volume": "體積流量計(Nm³)",
    "mass": "質量流量計(kg)",
    "volume-as-mass": "以質量顯示之體積流量計(kg)",
}
EVIDENCE = ("佐證資料", "檔名", "SHA-256", "大小（位元組）")
CONTINUED = "（續）"

_WIDTHS = (48, 116, 166, 222, 96, 50, 30)


def write_trail(worksheet: Worksheet, sheet: Sheet) -> None:
    write_cell(worksheet, 1, 1, f"計算過程　{layout.identity(sheet)}").font = styles.TITLE
    styles.set_height(worksheet, 1, 24)
    sources = list(dict.fromkeys(step.source.zh for step in sheet.trail if step.source.zh))
    tables: dict[Sequence[str], Iterable[Sequence[Content]]] = {
        STEPS: _steps(sheet, sources),
        SOURCES: ((f"[{n}]", source) for n, source in enumerate(sources, 1)),
        PERIODS: _periods(sheet),
        INPUTS: _inputs(sheet),
        EVIDENCE: (
            (n, file.name, file.sha256, file.size) for n, file in enumerate(sheet.evidence, 1)
        ),
    }
    row = 2
    for titles, lines in tables.items():
        if body := list(lines):
            for line in (titles, *body):
                row = _write_line(
                    worksheet, row, line, is_title=line is titles, wide=titles in (SOURCES, INPUTS)
                )
            row += 1
    styles.set_up_page(worksheet, _WIDTHS, one_page=False)


def _write_line(
    worksheet: Worksheet, row: int, line: Sequence[Content], *, is_title: bool, wide: bool
) -> int:
    """`wide` lets the last cell run to the edge of the page. Return the first row below."""
    last = len(line) - 1
    widths = [*_WIDTHS[:last], sum(_WIDTHS[last:]) if wide else _WIDTHS[last]]
    font = styles.BOLD if is_title else styles.BODY
    columns: list[Sequence[tuple[str, ...] | Content]] = [
        styles.in_rows(content, width) if isinstance(content, str) else (content,)
        for content, width in zip(line, widths, strict=True)
    ]
    for index, parts in enumerate(zip_longest(*columns)):
        for column, part in enumerate((CONTINUED, *parts[1:]) if index else parts, 1):
            content = "".join(part) if isinstance(part, tuple) else part
            cell = write_cell(worksheet, row, column, content)
            styles.dress(cell, font, styles.aligned("left"), styles.BOXED)
        if wide:
            styles.merge(worksheet, CellRange(None, len(line), row, len(_WIDTHS), row))
        lines = max(len(part) if isinstance(part, tuple) else 1 for part in parts)
        styles.set_height(worksheet, row, paging.height_of(lines) + 2)
        row += 1
    return row


def _steps(sheet: Sheet, sources: list[str]) -> Iterator[Sequence[Content]]:
    """Many steps share a source, so each cites it by number."""
    for step in sheet.trail:
        field = "四" if step.field.startswith("row-") else step.field
        source = f"[{sources.index(step.source.zh) + 1}]" if step.source.zh else ""
        yield (
            field,
            step.title.zh.removeprefix(f"{field}、"),
            step.formula.zh,
            step.numbers,
            step.value,
            step.unit,
            source,
        )


def _periods(sheet: Sheet) -> Iterator[Sequence[Content]]:
    for number, period in enumerate(sheet.periods, 1):
        yield number, *(layout.clock(minute).value for minute in period)


def _inputs(sheet: Sheet) -> Iterator[Sequence[Content]]:
    """One part a row, where the table joins several in one box or rounds them."""
    inputs: list[tuple[str, str, Content]] = [
        ("封面", "公司", sheet.company),
        ("封面", "廠", sheet.plant),
        ("7", prose.CONSENT, sheet.consent),
        ("11", "採樣日期", sheet.sampled_day),
        ("11", "採樣時間", layout.clock(sheet.sampled_minute).value),
        ("16", "污染源名稱", sheet.source_name),
        ("16", prose.LOCATION, sheet.source_location),
        ("17", prose.PLAN, sheet.plan),
        *(("17", "使用時機項次", item.number) for item in sheet.usage_items),
        ("18", prose.USE, sheet.use),
        ("18", prose.CAUSE, sheet.cause),
        ("18", prose.ROUTINE_SOURCE, sheet.routine_source),
        ("18", "已裝設回收設備或採取改善措施", prose.YES if sheet.routine_controlled else ""),
        ("三", prose.ANALYSIS_NOTE, sheet.analysis_note),
        ("20", "實測總淨熱值(MJ/Nm³)", sheet.measured_heating_value),
        ("20", "總淨熱值(MJ/Nm³)", sheet.net_heating_value),
        ("21", "流量計種類", METERS[sheet.meter]),
        ("21", "流量計讀值", sheet.flow_reading),
        ("21", "流量計設定之分子量", sheet.meter_molar_mass),
        ("21", prose.FLOW_NOTE, sheet.flow_note),
        ("21", "廢氣流量(Nm³/日)", sheet.flow_nm3),
        ("21", "使用期間蒸氣量(kg)", sheet.steam_kg),
        ("22", "實測廢氣分子量", sheet.measured_molar_mass),
        ("22", "廢氣分子量", sheet.molar_mass),
        ("25", "VOCs排放量(kg/日)", sheet.voc_kg),
        ("25", prose.VOC_METHOD, sheet.voc_method),
        *(("26", "減量措施項次", item.number) for item in sheet.reduction_items),
        ("26", prose.UNPLANNED_MEASURE, sheet.unplanned_measure),
        ("27", "改善說明", sheet.improvement),
        ("28", "其他說明", sheet.remarks),
        ("28", prose.PREVENTION, sheet.prevention),
        ("28", prose.TOTAL_SULFUR, sheet.total_sulfur_ppm),
        ("28", prose.VOIDING if sheet.voids else prose.CORRECTION, sheet.reason),
    ]
    for field, name, content in inputs:
        if content not in (None, ""):
            yield field, name.removesuffix("："), content
