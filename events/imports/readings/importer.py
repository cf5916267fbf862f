"""From files of readings to stored days."""

import io
from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import timedelta
from functools import cached_property, partial
from typing import IO, Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.imports.blanks import blank_workbook
from events.imports.ids import parse_id
from events.imports.importer import Importer, Outcome, Scope, lock_in_order
from events.imports.readings import cems
from events.imports.readings.feeds import Feed, disagreement
from events.imports.readings.header import Header, find_header
from events.imports.readings.headings import Role, Vocabulary, role_of
from events.imports.readings.layout import Layout
from events.imports.readings.results import Results
from events.imports.readings.ruled import with_ruled
from events.imports.readings.scanning import Scan
from events.imports.readings.series import Series
from events.imports.readings.settling import Settler
from events.imports.readings.showing import chosen_header, chosen_role, show_layout, unread_header
from events.imports.readings.sources import Profile
from events.imports.readings.tags import Tags
from events.models import Source
from events.monitoring import store
from events.monitoring.days import plant_day
from events.monitoring.files import PackedFile
from events.monitoring.runs import KG, Reading, second_of
from events.monitoring.store import Written
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.rules.species import Catalogue
from events.tables.archives import Named, unzipped
from events.tables.grids import read_sheets
from events.tables.problems import located
from events.tables.table import offered
from plants import clock
from plants.models import Flare, Plant

SCANNING_SHARE = 0.7  # Of the progress bar
EVERY_SHEET = "*"


