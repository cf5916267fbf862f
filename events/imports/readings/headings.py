"""What a heading or a tag says by itself."""

import re
from collections.abc import Iterable
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from events.imports.ids import FLARE_NAMES, PLANT_NAMES
from events.imports.readings.units import fits, split_unit
from events.models.meters import Quantity
from events.rules.parsing import narrow
from events.rules.species import Catalogue
from events.tables.headers import fold_heading, names_in

FLOW = Quantity.FLOW.value


class Role(StrEnum):
    TIME = auto()  # With or without its date
    DATE = auto()
    END = auto()  # Of the interval, beside its start
    MINUTE = auto()  # Beside a column of hours
    SECOND = auto()
    YEAR = auto()  # Beside a column of days of the month
    MONTH = auto()
    HALF_DAY = auto()
    ZONE = auto()
    PLANT = auto()
    FLARE = auto()
    ITEM = auto()  # What each row measures
    TAG = auto()  # An instrument, which tells the flare too
    LOCATION = auto()
    UNIT = auto()
    STATUS = auto()
    VALUE = auto()
    REMARK = auto()
    UNUSED = auto()


STARTS = "開始時間|起始時間|start|start time|from|begin|interval start|period start|hour beginning"
ENDS = "結束時間|終止時間|end|end time|to|interval end|period end|hour ending"
HOURS = "小時|時|hour|hr|時別|hour ending|hour beginning"
_NAMES = {
    Role.TIME: "監測時間|time|時間|日期時間|監測日期時間|資料時間|紀錄時間|記錄時間|時刻|datetime"
    "|採樣時間|取樣時間|量測時間|監測時段|時間點|sample time"
    f"|date/time|timestamp|m_time|時段|時間戳記|ts|ip_trend_time|local time|{STARTS}|{HOURS}",
    Role.END: ENDS,
    Role.MINUTE: "分|分鐘|minute",
    Role.SECOND: "秒|sec|second|seconds",
    Role.YEAR: "年|年度|年份|民國年|西元年|year|yyyy",
    Role.MONTH: "月|月份|month",
    Role.DATE: "監測日期|date|日期|資料日期|日|月/日|day|m_date",
    Role.ZONE: "時區|time zone|tz|utc offset",
    Role.PLANT: "|".join((*PLANT_NAMES, "公私場所管制編號|管編|plant")),
    Role.FLARE: "|".join((*FLARE_NAMES, "燃燒塔代號")),
    Role.ITEM: "監測項目|item description|監測項目名稱|itemdesc|測項|parameter",
    Role.TAG: "tag|tag name|tag id|name|point|point name|點位|點位名稱|位號|標籤|測點|item|項目",
    Role.LOCATION: "locationno|location|監測位置|位置|管線|pipe",
    Role.UNIT: "單位|unit|units|uom|eng units|engineering units|工程單位",
    Role.REMARK: "備註|附註|說明|remark|remarks|note|notes|comment|comments"
    "|序號|項次|no|#|id|index|毫秒|ms|msec|millisecond|milliseconds|millitm"
    "|樣品編號|sample number|sample no|sample id",
}
_ROLES = {fold_heading(name): role for role, names in _NAMES.items() for name in names.split("|")}


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


