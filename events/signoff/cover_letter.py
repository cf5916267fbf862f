"""A draft of the letter (函) that goes with filed reports. It is in Chinese, as the form is."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from events.documents.snapshot import Sheet
from events.models import Version
from events.rules import printing
from plants.models import Plant, User

NO_ADDRESSEE = "○○○（主管機關全銜）"
FIRST, CORRECTION, VOIDING = "報告書", "報告書更正本", "報告書作廢聲明"
MOST_REPORTS = 500

_DIGITS = "零一二三四五六七八九"


@dataclass(frozen=True)
class Item:
    sheet: Sheet
    earlier: Version | None  # The last filing of what it corrects or voids

    @classmethod
    def of(cls, version: Version) -> "Item":
        assert version.snapshot
        filed = version.report.versions.filter(number__lt=version.number, filed_on__isnull=False)
        return cls(version.snapshot.sheet, filed.last() if version.number > 1 else None)

    @property
    def kind(self) -> str:
        if self.sheet.voids:
            return VOIDING
        return CORRECTION if self.sheet.version > 1 else FIRST

    @property
    def lacks_reference(self) -> bool:
        return self.kind != FIRST and not self.earlier


def draft(plant: Plant, items: Sequence[Item], writer: User, today: date) -> str:
    """What only the plant knows is left as ○."""
    addressee = plant.authority_name or NO_ADDRESSEE
    groups = {
        kind: found
        for kind in (FIRST, CORRECTION, VOIDING)
        if (found := [item for item in items if item.kind == kind])
    }
    enclosed = "、".join(f"{kind}{len(found)}份" for kind, found in groups.items())
    points = [
        "依據「揮發性有機物空氣污染管制及排放標準」第9條規定辦理。",
        *(_point(kind, found) for kind, found in groups.items()),
    ]
    has_evidence = any(item.sheet.evidence for item in items)
    typed = (item.sheet.filler_phone for item in items if item.sheet.filler_name == writer.name)
    lines = [
        f"{plant.premises}　函",
        "",
        "地址：○○○",
        f"聯絡人：{writer.name}",
        f"電話：{writer.phone or next(typed, '○○○')}",
        "",
        f"受文者：{addressee}",
        f"發文日期：中華民國{_day(today)}",
        "發文字號：○○字第○○○號",
        "速別：普通件",
        f"附件：廢氣燃燒塔使用事件{enclosed}{'及佐證資料' if has_evidence else ''}",
        "",
        f"主旨：檢送本廠（管制編號：{plant.control_no}）{_days(items)}"
        f"廢氣燃燒塔使用事件{enclosed}，請查照。",
        "",
        "說明：",
        *(f"{numeral(n)}、{point}" for n, point in enumerate(points, 1)),
        "",
        f"正本：{addressee}",
    ]
    return "\n".join(lines)


def _point(kind: str, items: Sequence[Item]) -> str:
    lead = {
        FIRST: "本次提報之使用事件",
        CORRECTION: "本次更正之報告書",
        VOIDING: "本次作廢之報告書",
    }
    if len(items) == 1:
        return f"{lead[kind]}：{_described(items[0])}"
    listed = (f"　（{numeral(n)}）{_described(item)}" for n, item in enumerate(items, 1))
    return "\n".join([f"{lead[kind]}如下：", *listed])


def _described(item: Item) -> str:
    sheet = item.sheet
    version = f"第{sheet.version}版" if item.kind == CORRECTION else ""
    parts = [f"{_day(sheet.day)}燃燒塔{'、'.join(sheet.flares)}（報告編號{sheet.number}{version}）"]
    if item.kind == FIRST:
        parts.append(f"污染源為{_clause(sheet.source_name)}")
        if sheet.flow_nm3 is not None:
            parts.append(f"廢氣流量{printing.figure(sheet.flow_nm3)} Nm³")
        return "，".join(parts) + "。"
    if item.earlier and item.earlier.filed_on:
        number = item.earlier.filing_number
        reference = f"（文號：{number}）" if number else ""
        parts.append(f"原報告書前於{_day(item.earlier.filed_on)}提報{reference}")
    reason, request = (
        ("作廢", "請惠予作廢原報告書") if sheet.voids else ("更正", "請以本更正本為準")
    )
    return f"{'，'.join(parts)}。{reason}原因：{_clause(sheet.reason)}。{request}。"


def _clause(text: str) -> str:
    return " ".join(text.split()).rstrip("。.")


def _day(day: date) -> str:
    return f"{day.year - printing.ROC_EPOCH}年{day.month}月{day.day}日"


def _days(items: Sequence[Item]) -> str:
    days = sorted({item.sheet.day for item in items})
    if len(days) <= 2:
        return "及".join(map(_day, days))
    return f"{_day(days[0])}至{_day(days[-1])}期間"


def numeral(number: int) -> str:
    """Below a thousand.

    >>> [numeral(n) for n in (3, 10, 12, 20, 100, 105, 110, 234)]
    ['三', '十', '十二', '二十', '一百', '一百零五', '一百一十', '二百三十四']
    """
    hundreds, tens, ones = number // 100, number // 10 % 10, number % 10
    text = f"{_DIGITS[hundreds]}百" if hundreds else ""
    if tens:
        text += f"{_DIGITS[tens] if hundreds or tens > 1 else ''}十"
    elif hundreds and ones:
        text += _DIGITS[0]
    return text + (_DIGITS[ones] if ones else "")
