"""The columns that a table of past events can have."""

from functools import partial

from django.utils.translation import gettext_lazy as _

from events.imports import ids
from events.imports.rows.roles import DAY, DURATION, END, START, STATUS, UNIT, ZONE, Measure, Role

FLOW_NAMES = ("廢氣流量", "flow", "流量", "廢氣量", "總流量", "廢氣總流量", "gas flow")
VOC_NAMES = ("VOCs排放量", "VOCs", "VOC排放量", "VOC", "揮發性有機物")
MINUTES = {
    **dict.fromkeys(("min", "mins", "minutes", "分", "分鐘"), "1"),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "時", "小時"), "60"),
    **dict.fromkeys(("d", "days", "天", "日"), "1440"),
}
_moment = partial(Role, several=True)
_emission = partial(Role, required=False, measure=Measure.like("kg"))
_ANY_GAS = "|(?<![a-z物硫])排放量|emission"
# Any other word may make it another figure: recovered gas, pilot fuel, VOCs before the flare.
_PLAIN = (
    "(?:排放|事件|期間|[本單當]次|總|[估推計]算|推估|估計|申報|量|值"
    "|total|event|estimated|reported|emissions?|emitted|amount|quantity)"
)
_FLARED = (
    f"(?:{_PLAIN}|[廢排]氣|氣體?|燃燒塔?|處理|流|體積|標準"
    "|flar(?:ed?|ing)|waste|vent|gas|flow|vol(?:ume)?)+"
)
_WHEN = "(?:日期|時間|date|time)*"
PLANT = Role(
    "plant",
    ids.PLANT_NAMES,
    label=_("Control number"),
    wording=ids.PLANT_WORDING,
    looks=ids.PLANT_LOOKS,
    carries_down=True,
)
AMOUNTS = [
    Role(
        "flow_nm3",
        FLOW_NAMES,
        required=False,
        label=_("Flow"),
        flag="flow",
        also=("廢氣總量", "總廢氣量", "總廢氣流量", "total flow", "volume"),
        wording=_FLARED,
        hint="流量|[廢排]氣.{0,3}量|[處燃][理燒]量|體積|flow|volume|m[3³]|立方",
        measure=Measure.like("Nm³"),
    ),
    _emission(
        "sox_kg",
        ("SOx排放量", "SOx", "硫氧化物"),
        label="SOx",
        flag="sox",
        also=("硫氧化物排放量", "SOx emissions"),
        wording=f"{_PLAIN}*(?:so[x2]|硫氧化物|二氧化硫)+{_PLAIN}*",
        hint="so[x2₂]|硫" + _ANY_GAS,
    ),
    _emission(
        "nox_kg",
        ("NOx排放量", "NOx", "氮氧化物"),
        label="NOx",
        flag="nox",
        also=("氮氧化物排放量", "NOx emissions"),
        wording=f"{_PLAIN}*(?:nox|氮氧化物)+{_PLAIN}*",
        hint="no[x2₂]|氮氧|氧化氮" + _ANY_GAS,
    ),
    _emission(
        "voc_kg",
        VOC_NAMES,
        label="VOCs",
        flag="voc",
        also=("揮發性有機物排放量", "VOC emissions", "VOCs emissions"),
        wording=f"{_PLAIN}*(?:vocs?|揮發性有機(?:化合)?物)+{_PLAIN}*",
        hint="voc|thc|nmhc|有機|碳氫" + _ANY_GAS,
    ),
]
ROLES = [
    PLANT,
    Role(
        "flare",
        ids.FLARE_NAMES,
        label=_("Flare"),
        also=("塔號", "燃燒塔代號"),
        wording=ids.FLARE_WORDING,
        looks=ids.FLARE_LOOKS,
        carries_down=True,
    ),
    _moment(
        START,
        ("開始時間", "start"),
        label=_("Start"),
        wording=f"{_WHEN}(?:點火|啟用|開啟|on){_WHEN}",
    ),
    _moment(
        END, ("結束時間", "end"), label=_("End"), wording=f"{_WHEN}(?:熄火|停用|關閉|off){_WHEN}"
    ),
    _moment(DAY, ("日期", "date"), required=False, label=_("Date"), carries_down=True),
    Role(
        DURATION,
        ("持續時間", "duration"),
        required=False,
        label=_("Duration"),
        also=("歷時", "時數", "使用時數", "持續時數", "排放時數", "燃燒時數", "時長", "hours"),
        measure=Measure.among(MINUTES, assumed=False),
    ),
    *AMOUNTS,
    UNIT,
    ZONE,
    STATUS,
]
