"""The demo's last two weeks, as its instruments saw them and as they were imported."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial
from io import BytesIO

from events.imports.importer import Scope, finish
from events.imports.readings import ReadingsImporter
from flarereport.demo import company, exports
from flarereport.demo.simulation import HOUR, QUARTER, Dropout, Flaring, SimulatedFlare
from plants import clock
from plants.models import Plant, User

DAYS = 14
CALIBRATED_AGO = 3  # And a week before: neither is an event day, so no report has a gap.
IDLE_LEVELS = {"A001": 45, "A002": 20, "A003": 10, "A004": 10}


def busy_flares(today: date) -> list[SimulatedFlare]:
    def at(ago: int, hour: float) -> datetime:
        return clock.moment(today - timedelta(ago)) + HOUR * hour

    def flaring(ago: int, start: float, end: float, volume_nm3: int) -> Flaring:
        return Flaring(at(ago, start), at(ago, end), volume_nm3)

    flare = partial(
        SimulatedFlare,
        seed=company.BUSY,
        calibration_weekday=(today - timedelta(CALIBRATED_AGO)).weekday(),
    )
    cracker = (
        flaring(12, 21, 30, 104_000),  # Over midnight
        flaring(6, 5.5, 16, 35_900),
        flaring(2, 3, 9.5, 34_800),
        flaring(1, 13, 21.5, 36_200),
    )
    aromatics = (
        flaring(11, 0.5, 3.5, 12_300),
        flaring(4, 8, 13, 31_750),
        flaring(1, 13.5, 16.5, 7_400),
    )
    dropouts = Dropout(at(11, 3.75), at(11, 5.25)), Dropout(at(1, 17), at(1, 19))
    return [
        flare("A001", purge_nm3_per_hour=32, flarings=cracker, has_monitor=True, dropouts=dropouts),
        flare("A002", purge_nm3_per_hour=14, flarings=aromatics),
        # A shared meter's readings stand under its first flare.
        flare("A003", purge_nm3_per_hour=6, flarings=(flaring(6, 7, 10, 8_450),)),
    ]


def set_up(plant: Plant, since: date) -> None:
    """The busy plant's idle levels, and its new monitor: older reports rest on lab samples."""
    for flare in plant.flares.all():
        level = Decimal(IDLE_LEVELS[flare.code])
        settings = {"idle_nm3_per_hour": level, "has_monitor": flare.code == "A001"}
        flare.change_settings(settings, since)


class Historian:
    """Exports the days that are new, which the preparer imports on the next morning."""

    def __init__(self, plant: Plant, user: User, today: date) -> None:
        self.plant, self.user, self.flares = plant, user, busy_flares(today)
        self._next_day = today - timedelta(DAYS)

    def import_through(self, day: date) -> None:
        first, self._next_day = self._next_day, day + timedelta(1)
        start, end = clock.moment(first), clock.moment(self._next_day)
        content = "".join(exports.wide_csv(self.flares, start, end, QUARTER)).encode("utf-8-sig")
        files = [(f"模擬數據 {first:%Y%m%d}-{day:%m%d}.csv", content)]
        answers = {"stamp": "start", "save_source": "歷史資料庫（模擬）"}
        _import(self.plant, self.user, files, answers, last_day=day)


def import_cems(plant: Plant, user: User, today: date) -> None:
    """The calm plant's daily files: only purge gas, for which an idle level is proposed."""
    flares = [SimulatedFlare("A001", company.CALM, purge_nm3_per_hour=11)]
    days = [today - timedelta(ago) for ago in range(DAYS, 0, -1)]
    files = [exports.cems_daily(plant.control_no, flares, day) for day in days]
    _import(plant, user, files, {"save_source": "CEMS 日報（模擬）"}, last_day=days[-1])


def _import(
    plant: Plant,
    user: User,
    files: list[tuple[str, bytes]],
    answers: dict[str, str],
    *,
    last_day: date,
) -> None:
    importer = ReadingsImporter(Scope(Plant.objects.filter(pk=plant.pk), user, plant), answers)
    with clock.set_to(min(clock.moment(last_day + timedelta(1), 8 * 60), clock.now())):
        finish(importer.run([(BytesIO(content), name) for name, content in files], dry_run=False))
