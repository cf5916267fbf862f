"""Recognise the form's labels, however they are numbered, spaced or punctuated."""

import re
import unicodedata
from dataclasses import dataclass

from events.documents.layout import LABELS, TITLE

SPECIES, UNIT, CONCENTRATION, INLET = "species", "unit", "concentration", "inlet"
HEADING = "heading"
EXPLANATION = "18 or 28"

_KG = "(?:kg/(?:日|天|d|day))?"
_NAMES = {
    "1": "公私場所名稱",
    "2": "管制編號",
    "3": "負責人姓名",
    "4": "負責人電話",
    "5": "填表人姓名",
    "6": "填表人電話",
    "7": "(?:廢氣)?燃燒塔編號",
    "8": "(?:發生|事件)?日期",
    "9": "發生時間起",
    "10": "發生時間[迄訖]",
    "11": "採樣時間",
    "12": "合計發生時數(?:小時|hr)?",
    "13": "年累[計積]時數(?:小時|hr)?",
    "14": "年累[計積]日數[日天]?",
    "15": "全廠燃燒塔使用日數[日天]?",
    "16": "使用事件之[污汙]染源",
    "17": "符合使用計[畫劃]書項次",
    "19": f"合計vocs?進廢氣排放量{_KG}",
    "20": "總淨熱值(?:mj/nm3)?",
    "21": "廢氣流量(?:nm3/(?:日|天|d|day))?",
    "22": "廢氣分子量",
    "23": f"sox(?:排放量)?{_KG}",
    "24": f"nox(?:排放量)?{_KG}",
    "25": f"vocs?(?:排放量)?{_KG}",
    "26": "(?:是否)?符合使用計[畫劃]書登載之廢氣減量措施(?:項次)?",
    "27": "未符合使用計[畫劃]書登載之?廢氣減量措施之改善說明",
    EXPLANATION: "說明",
    SPECIES: "進廢氣成[分份]",
    UNIT: "單位",
    CONCENTRATION: "濃度(?:(?:vol|mol)?%)?",
    INLET: f"進廢氣排放量{_KG}",
    HEADING: (
        "廢氣燃燒塔使用事件基本資料|符合廢氣燃燒塔使用計[畫劃]書之說明|成[分份]及濃度分析結果"
        f"|空氣[污汙]染物排放量|採取減量措施|其[它他]規定項目|[污汙]染物|排放量{_KG}|{TITLE}"
        "(?:請另提供excel電子檔|草稿)?"
    ),
}
_LABEL = re.compile(
    r"(?P<number>\d\d?|[一二三四五六七])?(?:" + "|".join(f"({n})" for n in _NAMES.values()) + ")"
)
_KEYS = list(_NAMES)
_IGNORED = re.compile(r"[\s、.,:()\[\]*※\u200b\ufeff]")
_LONGEST = 100


@dataclass(frozen=True)
class Label:
    """`key` is a field's number or one of the names above. `rest` follows it in the same cell."""

    key: str
    is_numbered: bool
    rest: str = ""


def fold(text: str) -> str:
    """
    >>> fold("２３．ＳＯₓ\\n(kg/日)")
    '23soxkg/日'
    """
    return _IGNORED.sub("", unicodedata.normalize("NFKC", text)).lower()


def label_in(text: str) -> Label | None:
    """
    >>> label_in("18、說明：壓縮機跳車")
    Label(key='18', is_numbered=True, rest='壓縮機跳車')
    """
    breaks = [found.end() for found in re.finditer(r"[:：\s]+", text[:_LONGEST])]
    # The longest reading first, since a label may itself hold a line break.
    for end in [len(text), *reversed(breaks)]:
        if end > _LONGEST or not (match := _LABEL.fullmatch(fold(text[:end]))):
            continue
        key, number, rest = _KEYS[(match.lastindex or 0) - 2], match["number"], text[end:].strip()
        if key == EXPLANATION and number in ("18", "28"):
            key = number
        if not rest or key in (*LABELS, EXPLANATION):
            return Label(key, bool(number), rest)
    return None
