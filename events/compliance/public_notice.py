"""A first draft of the public notice of Art. 9. It is for neighbours, so always in Chinese."""

from datetime import date

from events.models import Version, versions_at
from events.rules import printing
from plants.models import Plant

MISSING = "（尚未填寫，請補充）"


def _reports(plant: Plant, day: date) -> list[Version]:
    live = plant.reports.live().filter(day=day)
    return list(versions_at(plant).filter(pk__in=live.values("counted")))


def _paragraph(version: Version) -> str:
    times = "、".join(
        f"{printing.clock(start)} 起"
        if end is None
        else f"{printing.clock(start)} 至 {printing.clock(end)}"
        for start, end in version.periods
    )
    facts = {
        "廢氣燃燒塔": version.report.flare_ids,
        "使用時間": times,
        "廢氣來源": " ".join(filter(None, [version.source_location, version.source_name])),
        "發生原因": version.cause,
        "防止再發生之方法": version.prevention,
    }
    return "\n".join(f"{label}：{text or MISSING}" for label, text in facts.items())


def draft(plant: Plant, day: date) -> str:
    paragraphs = [_paragraph(version) for version in _reports(plant, day)]
    return "\n\n".join(
        [
            f"{plant.company}{plant.name}廢氣燃燒塔使用事件說明",
            f"本廠於{printing.roc_date(day)}使用廢氣燃燒塔，"
            "依揮發性有機物空氣污染管制及排放標準第 9 條說明如下。",
            *(paragraphs or [f"發生原因：{MISSING}\n防止再發生之方法：{MISSING}"]),
        ]
    )
