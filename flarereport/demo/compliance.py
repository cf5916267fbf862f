"""The demo's compliance desk: duties done, a few left open, and flaring outside events."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random

from events.compliance import duties
from events.compliance.outlook import Outlook
from events.models import DutyKind, DutyRecord, OtherFlaring, PlannedFlaring
from events.rules.deadlines import add_months
from plants import clock
from plants.models import Plant, User, acting_as

HOW = {
    DutyKind.NOTIFY: "電話通報環保局值班人員",
    DutyKind.SAMPLE: "以鋼瓶於總管採樣",
    DutyKind.HOTLINE: "電話通報民眾聯合服務中心",
    DutyKind.PUBLISH: "公告於公司網站",
}


def do_duties(plant: Plant, user: User, *, published_through: date, through: date) -> None:
    random = Random(plant.control_no)
    for duty in duties.outstanding(Outlook(plant)):
        last = published_through if duty.kind == DutyKind.PUBLISH else through
        if duty.kind in HOW and duty.day <= last:
            early = 32 * 60 if duty.kind == DutyKind.PUBLISH else random.randint(5, 25)
            done_at = (duty.due - timedelta(minutes=early)).replace(second=0, microsecond=0)
            with clock.set_to(done_at), acting_as(user):
                DutyRecord.objects.create(
                    plant=plant, day=duty.day, kind=duty.kind, done_at=done_at, how=HOW[duty.kind]
                )


def other_flaring(plant: Plant, today: date, voc_kg: int) -> None:
    random = Random(plant.control_no)
    for ago in range(1, 13):
        OtherFlaring.objects.create(
            plant=plant,
            month=add_months(today.replace(day=1), -ago),
            voc_kg=Decimal(round(voc_kg * random.uniform(0.8, 1.2))),
        )


def plan_flaring(plant: Plant, today: date) -> None:
    day = today + timedelta(9)
    PlannedFlaring.objects.create(
        plant=plant, start=clock.moment(day, 9 * 60), last_day=day, purpose="丙烯純化塔停車清理"
    )
