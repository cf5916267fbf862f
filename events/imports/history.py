"""Past events: what a plant filed before it used this system."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import partial

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.imports.blanks import blank_workbook
from events.imports.ids import FLARE_NAMES, PLANT_NAMES, parse_id, parse_ids
from events.imports.importer import Outcome, lock_in_order
from events.imports.records import RecordImporter, Wanted, assign
from events.imports.values import number_parser, valid
from events.models import PastEvent
from events.rules.hours import end_minute
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, parse_date, parse_datetime, parse_minute
from events.tables.headers import Column
from events.tables.table import Row, Table
from plants import clock
from plants.models import Flare, Plant

FLOW_NAMES = ("廢氣流量", "flow", "流量", "廢氣量", "總流量", "廢氣總流量", "gas flow")
DAY_NAMES = ("開始日期", "start date", "日期", "date", "起始日期", "事件日期")
VOC_NAMES = ("VOCs排放量", "VOCs", "VOC排放量", "VOC", "揮發性有機物")
COLUMNS = [
    Column("flare", FLARE_NAMES),
    Column("start", ("開始時間", "start", "起始時間", "開始", "start time", "from")),
    Column("end", ("結束時間", "end", "終止時間", "結束", "end time", "to")),
    Column("start_day", DAY_NAMES, required=False),
    Column("end_day", ("結束日期", "end date", "終止日期"), required=False),
    Column("flow_nm3", FLOW_NAMES, required=False, takes_unit=True),
    Column("sox_kg", ("SOx排放量", "SOx", "硫氧化物"), required=False, takes_unit=True),
    Column("nox_kg", ("NOx排放量", "NOx", "氮氧化物"), required=False, takes_unit=True),
    Column("voc_kg", VOC_NAMES, required=False, takes_unit=True),
]
KILOGRAMS = {"kg": "1", "公斤": "1", "t": "1000", "公噸": "1000"}
UNITS = {"flow_nm3": {"Nm³": "1"}, "sox_kg": KILOGRAMS, "nox_kg": KILOGRAMS, "voc_kg": KILOGRAMS}
STORED_PLACES = Decimal("0.000001")

Amounts = Mapping[str, Decimal | None]


def checked_span(start: datetime, end: datetime) -> tuple[datetime, datetime]:
    """Aware times, with an end of 23:59 as the end of the day. Naive times are Taipei's."""
    start, end = (
        timezone.localtime(at) if timezone.is_aware(at) else timezone.make_aware(at)
        for at in (start, end)
    )
    end = clock.moment(end.date(), end_minute(end.hour * 60 + end.minute))
    if end <= start:
        raise BadInput("The end must be after the start. Past midnight, give the end's date too.")
    if end > clock.now():
        raise BadInput("A past event can't end in the future.")
    return start, end


@transaction.atomic
def store_past_event(
    flares: Iterable[Flare],
    start: datetime,
    end: datetime,
    *,
    flow_nm3: Decimal | None = None,
    sox_kg: Decimal | None = None,
    nox_kg: Decimal | None = None,
    voc_kg: Decimal | None = None,
) -> str:
    """Returns "added", "changed" or "unchanged". A figure that is not given erases nothing."""
    flares = list(flares)
    flares[0].plant.lock()
    start, end = checked_span(start, end)
    given = {"flow_nm3": flow_nm3, "sox_kg": sox_kg, "nox_kg": nox_kg, "voc_kg": voc_kg}
    amounts = {
        name: valid(PastEvent, name, _storable(value))
        for name, value in given.items()
        if value is not None
    }
    results = set()
    for flare, share in _shares(flares, amounts):
        key = {"flare": flare, "start": start, "end": end}
        event = PastEvent.objects.filter(**key).first() or PastEvent(**key)
        if assign(event, share) or not event.pk:
            results.add("changed" if event.pk else "added")
            event.save()
        else:
            results.add("unchanged")
    return results.pop() if len(results) == 1 else "changed"


def _storable(amount: Decimal) -> Decimal:
    return amount.quantize(STORED_PLACES, ROUND_HALF_UP).normalize()


def _shares(flares: Iterable[Flare], amounts: Amounts) -> Iterator[tuple[Flare, Amounts]]:
    """A shared meter's figures count once, so only its first flare holds them.

    A flow of 0 goes to all of them, because it means that none burned.
    """
    first, *others = sorted(set(flares), key=lambda flare: flare.code)
    yield first, amounts
    for flare in others:
        yield flare, {name: value if value == 0 else None for name, value in amounts.items()}


