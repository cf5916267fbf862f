"""Past events: what a plant filed before it used this system."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import cache, partial

from django import forms
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.imports.blanks import blank_workbook
from events.imports.history_columns import AMOUNTS, PLANT, ROLES
from events.imports.ids import parse_id, parse_ids
from events.imports.importer import Listing, Outcome, lock_in_order
from events.imports.overlaps import Key, mended, overlapping
from events.imports.records import RecordImporter, Wanted, assign
from events.imports.rows.moments import Moments, spelt_minutes
from events.imports.rows.roles import DURATION, END, START, Role
from events.imports.rows.stated import file_zone, row_zone
from events.imports.values import Parser, valid
from events.models import PastEvent
from events.rules.hours import end_minute
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.tables.problems import located
from events.tables.table import Row, Table
from plants import clock
from plants.models import Flare, Plant

LONGEST_MINUTES = 10 * 366 * 1440
STORED_PLACES = Decimal("0.000001")

Amounts = Mapping[str, Decimal | None]


def checked_span(start: datetime, end: datetime) -> tuple[datetime, datetime]:
    """Aware times, with an end of 23:59 as the end of the day. Naive times are Taipei's."""
    zone = timezone.get_default_timezone()
    start, end = (
        at.astimezone(zone) if at.tzinfo else at.replace(tzinfo=zone) for at in (start, end)
    )
    end = clock.moment(end.date(), end_minute(end.hour * 60 + end.minute))
    if end < start:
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


def _amount(parser: Parser, text: str) -> Decimal:
    return _storable(parser(text))


def _shares(flares: Iterable[Flare], amounts: Amounts) -> Iterator[tuple[Flare, Amounts]]:
    """A shared meter's figures count once, so only its first flare holds them.

    A flow of 0 goes to all of them, because it means that none burned.
    """
    first, *others = sorted(set(flares), key=lambda flare: flare.code)
    yield first, amounts
    for flare in others:
        yield flare, {name: value if value == 0 else None for name, value in amounts.items()}