STATUS = _words(
    r"狀態|辨識碼|品質|有效性|旗標|status|quality|confidence|code2|questionable|percent ?good"
    r"|(?<![a-z])(?:flag|valid(?:ity)?|qc)(?![a-z])"
)
SUMMARY = _words(
    r"(?:[日月]|本日|當日)?(?:合計|總計|小計|總和|加總|總量|累計|平均值?|最[大小高低]值?|筆數|標準差"
    r"|(?:sub|grand ?)?totals?|sum|average|avg|mean|max(?:imum)?|min(?:imum)?|count)"
    r"(?![a-z]).{0,20}"
)
DAILY_TOTAL = _words("累[計積]排放量|daily ?total|日?累計流量|日流量|日總量|daily ?flow")
COUNTER_HINT = _words(r"累[計積]|積算|total[iz]|counter|cumul|accum|(?<![a-z])FI?Q")
RUNNING = _words(f"{COUNTER_HINT.pattern}|{DAILY_TOTAL.pattern}")
ALL_HYDROCARBONS = _words(r"總碳氫|(?<![a-z])(?:THC|NMHC|TVOC)|total hydrocarbon")
ANY_VALUE = _words("監測值|監測數值|數值|讀值|值|value|reading|m_val(?:ue)?|ip_trend_value|pv|val")
_RATE = (
    r"(?:廢氣|排放|瞬時|平均|體積|質量)*(?:流量|流率)|廢氣量|排放量"
    r"|(?:(?:gas|mass|avg|average|mean)[ _]?)?flow(?:[ _]?rate)?|rate|volume|mass"
)
_FLOW_TAG = r"\d{0,3}F[IQTCRY]{0,4}[-_]?\d+[A-Z]?(?:\.PV)?"
INSTRUMENT = _words(r"(?:[\\/]*(?:[A-Z][A-Z\d_-]*[.\\/:])+)?\d{0,3}[A-Z]{2,5}[-_]?\d{2,}[\w./:-]*")
FLOW_WORD = _words(rf"{_RATE}|{ANY_VALUE.pattern}|{DAILY_TOTAL.pattern}")
_FLOW = _words(rf"(?:{_FLOW_TAG})?[ _]?(?:{FLOW_WORD.pattern})?")
_SUGGESTIVE = _words(rf"流量|流率|廢氣|燃燒塔|flow|flare|(?<![a-z]){_FLOW_TAG}")
_QUANTITIES = {
    Quantity.PILOT_TEMPERATURE: r"母火.{0,2}溫度|pilot[ _-]?temp(?:erature)?",
    Quantity.PILOT_GAS: r"母火(?:燃料|燃氣)?氣?|pilot(?:[ _-]?(?:gas|fuel))?",
    Quantity.SEAL_PRESSURE: r"水封槽?壓力|(?:water[ _]?)?seal[ _-]?pressure",
    Quantity.STEAM: r"蒸[汽氣]|steam",
    Quantity.HEATING_VALUE: r"總?(?:淨|低位?)?熱值|(?:net[ _])?heating[ _-]?value|[LN]HV|NCV",
    Quantity.MOLAR_MASS: r"(?:平均)?分子量|莫耳質量|molar[ _-]?mass"
    r"|mol(?:ecular)?[ _.]*w(?:eigh)?t|MW",
    Quantity.SULFUR: r"總硫|(?:total[ _])?sul(?:f|ph)ur",
}
_FILLER = _words(
    rf"濃度|含量|用?量|conc(?:entration|\.)?|{_RATE}|{_FLOW_TAG}|(?<![a-z\d])[A-D1-9]$"
)
_SOMETHING_ELSE = _words(
    r"溫度|壓力|液位|水位|風[速向]|流速|開度|空氣|吹[掃驅]|回收|最[大小高低]|[上下]限|門檻|設定|時數"
    r"|temp|press|level|wind|velocity|valve|purge|recover|limit|threshold|setpoint|\.(?:SP|OP|MV)$"
    r"|(?<![a-z])(?:air|max|min|area|[TPL][ITE]C?[-_]?\d+|[SN]Ox)(?![a-z])"
)
_OTHER_GAS = _words(r"氮|燃料|天然氣|輔助|水|nitrogen|N2|fuel|natural|assist|water|[x×*] ?10|[(\[]")
_FLARE_WORD = _words(r"(?:廢氣)?燃燒塔|flare(?: stack)?(?![a-z])")
_FLARE_KIND = _words(
    r"(?:高架|地面)式?|(?:蒸[汽氣]|空氣|無)輔助式?(?=.{0,5}燃燒塔)|elevated|ground"
)
_DESCRIBED = _words(rf"^[\W_]*([^()\[\]]+?)(?:{_FLARE_WORD.pattern})[)\]]?(?=.*\w)")
_TOWARDS = _words(r"[至到往進入送去]|(?<![a-z])(?:to|from)(?![a-z])")
_USUAL_ID = r"[A-Z]-?\d{3}"


class Certainty(Enum):
    SURE = auto()
    LIKELY = auto()  # It names a flare and a unit of flow, among words that are not known
    SUGGESTIVE = auto()  # It could change a figure
    UNKNOWN = auto()
    SOMETHING_ELSE = auto()


class Guess(NamedTuple):
    certainty: Certainty
    flares: tuple[str, ...] = ()
    quantity: str = ""
    unit: str = ""
    rest: str = ""  # The name without its flares and unit


def role_of(heading: str) -> Role | None:
    """
    >>> [str(role_of(text)) for text in ("時間 Time", "Time (UTC)", "A001 狀態", "A001")]
    ['time', 'time', 'status', 'None']
    """
    if STATUS.search(heading):
        return Role.STATUS
    for name, rest in names_in(heading):
        role = _ROLES.get(fold_heading(name))
        is_remarked = role in (Role.TIME, Role.DATE, Role.END) and heading.rstrip()[-1] in ")）]"
        if role and (not rest or is_remarked or _ROLES.get(fold_heading(rest)) is role):
            return role
    return None


