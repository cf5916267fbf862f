"""The form's boxes of text. Each part starts a line with its prefix, so it can be read back."""

from collections.abc import Iterable

from events.documents.snapshot import PlanLine, Sheet
from events.rules import printing
from events.rules.hours import covered_minutes, span_minutes

CONTINUOUS_MONITOR = "連續監測"
YES, NO = "是", "否"
OUTSIDE_PLAN = "未登載於使用計畫書"

LOCATION = "位置："
ITEM = "項次 "
PLAN = "使用計畫書："
USE = "使用時機："
CAUSE = "發生原因："
ROUTINE_SOURCE = "常態排放之污染來源："
UNPLANNED_MEASURE = "使用計畫書未登載之措施："
PREVENTION = "防止再發生之措施："
TOTAL_SULFUR = "總硫濃度(ppm)："
PERIODS = "當日使用時段："
HOURS_WITH_FLOW = "（實際使用 "
SHORT_PERIODS = "時段："
CONSENT = "共用流量計合併填寫之同意文號："
VOC_METHOD = "第25項採其他計量方式："
FLOW_NOTE = "第21項流量之說明："
ANALYSED = "連續監測之分析涵蓋率："
ANALYSIS_NOTE = "成分分析缺漏之說明："
IDLE_FLOWS = "當日僅有背景流量之燃燒塔："
CORRECTION = "更正原因："
VOIDING = "作廢原因："

_PERIODS_IN_12 = 6


def duration(sheet: Sheet) -> str:
    """Field 12 includes the gaps and field 13 does not, so a reader needs the periods beside it."""
    count = len(sheet.periods)
    listed = SHORT_PERIODS + _spans(sheet)
    if count > _PERIODS_IN_12:
        listed = f"共 {count} 個時段，見第 28 欄"
    return f"{printing.hours(span_minutes(sheet.periods))}{_hours_with_flow(sheet)}\n{listed}"


def source(sheet: Sheet) -> str:
    """Field 16."""
    return _lines(("", sheet.source_name), (LOCATION, sheet.source_location))


def usage(sheet: Sheet) -> str:
    """Field 17."""
    return _lines(
        *_items(sheet.usage_items),
        ("", OUTSIDE_PLAN if sheet.outside_plan else ""),
        (PLAN, sheet.plan if sheet.usage_items else ""),
    )


def explanation(sheet: Sheet) -> str:
    """Field 18."""
    return _lines((USE, sheet.use), (CAUSE, sheet.cause), (ROUTINE_SOURCE, sheet.routine_source))


def measures(sheet: Sheet) -> str:
    """Field 26."""
    return _lines(
        ("", {True: YES, False: NO, None: ""}[sheet.follows_measures]),
        *_items(sheet.reduction_items),
        (UNPLANNED_MEASURE, sheet.unplanned_measure),
    )


def remarks(sheet: Sheet) -> str:
    """Field 28, which also takes whatever the form has no box for."""
    sulfur = sheet.total_sulfur_ppm
    return _lines(
        ("", sheet.remarks),
        (PREVENTION, sheet.prevention),
        (TOTAL_SULFUR, "" if sulfur is None else printing.exact(sulfur)),
        (PERIODS, _periods(sheet)),
        (CONSENT, sheet.consent),
        (FLOW_NOTE, sheet.flow_note),
        (ANALYSED, _analysed(sheet)),
        (ANALYSIS_NOTE, sheet.analysis_note),
        (IDLE_FLOWS, _idle_flows(sheet)),
        (VOC_METHOD, sheet.voc_method),
        (VOIDING if sheet.voids else CORRECTION, sheet.reason),
    )


def _periods(sheet: Sheet) -> str:
    """Only when field 12 has no room for them."""
    return _spans(sheet) + _hours_with_flow(sheet) if len(sheet.periods) > _PERIODS_IN_12 else ""


def _spans(sheet: Sheet) -> str:
    return "、".join("–".join(map(printing.clock, period)) for period in sheet.periods)


def _hours_with_flow(sheet: Sheet) -> str:
    return f"{HOURS_WITH_FLOW}{printing.hours(covered_minutes(sheet.periods))} 小時）"


def _analysed(sheet: Sheet) -> str:
    if (percent := sheet.analysed_percent) is None or percent == 100:
        return ""
    return f"廢氣量之 {printing.share(percent)}%，其餘以使用期間之流量加權平均計"


def _idle_flows(sheet: Sheet) -> str:
    flows = sheet.idle_flows.items()
    return "、".join(f"{flares} {printing.figure(flow)} Nm³" for flares, flow in flows)


def _items(items: Iterable[PlanLine]) -> list[tuple[str, str]]:
    return [(ITEM, f"{item.number}：{item.text}" if item.text else item.number) for item in items]


def _lines(*parts: tuple[str, str]) -> str:
    return "\n".join(prefix + text for prefix, text in parts if text)