class HistoryImporter(RecordImporter):
    kind = "history"
    roles = ROLES
    summed = tuple(role.key for role in AMOUNTS)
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

    def columns(self) -> Sequence[Role]:
        return [replace(PLANT, required=self.scope.plant is None), *ROLES[1:]]

    def start(self, table: Table) -> None:
        self.plants = {p.control_no: p for p in self.scope.plants.prefetch_related("flares")}
        if self.scope.plant and PLANT.key not in table.index:
            _refuse_another_plant(table, self.scope.plant)
        self.flares = cache(_flares)
        self.moments = Moments(self.layout)
        self.zone = file_zone(self.layout, table, self.about)
        self.wanted: dict[Key, Wanted] = {}
        self.repeats: list[int] = []
        self.instants: list[int] = []
        self.overnight: list[int] = []
        self.other_lengths: list[int] = []

    def take(self, row: Row) -> None:
        plant = self.scope.plant
        if plant is None or "plant" in row.table.index:
            plant = row.parse("plant", self._plant)
        flares = row.parse("flare", partial(self.flares, plant))
        start, end = self._span(row)
        if all((flare, start, end) in self.wanted for flare in flares):
            self.repeats.append(row.number)
        parsers = {
            key: partial(_amount, each) for key, each in self.figures(row, *self.summed).items()
        }
        for flare, share in _shares(flares, self.values(row, PastEvent, parsers)):
            self.wanted.setdefault((flare, start, end), Wanted(row)).add(row, share)

    def _span(self, row: Row) -> tuple[datetime, datetime]:
        zone = row_zone(row, self.zone)
        start, found = self.moments.span(row, zone)
        key = next(each for each in (END, DURATION, START) if each in row.table.index)
        if found:
            end, is_dated = found
            self._compare_length(row, end - start)
        elif row.text(DURATION):
            end, is_dated, key = (
                start + row.parse(DURATION, partial(self._length, row)),
                True,
                DURATION,
            )
        else:
            raise row.error(key, Message("The cell is empty."))
        # With one date, 8:00 to 8:00 may as well be a whole day.
        if end <= start and not is_dated:
            end += timedelta(days=1)
            self.overnight.append(row.number)
        with row.table.at(row.number, row.table.index[key]):
            start, end = checked_span(start, end)
        if end == start:
            self.instants.append(row.number)
        return start, end

    def review(self, table: Table) -> None:
        self._check_daily_figures()
        if self.overnight:
            self._ask_about_nights(table)

    def _check_daily_figures(self) -> None:
        """A day's figure is an event's only if that is the flare's one event, within the day."""
        days = Counter((flare, start.date()) for flare, start, _end in self.wanted)
        for (flare, start, end), wanted in self.wanted.items():
            keys = self.units.daily.get(wanted.row.number, ())
            if keys and (days[flare, start.date()] > 1 or end > clock.moment(start.date(), 1440)):
                cause = Message(
                    "The figures are per day, but the event of row %(row)s is not one day's only "
                    "event. If each figure is its row's own, give the unit without the day.",
                    row=wanted.row.number,
                )
                for key in sorted(keys):
                    self.units.ask(self.layout.roles[key], cause)

    def _ask_about_nights(self, table: Table) -> None:
        rows = ", ".join(map(str, self.overnight))
        label = gettext("These events end on the next day")
        self.about.show("next_day", forms.BooleanField(label=label, required=False))
        if self.about.given("next_day"):
            note = Message("Rows read as ending on the next day: %(rows)s", rows=rows)
            table.note("next_day", note)
        else:
            question = Message(
                "In these rows the end has no date, and is not after the start: %(rows)s. Do they "
                "end on the next day?",
                rows=rows,
            )
            self.about.ask("next_day", located(table.sheet.place, question), "--next-day")

    def _length(self, row: Row, text: str) -> timedelta:
        minutes = spelt_minutes(text)
        if minutes is None:
            minutes = round(self.units.number(row, DURATION, text))
        if minutes > LONGEST_MINUTES:
            raise BadInput("“%(value)s” is too large.", value=excerpt(text))
        return timedelta(minutes=minutes)

    def _compare_length(self, row: Row, length: timedelta) -> None:
        """Beside an end, a duration changes nothing, so it is never asked about."""
        text = row.text(DURATION)
        if text and (spelt_minutes(text) or self.units.of_column.get(DURATION)):
            with suppress(BadInput):
                if abs(self._length(row, text) - length) >= timedelta(hours=1):
                    self.other_lengths.append(row.number)

    def write(self) -> Outcome:
        plants = {flare.plant for flare, _start, _end in self.wanted}
        lock_in_order(plants)
        events = PastEvent.objects.filter(flare__plant__in=plants).select_related("flare__plant")
        stored = {(event.flare, event.start, event.end): event for event in events}
        replaced = mended(self.wanted, stored)
        new = []
        for key, wanted in self.wanted.items():
            flare, start, end = key
            event = stored.get(replaced.get(key, key)) or PastEvent(
                flare=flare, start=start, end=end
            )
            if key in replaced:
                wanted.values |= {"start": start, "end": end}
            if self.tally.count(flare.plant, event, _label(event), wanted):
                if event.pk:
                    event.save()
                else:
                    new.append(event)
        # The import's one audit entry stands for these. A change is logged with its old value.
        PastEvent.objects.bulk_create(new, batch_size=1000)
        self._note_rows()
        here = self.scope.plant
        outcome = self.conclude(reverse("past-events", args=[here.control_no]) if here else "")
        self._warn_of_overlaps([*stored.values(), *new], outcome)
        return outcome

    def _note_rows(self) -> None:
        def about(numbers: list[int]) -> dict[str, object]:
            return {"count": len(numbers), "rows": excerpt(", ".join(map(str, numbers)))}

        notes = [
            Message(
                "Rows that repeat an earlier one, and count once (%(count)s): %(rows)s",
                **about(self.repeats),
            ),
            Message(
                "Events of no length, which count as a day with no hours (%(count)s): %(rows)s",
                **about(self.instants),
            ),
            Message(
                "Rows whose duration disagrees with the start and end, which were used "
                "(%(count)s): %(rows)s",
                **about(self.other_lengths),
            ),
        ]
        self.notes += [note for note in notes if note.values["count"]]

    def _warn_of_overlaps(self, events: list[PastEvent], outcome: Outcome) -> None:
        rows = [
            [pair[0].flare.plant.control_no, *map(_label, pair)]
            for pair in overlapping(events)
            if any((each.flare, each.start, each.end) in self.wanted for each in pair)
        ]
        if rows:
            head = [Message("Control number"), Message("Record"), Message("Overlaps")]
            outcome.listings.insert(0, Listing.cut(Message("Events that overlap"), head, rows))
            warning = Message(
                "Events that overlap another at the same flare: %(count)s. Their hours count once, "
                "but their flows and emissions are added. If two are one event, remove one.",
                count=len(rows),
            )
            outcome.notes.append(warning)

    def _plant(self, text: str) -> Plant:
        if plant := self.plants.get(parse_id(text)):
            return plant
        raise BadInput("“%(value)s” is not a plant that you can import into.", value=excerpt(text))


def _refuse_another_plant(table: Table, plant: Plant) -> None:
    """Flares have the same ids at every plant, so only a title can show a wrong file."""
    named = re.findall(r"管制編號\W{0,3}([A-Z][A-Z\d]{7})", " ".join(table.outside_texts()))
    if named and plant.control_no not in named:
        cause = Message("The file is about %(plant)s. Import it at that plant.", plant=named[0])
        raise located(table.sheet.place, cause)


def _label(event: PastEvent) -> str:
    return f"{event.flare} {event.start_text} – {event.end_text}"


def _flares(plant: Plant, text: str) -> list[Flare]:
    known = {flare.code: flare for flare in plant.flares.all()}
    codes = parse_ids(text)
    for code in codes:
        if code not in known:
            raise BadInput(
                "%(plant)s has no flare “%(flare)s”.", plant=plant.control_no, flare=excerpt(code)
            )
    return [known[code] for code in codes]
