"""The columns that a table of plants and flares can have."""

from functools import partial

from django.utils.translation import gettext_lazy as _

from events.imports import ids
from events.imports.rows.roles import Measure, Role
from events.imports.values import label_of
from plants.models import Flare, Plant

_optional = partial(Role, required=False)
IDLE, PHONE = "idle_nm3_per_hour", "responsible_phone"
METRES = {
    **dict.fromkeys(("m", "公尺", "米"), "1"),
    **dict.fromkeys(("cm", "公分"), "0.01"),
    **dict.fromkeys(("mm", "公釐", "毫米"), "0.001"),
    **dict.fromkeys(("in", "inch", "inches", "吋", "英吋"), "0.0254"),
}
KINDS = {
    **dict.fromkeys(("煉油", "煉油廠", "石油煉製", "石油煉製業"), "refinery"),
    **dict.fromkeys(("輕裂", "輕油裂解", "輕油裂解廠"), "cracker"),
    "其他": "other",
}
ASSISTS = {
    **dict.fromkeys(
        ("蒸氣", "蒸汽", "蒸氣輔助", "蒸汽輔助", "蒸氣輔助式", "蒸汽輔助式", "steam-assisted"),
        "steam",
    ),
    **dict.fromkeys(("空氣", "空氣輔助", "空氣輔助式", "air-assisted"), "air"),
    **dict.fromkeys(("無", "無輔助", "無輔助式", "unassisted", "non-assisted"), "none"),
}
PERCENT = {"%": "1", "percent": "1", "百分比": "1"}

COLUMNS = [
    Role(
        "control_no",
        ids.PLANT_NAMES,
        label=_("Control number"),
        flag="plant",
        wording=ids.PLANT_WORDING,
        looks=ids.PLANT_LOOKS,
        carries_down=True,
    ),
    _optional(
        "company", ("公司", "company", "公司名稱", "company name"), label=label_of(Plant, "company")
    ),
    _optional(
        "name",
        ("廠", "plant", "廠名", "廠別", "工廠", "工廠名稱", "plant name"),
        label=label_of(Plant, "name"),
    ),
    _optional(
        "site_name",
        ("公私場所名稱", "name of the premises", "premises", "site name"),
        label=label_of(Plant, "site_name"),
    ),
    _optional(
        "responsible_name",
        ("負責人姓名", "person in charge", "負責人"),
        label=label_of(Plant, "responsible_name"),
    ),
    _optional(
        PHONE,
        ("負責人電話", "phone", "電話", "聯絡電話", "their phone"),
        label=label_of(Plant, PHONE),
        flag="phone",
    ),
    _optional(
        "kind",
        ("工廠類別", "kind of plant", "類別", "種類", "kind", "plant kind"),
        label=label_of(Plant, "kind"),
        wording=".*(?:[業類製]|industry|type|category|sector).*",
        looks="|".join([*KINDS, *Plant.Kind.values]),
    ),
    Role(
        "code",
        ids.FLARE_NAMES,
        wording=ids.FLARE_WORDING,
        looks=ids.FLARE_LOOKS,
        label=_("Flare"),
        flag="flare",
        also=("塔號", "燃燒塔代號"),
    ),
    _optional(
        "assist",
        ("輔助型式", "assist type", "輔助方式", "輔助類型", "輔助燃燒型式", "assist"),
        label=label_of(Flare, "assist"),
        wording=".*(?:輔助|助燃|消煙|[型形]式|類型|assist|type).*",
        looks="|".join([*ASSISTS, *Flare.Assist.values]),
    ),
    _optional(
        "tip_diameter_m",
        ("頂端直徑", "tip diameter", "塔頂端直徑", "直徑"),
        label=label_of(Flare, "tip_diameter_m"),
        flag="diameter",
        wording="(?!.*(?:[槽罐底身線外]|主管|母火|drum|header|stack|riser|pipe|pilot|outer))"
        ".*(?:[直口內]徑|dia(?:meter)?)",
        hint="[直口內管]徑|diameter",
        measure=Measure.among(METRES),
    ),
    _optional(
        "efficiency_percent",
        ("控制效率", "control efficiency", "效率", "efficiency", "破壞效率", "削減率"),
        label=label_of(Flare, "efficiency_percent"),
        flag="efficiency",
        wording="(?:vocs?|設計|燃燒塔?|處理|控制|防制|破壞|去除|削減|效?率"
        "|design|destruction|removal|combustion|control|efficiency|dre)+",
        hint="效率|[去破削][除壞減]率|efficiency|\\bdre\\b",
        measure=Measure.among(PERCENT),
    ),
    _optional("retired", ("停用", "retired", "已停用", "除役"), label=label_of(Flare, "retired")),
    _optional(
        "has_monitor",
        ("成分監測設施", "composition monitor", "成分監測", "has a composition monitor"),
        label=label_of(Flare, "has_monitor"),
        flag="monitor",
    ),
    _optional(
        IDLE,
        ("背景流量", "idle level", "idle flow"),
        label=label_of(Flare, IDLE),
        flag="idle",
        wording="(?:背景|基線|idle|baseline|background)(?:廢氣|流?量|值|gas|flow|rate|level)*",
        hint="背景|基[線礎]流量|idle|baseline|background",
        measure=Measure.like("Nm3/hr"),
    ),
    _optional(
        "since", ("生效日期", "effective from", "生效日", "effective date"), label=_("From when")
    ),
]
