"""Several plants side by side: their year against the limits, and what is open today."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from io import BytesIO

from events.compliance.agenda import Agenda
from events.compliance.event_rows import Row
from events.compliance.holdups import Holdup, holdups
from events.compliance.outlook import Outlook
from events.compliance.workbooks import saved
from events.documents.cells import Content
from events.documents.listing import Listing
from events.documents.styles import new_workbook
from events.rules.printing import form_date
from plants import clock
from plants.models import Plant

HEADS = [
    *("管制編號", "廠名", "事件日數", "日數上限", "VOCs (kg)", "VOCs 資料", "VOCs 上限 (kg)"),
    *("未結事項", "逾期事項", "報告書等待"),
]


class Glance:
    def __init__(self, plant: Plant, year: int) -> None:
        self.plant, self.agenda = plant, Agenda(Outlook(plant))
        self.year = self.agenda.outlook.year(year)

    @property
    def urgent(self) -> list[Row]:
        return [row for row in self.agenda.rows if row.is_urgent]

    @cached_property
    def holdups(self) -> list[Holdup]:
        return holdups(self.agenda.holds)


def plants_workbook(glances: Iterable[Glance], year: int) -> BytesIO:
    book = new_workbook()
    sheet = Listing(
        book, "各廠總覽", f"{year} 年各廠總覽", [64, 130, 50, 50, 64, 64, 64, 50, 50, 170]
    )
    sheet.note(f"未結事項、逾期事項與報告書等待為 {form_date(clock.today())} 的狀況，不分年度。")
    sheet.long_table(HEADS, map(_line, glances))
    return saved(book)


def _line(glance: Glance) -> list[Content]:
    days, voc = glance.year.days, glance.year.voc
    held = Counter(hold.holder.people for hold in glance.agenda.holds)
    waits = (
        f"{'、'.join(user.name for user in people) or '無人可處理'} {count} 件"
        for people, count in held.most_common()
    )
    return [
        *(glance.plant.control_no, glance.plant.name, int(days.value or 0), int(days.limit)),
        *(voc.value, "尚有缺漏" if voc.is_floor else "完整", voc.limit),
        *(len(glance.agenda.rows), glance.agenda.overdue, "；".join(waits)),
    ]
