"""Twelve months up to today. Reports go through the real workflow, with the clock set back."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from decimal import Decimal
from random import Random
from typing import Any

from events.drafts import drafting, from_readings
from events.figures import sheets
from events.figures.workings import Workings
from events.models import PastEvent, Version
from events.monitoring.stacks import stacks
from events.signoff import workflow
from flarereport.demo import company, compliance, incidents, meters
from flarereport.demo.incidents import SHUTDOWN, STARTUP, TRIP
from plants import clock
from plants.models import Installation, Plant, Role, Use, acting_as

SYSTEM_AGE_DAYS = 100  # Older events were filed on paper, and are entered as past events.
BUSY_PLANT_DAYS = 27


def load() -> None:
    today = clock.today()
    Installation.objects.create(demo=True)
    with clock.set_to(clock.moment(today - timedelta(SYSTEM_AGE_DAYS), 9 * 60)):
        busy, calm = company.create(today)
    _busy_plant(Desk(busy, today))
    _calm_plant(Desk(calm, today))


class Desk:
    """One plant's people at work. Each action happens a few office hours after the last."""

    def __init__(self, plant: Plant, today: date) -> None:
        self.plant, self.today = plant, today
        self.random = Random(plant.control_no)
        self.people = {each.role: each.user for each in plant.memberships.all()}
        self.stacks = {str(stack): stack for stack in stacks(plant)}
        self.now = clock.moment(today - timedelta(SYSTEM_AGE_DAYS), 10 * 60)

    def do(self, role: str, move: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        self.now += timedelta(minutes=self.random.randint(50, 170))
        if self.now.hour >= 17:
            self.now += timedelta(hours=15)
        with clock.set_to(self.now):
            return move(self.people[role], *args, **kwargs)

    def past(self, days: list[date], flares: list[str], flow_nm3: int) -> None:
        for day in days:
            start = clock.moment(day, self.random.randrange(0, 15 * 60, 5))
            flow = Decimal(round(flow_nm3 * self.random.uniform(1, 1.5)))
            with clock.set_to(self.now):
                PastEvent.objects.create(
                    flare=self.plant.flares.get(code=self.random.choice(flares)),
                    start=start,
                    end=start + timedelta(minutes=self.random.randrange(150, 480, 5)),
                    flow_nm3=flow,
                    sox_kg=round(flow / 11_000, 2),
                    nox_kg=round(flow / 2_207, 2),
                    voc_kg=round(flow / self.random.randint(380, 460), 2),
                )

    def draft(
        self, ago: int, flares: str, incident: dict[str, Any], hours: tuple[float, float], flow: int
    ) -> Version:
        day = self.today - timedelta(ago)
        self.now = clock.moment(day + timedelta(1), 8 * 60)
        start, end = (round(hour * 60) for hour in hours)
        values = incident | incidents.by_hand(start, flow, self.random)
        values |= {"periods": [[start, end]], "flow_reading": Decimal(flow)}
        version: Version = self.do(Role.PREPARER, drafting.start, self.stacks[flares], day, values)
        return self._with_evidence(version)

    def draft_from_readings(self, ago: int, incident: dict[str, Any]) -> list[Version]:
        """A draft for each flare that burned, with what only a person knows added."""
        day = self.today - timedelta(ago)
        self.now = clock.moment(day + timedelta(1), 8 * 60)
        drafts = []
        for version in self.do(Role.PREPARER, from_readings.draft_day, self.plant, day):
            values = incident
            if not version.continuous_monitor:
                start, flow = version.periods[0][0], int(version.flow_reading)
                values = incident | incidents.by_hand(start, flow, self.random)
            saved = self.do(Role.PREPARER, drafting.save, version, values, revision=0)
            drafts.append(self._with_evidence(saved))
        return drafts

    def _with_evidence(self, version: Version) -> Version:
        if version.use == Use.EMERGENCY:
            log = incidents.trip_log(version.report.flare_ids)
            self.do(Role.PREPARER, drafting.attach, version, [log])
        return version

    def sign(self, version: Version, lines: int = 4) -> Version:
        for _ in range(lines):
            version = Version.objects.get(pk=version.pk)
            shown = workflow.token(version, sheets.current(Workings(version))[0])
            move = workflow.sign if version.waiting_for else workflow.submit
            version = self.do(version.waiting_for or Role.PREPARER, move, version, shown=shown)
        return version

    def file(self, version: Version) -> Version:
        version = self.sign(version)
        number = f"範例廠環字第 {self.random.randint(1, 9999):07} 號"
        filed_on = self.now.date()
        self.do(Role.PREPARER, workflow.record_filing, version, filed_on=filed_on, number=number)
        return version


def _spread(desk: Desk, agos: Iterable[int], count: int) -> list[date]:
    days = [desk.today - timedelta(ago) for ago in agos]
    return sorted(desk.random.sample(days, min(count, len(days))))


def _busy_plant(desk: Desk) -> None:
    today = desk.today
    since_new_year = (today - date(today.year, 1, 1)).days
    reported = {88, 71, 70, 52, 29, 12, 11, 6, 4, 2}
    last_year = range(max(SYSTEM_AGE_DAYS, since_new_year) + 1, 366)
    days = _spread(desk, last_year, len(last_year) // 22)
    # This year's past events make up the count: early in a year, on days between the reports.
    wanted = BUSY_PLANT_DAYS - sum(ago <= since_new_year for ago in reported)
    before = _spread(desk, range(SYSTEM_AGE_DAYS + 1, since_new_year + 1), wanted)
    free = set(range(meters.DAYS + 1, min(SYSTEM_AGE_DAYS, since_new_year) + 1)) - reported
    days += before + _spread(desk, sorted(free), wanted - len(before))
    desk.past(days, ["A001", "A001", "A002"], 31_000)

    desk.file(desk.draft(88, "A001", SHUTDOWN, (9, 15.5), 36_400))
    desk.file(desk.draft(71, "A001", TRIP, (19.25, 24), 52_800))
    desk.file(desk.draft(70, "A001", STARTUP, (0, 11), 44_150))
    desk.file(desk.draft(70, "A002", STARTUP, (2, 6.5), 9_700))

    mistyped = desk.file(desk.draft(52, "A003,A004", SHUTDOWN, (8, 17), 31_400))
    reason = "流量誤植，依流量計日報表更正。"
    correction = desk.do(Role.PREPARER, workflow.correct, mistyped, comment=reason)
    desk.do(Role.PREPARER, drafting.save, correction, {"flow_reading": Decimal(34_100)}, revision=0)
    desk.file(correction)

    false_alarm = desk.sign(desk.draft(41, "A002", STARTUP, (13, 16), 30_900))
    reason = "查明為流量計校正訊號，當日並未使用燃燒塔。"
    desk.sign(desk.do(Role.PREPARER, workflow.void, false_alarm, comment=reason))
    slip = desk.draft(30, "A001", SHUTDOWN, (10, 18), 33_000)
    desk.do(Role.PREPARER, workflow.cancel, slip, comment="日期填錯，另行建立。")

    desk.file(desk.draft(29, "A001", SHUTDOWN, (10, 18), 33_000))

    _metered_days(desk)
    compliance.do_duties(
        desk.plant,
        desk.people[Role.OPERATOR],
        published_through=today - timedelta(6),
        through=today - timedelta(2),
    )
    compliance.other_flaring(desk.plant, today, voc_kg=85)
    compliance.plan_flaring(desk.plant, today)


def _metered_days(desk: Desk) -> None:
    """The flarings are those of `meters.busy_flares`. Yesterday's is left undrafted."""
    preparer, since = desk.people[Role.PREPARER], desk.today - timedelta(meters.DAYS)
    with clock.set_to(clock.moment(since, 9 * 60)), acting_as(preparer):
        meters.set_up(desk.plant, since)
    historian = meters.Historian(desk.plant, preparer, desk.today)

    def draft(ago: int, incident: dict[str, Any]) -> list[Version]:
        historian.import_through(desk.today - timedelta(ago))
        return desk.draft_from_readings(ago, incident)

    (before_midnight,) = draft(12, TRIP)
    desk.sign(before_midnight)
    for version, lines in zip(draft(11, TRIP), (3, 2), strict=True):
        desk.sign(version, lines)
    for version in draft(6, STARTUP):
        desk.sign(version, lines=1)
    (vague,) = draft(4, SHUTDOWN)
    vague = desk.sign(vague, lines=1)
    desk.do(Role.SUPERVISOR, workflow.send_back, vague, comment="請補充再沸器結垢的原因。")
    draft(2, STARTUP | {"prevention": ""})
    historian.import_through(desk.today - timedelta(1))


def _calm_plant(desk: Desk) -> None:
    today = desk.today
    days = _spread(desk, range(SYSTEM_AGE_DAYS + 1, 366), 3)
    desk.past(days, ["A001"], 15_500)
    desk.file(desk.draft(64, "A001", SHUTDOWN, (9, 14), 16_200))
    desk.file(desk.draft(35, "A001", SHUTDOWN, (10, 16), 17_850))
    meters.import_cems(desk.plant, desk.people[Role.PREPARER], today)
    compliance.do_duties(
        desk.plant, desk.people[Role.PREPARER], published_through=today, through=today
    )
    compliance.other_flaring(desk.plant, today, voc_kg=12)