class WouldReplace(Exception):
    """Stored readings would change, and the answer `keep_stored` forbids that."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


class ReadingsImporter(Importer):
    kind = "readings"
    title = _("Meter readings")
    explanation = _(
        "Exports from a historian at any step, daily sheets, or the CEMS files sent to the "
        "authority, singly or in a zip. A later file fills gaps, and any reading it changes is "
        "shown first."
    )
    capacities = ("prepares",)
    several_files = one_table_a_file = True

    def __init__(self, scope: Scope, answers: dict[str, Any]) -> None:
        super().__init__(scope, answers)
        self._plants = {plant.control_no: plant for plant in scope.plants}
        self._profiles: dict[tuple[Plant, tuple[str, ...]], Profile] = {}
        self._settlers: dict[Plant, Settler] = {}
        self._files: list[PackedFile] = []
        self.other_plants: Counter[str] = Counter()

    @classmethod
    def template(cls, plant: Plant) -> bytes:
        """Yesterday's times, with the flows left blank."""
        day = clock.today() - timedelta(days=1)
        first = 15 if plant.reading_stamp == Plant.Stamp.END else 0
        rows = [
            [plant.control_no, flare.code, f"{day} {minute // 60:02}:{minute % 60:02}"]
            for flare in plant.flares.filter(retired=False)
            for minute in range(first, first + 1440, 15)
        ]
        head = ["管制編號", "燃燒塔編號", "監測時間", "流量(Nm3/hr)"]
        return blank_workbook(cls.title, head, rows)

    def read_all(self, files: list[Named]) -> Iterator[float]:
        if len(self.answers.get("save_source") or "") > Source.LONGEST_NAME:
            raise BadInput(
                "A source's name may have %(limit)s characters.", limit=Source.LONGEST_NAME
            )
        seekable = [(f if f.seekable() else io.BytesIO(f.read()), name) for f, name in files]
        for fraction in super().read_all(unzipped(seekable)):
            yield fraction * SCANNING_SHARE
        for settler in self._settlers.values():
            for fraction in settler.settle():
                yield SCANNING_SHARE + (1 - SCANNING_SHARE) * fraction
        self.interview.insist()
        self._note_what_was_not_used()
        if not any(settler.batch.days for settler in self._settlers.values()):
            cause = Message("The file holds no readings.")
            if self.other_plants and not self._settlers:
                cause = Message(
                    "“%(value)s” is not a plant that these readings can be imported for.",
                    value=excerpt(next(iter(self.other_plants))),
                )
            for note in self.interview.notes.values():
                cause = Message("%(first)s\n%(second)s", first=cause, second=note)
            raise located(excerpt(", ".join(name for _file, name in files)), cause)

    def read(self, file: IO[bytes], name: str) -> Iterator[float]:
        if first_line := cems.first_line(file):
            found = cems.read(file, name, *first_line)
            if self._is_ours(first_line[0]):
                self._take(found, cems.SHAPE, name)
            else:
                self.other_plants[first_line[0]] += sum(series.count for series in found)
        else:
            size = file.seek(0, io.SEEK_END)
            for found_header in self._headers(file, name):
                header = self._header(found_header)
                for row in self._scan(header, name):
                    # A workbook does not tell its length, so its bar only approaches the end.
                    yield file.tell() / size if header.sheet.is_text else row / (row + 100_000)
        self._files.append(PackedFile(file, name))

    def write(self) -> Outcome:
        results = Results()
        plants = lock_in_order(self._settlers)
        for plant in plants:
            self._write(self._settlers[plant], results)
        plant = self.scope.plant if self.scope.plant in plants else plants[0]
        assert plant
        if day := results.only_day(plant):
            next_url = reverse("day", args=[plant.control_no, day])
        else:
            next_url = reverse("readings", args=[plant.control_no])
        notes = list(self.interview.notes.values())
        counts = results.added, results.changed, results.unchanged
        outcome = Outcome(*counts, results.listings(), notes, next_url, results.highest_day)
        if results.changed and self.answers.get("keep_stored"):
            raise WouldReplace(outcome)
        return outcome

    def save_answers(self) -> None:
        name = str(self.answers.get("save_source") or "").strip()
        for profile in self._profiles.values():
            if profile.plant in self._settlers and (name or self.scope.user):
                profile.save(name)

    @cached_property
    def _words(self) -> Vocabulary:
        """Enough to find a header, before the file's plant is known."""
        flares = Flare.objects.filter(plant__in=self.scope.plants)
        return Vocabulary(flares.values_list("code", flat=True), Catalogue())

    def _headers(self, file: IO[bytes], name: str) -> list[Header]:
        sheets, chosen = with_ruled(read_sheets(file, name)), self.answers.get("sheet") or ""
        is_named = chosen != EVERY_SHEET and not sheets[0].is_text
        found = (find_header(sheet, self._words) for sheet in offered(sheets, chosen * is_named))
        if not (headers := sorted(filter(None, found), key=lambda each: each.score, reverse=True)):
            return [unread_header(offered(sheets, chosen * is_named))]
        if sheets[0].is_text:
            return headers[:1]
        headers = [
            each for each in headers if each.score[:2] == headers[0].score[:2] and each.score[2] > 1
        ] or headers[:1]
        if len(headers) > 1 or chosen:
            names = (
                [sheet.name for sheet in offered(sheets, "")]
                if is_named and chosen
                else [each.sheet.name for each in headers]
            )
            question = Message(
                "Several sheets hold such a table: %(sheets)s. Choose one, or save it on its own.",
                sheets=excerpt(", ".join(names)),
            )
            choices = [*((each, each) for each in names), (EVERY_SHEET, gettext("All of them"))]
            self.asked["sheet"] = forms.ChoiceField(
                label=gettext("Sheet to read"), choices=choices, widget=forms.RadioSelect
            )
            if not chosen:
                self.interview.ask("sheet", question, "--sheet NAME|'*'")
                self.interview.insist()
        for sheet in sheets:
            if all(sheet is not each.sheet for each in headers) and any(map(any, sheet.rows())):
                self.interview.note(
                    Message("Sheet “%(sheet)s” was not used.", sheet=excerpt(sheet.name))
                )
        return headers

    def _header(self, found: Header) -> Header:
        if header := chosen_header(self.interview, found, self._words):
            return header
        if self.scope.is_on_page and any(len(row) > 1 for row in found.top):
            self.interview.insist()
        cause = Message("No header row was found. It needs a column of times, and one of readings.")
        raise located(found.sheet.file_name, cause)

    def _scan(self, header: Header, name: str) -> Iterator[int]:
        profile = self._profile(self._first_plant(header), header.shape, name)
        for note in header.sheet.notes:
            self.interview.note(note)
        layout = Layout(header, profile.words, profile.is_used)
        try:
            layout.settle(partial(chosen_role, profile), is_watching=bool(self.scope.user))
            while True:
                scan = Scan(layout, profile, self._is_ours)
                yield from scan.read()
                if not (column := scan.telling_column()):
                    break
                column.role = Role.TAG if role_of(column.heading) is Role.TAG else Role.LOCATION
        finally:
            if self.scope.is_on_page:  # Also after a refusal, which another role may mend
                show_layout(profile, layout)
        self.other_plants += scan.other_plants
        self._take(scan.finish(), header.shape, name)

    def _first_plant(self, header: Header) -> Plant:
        """The one whose saved answers say how the table is laid out."""
        columns = [i for i, text in enumerate(header.headings) if role_of(text) is Role.PLANT]
        named = (self._plants.get(parse_id(row[i])) for row in header.sample for i in columns)
        found = next(filter(None, named), None) or self.scope.plant
        if not found and columns and self._plants:
            found = next(iter(self._plants.values()))
        if not found:
            cause = Message("The file names no plant. Add a 管制編號 column, or give --plant.")
            raise located(header.sheet.place, cause)
        return found

    def _is_ours(self, control_no: str) -> bool:
        return parse_id(control_no) in self._plants

    def _profile(self, plant: Plant, shape: list[str], name: str) -> Profile:
        key = plant, tuple(shape)
        if key not in self._profiles:
            self._profiles[key] = Profile(plant, shape, self.interview, name)
        self._profiles[key].questions.file_names[name] = None
        return self._profiles[key]

    def _take(self, found: list[Series], shape: list[str], name: str) -> None:
        by_plant: dict[Plant, list[Series]] = {}
        for series in found:
            if series.key.plant == "":
                raise located(series.named_at, Message("The row names no plant."))
            plant = (
                self._plants[parse_id(series.key.plant)] if series.key.plant else self.scope.plant
            )
            assert plant
            by_plant.setdefault(plant, []).append(series)
        for plant, every in by_plant.items():
            if plant not in self._settlers:
                self._settlers[plant] = Settler(plant)
            tags = Tags(self._profile(plant, shape, name))
            self._settlers[plant].feeds += [
                Feed(series, meaning, tags, len(self._files))
                for series, meaning in tags.meanings(every).items()
            ]
            context = every[0].context
            if self.interview.open and self.scope.user and not (context.stamp or context.is_daily):
                tags.questions.stamp(plant.reading_stamp or context.usual_stamp)  # Saves a round

    def _note_what_was_not_used(self) -> None:
        if self.other_plants:
            note = Message(
                "Rows of other plants were skipped: %(count)s, of %(plants)s.",
                count=f"{self.other_plants.total():,}",
                plants=excerpt(", ".join(self.other_plants)),
            )
            self.interview.note(note)
        unused = [profile.unused_flags for profile in self._profiles.values()]
        if unused and (tags := sorted(set.intersection(*unused))):
            self.interview.note(
                Message("These mapped tags are not in the file: %(tags)s.", tags=", ".join(tags))
            )

    def _write(self, settler: Settler, results: Results) -> None:
        plant = settler.plant
        self.remember_stamp(plant, max((feed.given_stamp for feed in settler.feeds), default=""))
        files = {number: self._files[feed.file] for number, feed in enumerate(settler.feeds)}
        try:
            written = self.store(settler, files, results)
        except store.Disagreement as error:
            _channel, day, (old, *_others), new = error.change
            here, there = (_place(settler, second_of(day), each) for each in (new, old))
            raise disagreement(here, new.shown, there, old.shown) from error
        if settler.unweighed:
            self._check_masses(settler, written)

    def store(self, settler: Settler, files: Mapping[int, PackedFile], results: Results) -> Written:
        """`files` gives the file of each of the batch's numbers."""
        plant = settler.plant
        kept = {each: each.keep(plant) for each in dict.fromkeys(files.values())}
        written = store.write(plant, settler.batch, {n: kept[each].pk for n, each in files.items()})
        results.add(plant, written, dict.fromkeys(kept.values()))
        return written

    def _check_masses(self, settler: Settler, written: Written) -> None:
        """Only the stored day shows whether its analysis is whole enough to give a molar mass."""
        for day in sorted(written.altered_days):
            if not (metered := plant_day(settler.plant, day)):
                continue
            for meter_day in metered.meter_days:
                readings = metered.records.readings(meter_day)
                if len(readings.rates) == len(readings.sound):
                    continue
                if not any(each.run.unit == KG and rate for each, rate in readings.rates):
                    settler.unweighed[0].questions.molar_mass(is_needed=True)
                    self.interview.insist()
                self.interview.note(
                    Message("Masses with no molar mass for their time count as missing.")
                )

    def remember_stamp(self, plant: Plant, stamp: str) -> None:
        plant.refresh_from_db()
        if stamp and stamp != plant.reading_stamp:
            if plant.reading_stamp:
                note = Message(
                    "Earlier files of %(plant)s marked the other end of each interval. This "
                    "answer is remembered from now on.",
                    plant=plant.control_no,
                )
                self.interview.note(note)
            plant.reading_stamp = stamp
            plant.save(update_fields=["reading_stamp"])


def _place(settler: Settler, midnight: int, reading: Reading) -> Message | str:
    feed = settler.feeds[reading.run.file]
    return feed.place_of(midnight + (reading.end if feed.ends else reading.start))
