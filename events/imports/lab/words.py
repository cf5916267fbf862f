"""What a heading, or the label of a row, says that its cells are."""

import re
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache

from events.imports.lab.units import plain, split_cell, unit_of, without_moisture
from events.rules.messages import BadInput
from events.rules.parsing import parse_concentration
from events.tables.headers import fold_heading, names_in


class Role(StrEnum):
    SPECIES = "species"
    CAS = "cas"
    VALUE = "value"
    UNIT = "unit"
    BASIS = "basis"
    REMARK = "remark"
    SAMPLE = "sample"
    SAMPLED = "sampled"
    # A date or time that does not say it is the sampling's.
    TIME = "time"
    TOTAL = "total"
    SULFUR = "total-sulfur"
    HEATING_VALUE = "heating-value"
    MOLAR_MASS = "molar-mass"
    OTHER = "other"
    UNKNOWN = "unknown"


PROPERTIES = (Role.SULFUR, Role.HEATING_VALUE, Role.MOLAR_MASS)
NAMING = (Role.SAMPLE, Role.SAMPLED, Role.TIME)

_WHEN = r"(?:日期|時間|時刻|date|time|[/&及與]|and)+"
_NAMES = {
    Role.SPECIES: r"(?:進?廢氣|氣體)?(?:成[分份]|組[成分份]|物種|化合物)(?:名稱)?"
    r"|(?:中文|英文)?名稱"
    r"|(?:分析|檢測|檢驗|測試|試驗)?項目(?:名稱)?|分析物|species|name|gas|substance|chemical"
    r"|(?:component|compound|analyte|constituent|parameter|peak)s?name"
    r"|(?:component|compound|analyte|constituent|parameter)s?|(?:test)?item",
    Role.CAS: r"cas(?:編號|號碼|no|number|rn|#)?",
    Role.VALUE: r"(?:體積|質量)?濃度值?|含量|數值|測值"
    r"|(?:檢測|分析|檢驗|測定|測試|實測)(?:值|結果)|結果"
    r"|concentration|conc|(?:reported|final|test)?(?:value|results?)|amount|content",
    Role.UNIT: r"(?:濃度)?單位|(?:concentration|conc|result)?units?|uom",
    Role.BASIS: r"基準|basis",
    Role.REMARK: r"備註|附註|註記?|說明|符號|qual(?:ifiers?)?|q|flags?|remarks?|notes?|comments?",
    Role.SAMPLED: rf"[採取]樣{_WHEN}|(?:sampl(?:e|ed|ing)|collect(?:ed|ion)){_WHEN}"
    rf"|{_WHEN}(?:of)?(?:sampl(?:ed|ing)|collect(?:ed|ion))|(?:sampled|collected)(?:at|on)?",
    Role.SAMPLE: r"(?:樣品|樣本|試樣|檢體)(?:編號|名稱|代號)?|[採取]樣(?:點|位置|地點|編號)"
    r"|sampl(?:e|ing)(?:id|name|no|number|#|point)?|labid|stream|flare(?:id)?|燃燒塔(?:編號)?",
    Role.TIME: rf"{_WHEN}|timestamp",
    Role.SULFUR: r"總硫(?:濃度|[分份]|含量|量)?|totalsul(?:f|ph)ur(?:content)?|totals|ts"
    r"|sul(?:f|ph)ur,?total",
    Role.HEATING_VALUE: r"總?(?:淨|低位?)(?:發熱量|熱值)|lhv|nhv|ncv|lcv"
    r"|(?:net|lower|low|inferior)(?:heating|calorific|heat)value"
    r"|(?:heating|calorific)value[,(]?(?:net|lower)\)?",
    Role.MOLAR_MASS: r"(?:平均)?(?:分子量|莫耳質量)"
    r"|(?:average|avg|mean)?(?:mw|mol(?:ecular|ar|e)?(?:weight|wt|mass))",
    Role.TOTAL: r"(?:(?:合計|總計|總和|加總|總量|totals?|grandtotal|sum)/?)+",
}
_PATTERNS = {role: re.compile(names) for role, names in _NAMES.items()}
_TAKES_A_UNIT = (Role.VALUE, Role.TOTAL, Role.SAMPLED, Role.TIME, *PROPERTIES)
_SOMETHING_ELSE = re.compile(
    r"面積|峰高|滯留|歸一|正規化|極限|[上下]限|規格|標準|管制|方法|不確定|回收率|壓力|溫度|濕度|流[量率速]"
    r"|密度|比重|熱值|發熱量|壓縮|露點|序號|項次|編號|字號|電話|傳真|頁|[人析驗]員|者|審核|核准|主管|簽"
    r"|[樣試][品樣]重|日期|時間|小計|儀器|化學式|分子式"
    r"|(?<![a-z])(?:area|height|r\.? ?t(?:ime)?|ret(?:ention)?|(?<!un)(?<!un-)norm(?:ali[sz]ed)?"
    r"|mdl|lod|loq|q?dl|rl|limits?|spec|min|max|method|uncertainty|rsd|recovery|pressure|press"
    r"|temp(?:erature)?|humidity|flow|density|gravity|sg|wobbe|gross|hhv|gcv|ghv|heating|calorific"
    r"|btu|compressibility|z|dew|no|id|index|seq|run|vial|inj(?:ection)?|factor|width|curve|page"
    r"|tel|phone|fax|analyst|operator|(?:approved|reviewed|checked|analy[sz]ed) by|date|time"
    r"|sub-? ?total|formula|instrument|lv|liq(?:uid)?\.? vol|gpm|dilution|rev|sample)(?![a-z])|#",
    re.IGNORECASE,
)
# "Unknown #1" is part of the gas, though "Vial #" is not.
_LIKE_A_GAS = re.compile(
    r"unknown|unidentified|other|heav|light|peak ?(?:#|no\.?)? ?\d|\bC\d|[aey]nes?\b|%|pp[mb]"
    r"|未知|其他|[烷烯烴]",
    re.IGNORECASE,
)
_NUMBERING = re.compile(r"#|\b(?:no|id|z|index|run)\b|編號|者", re.IGNORECASE)
OTHER_PERCENTAGES = re.compile(
    r"濕度|回收|[極下]限|不確定|小計|humid|recovery|rsd|mdl|lod|limit|uncertain|sub-? ?total", re.I
)
NOT_MEASURED = re.compile(r"[-—─/]+|n[./]?a\.?|未測|未檢測|未分析|not (?:tested|analy[sz]ed)", re.I)
BALANCE = re.compile(r"bal(?:ance|\.)?|餘量|其餘|平衡氣?", re.IGNORECASE)
ABOVE = re.compile(r"(?:>=?|[≥≧]|大於) ?")
_NUMERAL = re.compile(r"[-+<>≤≦≥≧= ]*\.?\d[\d,. ]*(?:e[-+]?\d+)?", re.IGNORECASE)


