"""The columns of a file of readings, and the sheet that has them."""

from collections.abc import Sequence
from dataclasses import replace

from events.tables.grids import Sheet
from events.tables.headers import Column, find_header


def _column(key: str, names: str, *, takes_unit: bool = False) -> Column:
    return Column(key, tuple(names.split("|")), required=False, takes_unit=takes_unit)


COLUMNS = (
    _column(
        "time",
        "監測時間|time|時間|日期時間|監測日期時間|資料時間|紀錄時間|記錄時間|時刻|datetime|date/time"
        "|timestamp|m_time",
    ),
    _column("date", "監測日期|date|日期|資料日期|day|m_date"),
    _column(
        "plant",
        "管制編號|control number|公私場所代號|公私場所管制編號|管編|control no|plant|plant id|cno",
    ),
    _column("flare", "燃燒塔編號|flare|廢氣燃燒塔編號|燃燒塔|燃燒塔代號|flare id|flare no"),
    _column(
        "flow",
        "流量|flow|廢氣流量|排放流量|廢氣量|排放量|監測值|監測數值|數值|讀值|flow rate|rate|volume"
        "|mass|mass flow|value|reading|m_val|m_value",
        takes_unit=True,
    ),
    _column(
        "total",
        "累計排放量|daily total|累積排放量|累計流量|日累計流量|日流量|日總量|daily flow",
        takes_unit=True,
    ),
    _column("unit", "單位|unit|units"),
    _column("item", "監測項目|item description|監測項目名稱|itemdesc"),
    _column("status", "狀態|status|資料狀態|數據狀態|資料辨識碼|flow status|code2desc"),
)
# What a header must have, most telling first. The last two have a column for each flare.
_SHAPES = (
    ("time", "flow"),
    ("date", "flow"),
    ("date", "total"),
    ("time", "total"),
    ("time",),
    ("date",),
)


def columns_for(sheets: Sequence[Sheet]) -> list[Column]:
    """The columns, with those required that make up the first shape some sheet has."""
    found = [set(find_header(sheet, COLUMNS).found) for sheet in sheets]
    fitting = (shape for shape in _SHAPES if any(keys.issuperset(shape) for keys in found))
    required = next(fitting, _SHAPES[0])
    return [replace(column, required=column.key in required) for column in COLUMNS]
