"""What happened at the demo's plants, as a preparer would type it."""

from decimal import Decimal
from random import Random
from typing import Any

from events.rules.species import FORM_ROWS
from plants.models import Use

TRIP = {
    "source_name": "製程氣壓縮機 K-201",
    "source_location": "壓縮區",
    "usage_items": ["1"],
    "use": Use.EMERGENCY,
    "cause": "外部供電電壓驟降，壓縮機連鎖跳車，系統洩壓至燃燒塔。",
    "follows_measures": True,
    "reduction_items": ["1", "2"],
    "prevention": "潤滑油泵加裝不斷電電源，並檢討低電壓連鎖的延時設定。",
}
STARTUP = {
    "source_name": "乙烯精餾塔 C-402",
    "source_location": "分離區",
    "usage_items": ["2"],
    "use": Use.STARTUP,
    "cause": "檢修後重新開車，產品合格前之氣體無法全數回收。",
    "follows_measures": True,
    "reduction_items": ["1", "2"],
    "prevention": "開車前先以回流方式預冷，縮短產品不合格的時間。",
}
SHUTDOWN = {
    "source_name": "丙烯純化塔 C-503",
    "source_location": "純化區",
    "usage_items": ["3"],
    "use": Use.SHUTDOWN,
    "cause": "再沸器結垢須停車清理，塔內殘氣降壓後以氮氣吹驅。",
    "follows_measures": True,
    "reduction_items": ["1"],
    "prevention": "提高阻聚劑添加量，並每月追蹤再沸器熱傳效率。",
}

# Typical percentages of the form's rows, apart from nitrogen (the balance) and H2S.
_TYPICAL = [31, 0.2, 0, 0.5, 29, 1.6, 3.1, 0.7, 1.4, 0.5, 0.2, 0.1]


def analysis(random: Random) -> list[dict[str, str]]:
    percents = [Decimal(f"{typical * random.uniform(0.85, 1.15):.2f}") for typical in _TYPICAL]
    percents[2] = 100 - sum(percents, Decimal(0))
    texts = [*map(str, percents), str(random.randint(5, 60))]
    return [
        {"species": key, "unit": unit, "text": text}
        for (key, unit), text in zip(FORM_ROWS, texts, strict=True)
    ]


def by_hand(start: int, flow_nm3: int, random: Random) -> dict[str, Any]:
    """A lab sample and the steam used, where no instrument gives them."""
    return {
        "sampled_minute": start + 20,
        "composition": analysis(random),
        "steam_kg": Decimal(round(flow_nm3 * random.uniform(0.2, 0.3), -1)),
    }


def trip_log(flares: str) -> tuple[str, bytes]:
    lines = ["（示範資料）連鎖動作紀錄", "供電電壓驟降", "K-201 連鎖跳車", f"洩壓至 {flares}"]
    return "連鎖動作紀錄.txt", "\r\n".join(lines).encode("utf-8-sig")