def _moment(day: date | None, text: str, *, own_day: bool = True) -> datetime:
    """A date and time, or a time of day on `day`. With `own_day`, the two dates must agree."""
    if day is None:
        return parse_datetime(text)
    midnight = datetime.combine(day, datetime.min.time())
    try:
        return midnight + timedelta(minutes=parse_minute(text))
    except BadInput:
        if not re.search(r"[-/.年－／]\d+[-/.月－／]|\d{7}", text):
            raise
    moment = parse_datetime(text)
    if own_day and not midnight <= moment <= midnight + timedelta(days=1):
        raise BadInput("“%(value)s” is not on the day in the date column.", value=excerpt(text))
    return moment


def _amount(parser: Callable[[str], Decimal], text: str) -> Decimal:
    return _storable(parser(text))


class HistoryImporter(RecordImporter):
    title = _("Past events")
    explanation = _(
        "Events that were filed before the plant used this system, so that fields 13 to 15 are "
        "right from the first day. One event a row: control number, flare id, start and end. "
        "Flow and emissions are optional. For a shared meter write A001,A002."
    )
    capacities = ("prepares", "administers")

    @classmethod
    def template(cls, plant: Plant) -> bytes:
        head = ["管制編號", "燃燒塔編號", "開始時間", "結束時間", "廢氣流量 (Nm³)"]
        head += [f"{gas}排放量 (kg)" for gas in ("SOx", "NOx", "VOCs")]
        example = gettext("For example: %(row)s") % {
            "row": f"{plant.control_no} | A001 | 114/3/4 8:05 | 114/3/5 24:00 | 48,000"
        }
        return blank_workbook(cls.title, head, [[f"※ {example}"]])

    def columns(self) -> list[Column]:
        return [Column("plant", PLANT_NAMES, required=self.scope.plant is None), *COLUMNS]

    def start(self, table: Table) -> None:
        self.plants = {p.control_no: p for p in self.scope.plants.prefetch_related("flares")}
        self.parsers = {
            name: partial(_amount, number_parser(table, name, units))
            for name, units in UNITS.items()
        }
        self.wanted: dict[tuple[Flare, datetime, datetime], Wanted] = {}
        self.repeats: list[int] = []

    def take(self, row: Row) -> None:
        plant = self.scope.plant
        if plant is None or "plant" in row.table.index:
            plant = row.parse("plant", self._plant)
        flares = row.parse("flare", partial(_flares, plant))
        start_day = row.optional("start_day", parse_date)
        end_day = row.optional("end_day", parse_date)
        start = row.parse("start", partial(_moment, start_day))
        end = row.parse("end", partial(_moment, end_day or start.date(), own_day=bool(end_day)))
        try:
            start, end = checked_span(start, end)
        except BadInput as cause:
            raise row.error("end", cause) from cause
        if all((flare, start, end) in self.wanted for flare in flares):
            self.repeats.append(row.number)
        for flare, share in _shares(flares, self.values(row, PastEvent, self.parsers)):
            self.wanted.setdefault((flare, start, end), Wanted(row)).add(row, share)

    def write(self) -> Outcome:
        plants = {flare.plant for flare, _start, _end in self.wanted}
        lock_in_order(plants)
        events = PastEvent.objects.filter(flare__plant__in=plants).select_related("flare")
        stored = {(event.flare, event.start, event.end): event for event in events}
        new = []
        for key, wanted in self.wanted.items():
            flare, start, end = key
            event = stored.get(key) or PastEvent(flare=flare, start=start, end=end)
            label = f"{flare} {event.start_text} – {event.end_text}"
            if self.tally.count(flare.plant, event, label, wanted):
                if event.pk:
                    event.save()
                else:
                    new.append(event)
        # The import's one audit entry stands for these. A change is logged with its old value.
        PastEvent.objects.bulk_create(new, batch_size=1000)
        if self.repeats:
            self.notes.append(
                Message(
                    "Rows that repeat an earlier one, and count once (%(count)s): %(rows)s",
                    count=len(self.repeats),
                    rows=excerpt(", ".join(map(str, self.repeats))),
                )
            )
        here = self.scope.plant
        return self.conclude(reverse("past-events", args=[here.control_no]) if here else "")

    def _plant(self, text: str) -> Plant:
        if plant := self.plants.get(parse_id(text)):
            return plant
        raise BadInput("“%(value)s” is not a plant that you can import into.", value=excerpt(text))


def _flares(plant: Plant, text: str) -> list[Flare]:
    known = {flare.code: flare for flare in plant.flares.all()}
    codes = parse_ids(text)
    for code in codes:
        if code not in known:
            raise BadInput(
                "%(plant)s has no flare “%(flare)s”.", plant=plant.control_no, flare=excerpt(code)
            )
    return [known[code] for code in codes]