def _exactly(text: str) -> Role | None:
    folded = fold_heading(text)
    return next((role for role, names in _PATTERNS.items() if names.fullmatch(folded)), None)


@lru_cache(maxsize=4096)
def read_heading(text: str) -> tuple[Role, str]:
    """A role, and what follows the word that gives it.

    >>> [read_heading(text)[0].value for text in ("成分 Species", "Mol %", "Norm Conc.", "S1")]
    ['species', 'value', 'other', 'unknown']
    """
    text = re.sub(r"\( ?\)", "", without_moisture(text)).strip(" ,")
    if unit_of(text):
        return Role.VALUE, text
    for name, rest in names_in(text):
        if not (role := _exactly(name)):
            continue
        if not rest or _exactly(rest) is role:
            return role, ""
        if role is Role.TOTAL and not unit_of(rest):
            continue
        if role in _TAKES_A_UNIT and not (role is Role.VALUE and _SOMETHING_ELSE.search(rest)):
            return role, rest
    telling = _NUMBERING.sub(" ", text) if _LIKE_A_GAS.search(text) else text
    return Role.OTHER if _SOMETHING_ELSE.search(telling) else Role.UNKNOWN, text


def role_of(text: str) -> Role:
    return read_heading(text)[0]


def is_result(text: str) -> bool:
    """Whether a cell is meant as a concentration, even if it is not a sound one."""
    figure = plain(split_cell(text)[0])
    if _NUMERAL.fullmatch(figure) or BALANCE.fullmatch(figure):
        return True
    try:
        parse_concentration(figure)
    except BadInput:
        return False
    return True


def figure_in(text: str) -> Decimal:
    """Roughly, for telling layouts apart: what is no figure counts as 0."""
    try:
        return parse_concentration(split_cell(text)[0])
    except BadInput:
        return Decimal(0)