def is_one_of(heading: str, names: str) -> bool:
    return fold_heading(heading) in map(fold_heading, names.split("|"))


def _undescribed(name: str) -> str:
    """Without the words that only say which flare it is.

    >>> [_undescribed(text).strip() for text in ("北區燃燒塔 蒸汽量", "Steam to flare rate")]
    ['蒸汽量', 'Steam to flare rate']
    """
    name = _FLARE_KIND.sub(" ", name)
    if not (described := _DESCRIBED.match(name)):
        return name
    telling = (_TOWARDS, _OTHER_GAS, _SOMETHING_ELSE, RUNNING, *map(_words, _QUANTITIES.values()))
    is_telling = any(each.search(described[1]) for each in (*telling, FLOW_WORD))
    return name if is_telling else name[described.end() :]


class Vocabulary:
    """The flares and species that a heading may name."""

    def __init__(self, codes: Iterable[str], catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        # An id of digits alone must not be found in a tag such as FI-101.
        known = [
            r"(?<![-.])" * code[0].isdigit() + re.escape(code)
            for code in sorted(set(codes), key=len, reverse=True)
        ]
        ids = "|".join([*known, rf"(?<![-.]){_USUAL_ID}"])
        self._ids = _words(rf"(?<![A-Z\d])(?:{ids})(?![A-Z\d])")

    def flares_in(self, text: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(code.upper() for code in self._ids.findall(narrow(text))))

    def guess(self, heading: str) -> Guess:
        name, unit = split_unit(heading)
        flares = self.flares_in(name)
        rest = self._ids.sub(" ", name)
        rest = _FLARE_WORD.sub(" ", _undescribed(rest) if flares else rest)
        rest = narrow(re.sub(r"\( *\)", "", rest)).lstrip(" _.,、/+&:-").rstrip(" _.,、/:-")
        certainty, quantity = self._meaning(rest, unit, is_named=bool(flares))
        if certainty is Certainty.UNKNOWN and _SUGGESTIVE.search(name):
            certainty = Certainty.SUGGESTIVE
        return Guess(certainty, flares, quantity, unit, rest)

    def _meaning(self, rest: str, unit: str, *, is_named: bool) -> tuple[Certainty, str]:
        is_flow_unit = fits(unit, FLOW)
        parts = [fold_heading(part) and part for pair in names_in(rest) for part in pair]
        in_two_languages = any(
            FLOW_WORD.fullmatch(one) and FLOW_WORD.fullmatch(other)
            for one, other in zip(parts[::2], parts[1::2], strict=True)
        )
        if _FLOW.fullmatch(rest) or in_two_languages:
            if unit and not is_flow_unit and not ANY_VALUE.fullmatch(rest):
                return Certainty.SUGGESTIVE if fits(unit, "") else Certainty.SOMETHING_ELSE, ""
            return Certainty.SURE if rest or unit or is_named else Certainty.UNKNOWN, FLOW
        bare = re.sub(r"(?i)濃度|含量|[ _]conc(?:entration|\.)?$|\.PV$", "", rest)
        if species := self.catalogue.find(bare):
            return Certainty.SURE, species.key
        for quantity, names in _QUANTITIES.items():
            if re.search(rf"(?i)(?<![a-z])(?:{names})(?![a-z])", rest):
                left = _FILLER.sub("", re.sub(f"(?i){names}", " ", rest)).strip(" _.-#")
                if not left:
                    return Certainty.SURE, quantity.value
                is_other = _SOMETHING_ELSE.search(left)
                return (
                    Certainty.SOMETHING_ELSE if is_other else Certainty.SUGGESTIVE,
                    quantity.value,
                )
        if _SOMETHING_ELSE.search(rest) or (unit and not is_flow_unit and not fits(unit, "")):
            return Certainty.SOMETHING_ELSE, ""
        if is_named and is_flow_unit and not _OTHER_GAS.search(rest):
            return Certainty.LIKELY, FLOW
        if is_flow_unit or _SUGGESTIVE.search(rest):
            return Certainty.SUGGESTIVE, FLOW
        names_species = any(map(self.catalogue.find, re.split(r"[ _(\[]", rest)))
        is_telling = is_named or names_species or ALL_HYDROCARBONS.search(rest)
        return Certainty.SUGGESTIVE if is_telling else Certainty.UNKNOWN, ""
