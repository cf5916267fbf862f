"""Several plants side by side: their year against the limits, and what is open today."""

from collections import Counter
from collections.abc import Iterable
from io import BytesIO

from events.compliance.agenda import Agenda
from events.compliance.event_rows import Row, overdue, ranked
from events.compliance.holdups import holdups
from events.compliance.kept import Kept
from events.compliance.outlook import Outlook
from events.compliance.workbooks import saved
from events.documents.cells import Content
from events.documents.listing import Listing
from events.documents.styles import new_workbook
from events.models.stamps import Stamps
from events.rules.printing import form_date
from plants import clock
from plants.models import Plant

HEADS = [
    *("管制編號", "廠名", "事件日數", "日數上限", "VOCs (kg)", "VOCs 資料", "VOCs 上限 (kg)"),
    *("未結事項", "逾期事項", "報告書等待"),
]


class Glance:
    """It lets go of the year's records, so that a process can keep one for every plant."""

    def __init__(self, plant: Plant, year: int) -> None:
        agenda = Agenda(outlook := Outlook(plant))
        self.plant, self.days, self.voc = plant, outlook.year(year).days, outlook.year(year).voc
        self.rows, self.holds, self.holdups = agenda.unranked, agenda.holds, holdups(agenda.holds)
        if self.rows:
            agenda.staff.standings  # noqa: B018  # Now, and not for each plant of a page

    @property
    def urgent(self) -> list[Row]:
        return [row for row in ranked(self.rows) if row.is_urgent]

    @property
    def overdue(self) -> int:
        return overdue(self.rows)


kept_glance = Kept(Glance, most=1000)


def glances(plants: Iterable[Plant], year: int) -> list[Glance]:
    stamps = Stamps()
    return [kept_glance(plant, year, stamps=stamps) for plant in plants]


def get_ready() -> None:
    """Work out this year's for the plants that have changed, before anyone asks."""
    if len(plants := Plant.objects.all()) > 1:
        glances(plants, clock.today().year)


def plants_workbook(glances: Iterable[Glance], year: int) -> BytesIO:
    book = new_workbook()
    sheet = Listing(
        book, "各廠總覽", f"{year} 年各廠總覽", [64, 130, 50, 50, 64, 64, 64, 50, 50, 170]
    )
    sheet.note(f"未結事項、逾期事項與報告書等待為 {form_date(clock.today())} 的狀況，不分年度。")
    sheet.long_table(HEADS, map(_line, glances))
    return saved(book)


def _line(glance: Glance) -> list[Content]:
    days, voc = glance.days, glance.voc
    held = Counter(hold.holder.people for hold in glance.holds)
    waits = (
        f"{'、'.join(user.name for user in people) or '無人可處理'} {count} 件"
        for people, count in held.most_common()
    )
    return [
        *(glance.plant.control_no, glance.plant.name, int(days.value or 0), int(days.limit)),
        *(voc.value, "尚有缺漏" if voc.is_floor else "完整", voc.limit),
        *(len(glance.rows), glance.overdue, "；".join(waits)),
    ]
