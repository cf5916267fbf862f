"""A lab result, uploaded, pasted or kept earlier. Hidden fields carry it from post to post."""

from base64 import b64decode, b64encode
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from hashlib import sha256

from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db import transaction
from django.http import QueryDict
from django.utils.translation import gettext

from events.documents.wording import say
from events.drafts import samples
from events.forms import lab_names, pasting
from events.forms.evidence import read_evidence
from events.forms.mapping import QuestionsForm, answers_in
from events.forms.rows import MOST_ROWS, Cells, as_cells
from events.imports.lab.analysis import Analysis
from events.imports.lab.interview import KIND, LabReading
from events.imports.lab.questions import LEFT_OUT, UnknownSpecies, name_key
from events.imports.lab.words import PROPERTIES
from events.imports.mapping import Interview
from events.models import LabSample, Version, catalogue
from events.models.samples import PROPERTY_INPUTS
from events.rules.composition import Component, total_percent
from events.rules.messages import BadInput
from events.rules.parsing import clean_text
from events.rules.species import BUILT_IN, FORM_ROWS, fold
from plants.models import Plant, User, acting_as

# Carried as base64, it must stay within Django's limit of 2.5 MB for a post's fields.
LARGEST_MB = 1
LONGEST_SPELLING = 200
MOST_OFFERED = 12

_INPUT_OF = dict[str, str](zip(PROPERTIES, PROPERTY_INPUTS, strict=True))


class LabForm(forms.Form):
    """After `read`, it holds a `sample`, or has questions, or a `problem`. Its fields are names."""

    prefix = "lab"
    use_required_attribute = False

    def __init__(self, plant: Plant, data: QueryDict, days: Collection[date] = ()) -> None:
        """The samples from around `days` are offered."""
        super().__init__()
        self.plant, self.posted, self.days = plant, data, sorted(days)
        self.pasted = data.get("lab-pasted", "")
        self.keep = "lab-keep" in data
        self.keeps_monitor = "lab-keep-monitor" in data
        self.name = clean_text(data.get("lab-name", ""))[:255]
        self.content = b""
        with suppress(ValueError):
            self.content = b64decode(data.get("lab-content", ""))
        self.answers = answers_in(data)
        self.interview = Interview({})
        self.sample: LabSample | None = None
        self.notes: list[str] = []
        self.unknown: list[str] = []
        self.new_species: dict[str, lab_names.SpeciesForm] = {}
        self.problem = ""
        self.is_new = False
        # The report's rows as they were when this was pasted among them, as a query string.
        self.beside = "" if "lab-alone" in data else data.get("lab-beside", "")
        self._take_kept(data.get("lab-kept", ""))

    def review(self) -> None:
        """Read what is carried, as it was last read, and store nothing."""
        if self.content and not self.sample:
            try:
                self._analyse()
            except BadInput as error:
                self.problem = say(error)
        # It may have its answers now, but the page has not had its rows.
        if "lab-waiting" in self.posted:
            self.sample = None

    def read(self, user: User, upload: UploadedFile | None = None) -> None:
        """Read the newest of what was given, and remember what `user` has said of it."""
        if self._take_kept(self.posted.get("lab-choose", "")):
            self.is_new, self.pasted = True, ""
        elif upload or self.pasted.strip():
            self.is_new, self.sample, self.answers = True, None, {}
            self.name = clean_text(upload.name or "")[:255] if upload else ""
            pasted = self.pasted.encode(errors="replace")
            self.content = upload.read(LARGEST_MB * 2**20 + 1) if upload else pasted
        if self.is_new:
            self.beside = ""
        if self.sample or not (self.content or self.is_new):
            return
        try:
            self._analyse()
            while self._remember(user):
                self._analyse()
            self.pasted = ""
        except BadInput as error:
            self.problem = say(error)
            # With its columns on show, the person may yet put it right.
            if self.is_new and (self.pasted.strip() or not self.interview.shapes):
                self.content, self.interview = b"", Interview({})

    def _take_kept(self, key: str) -> bool:
        kept = None
        if key.isdecimal():
            kept = LabSample.objects.filter(plant=self.plant, pk=key[:9]).first()
        if kept:
            self.sample, self.name, self.content = kept, kept.name, kept.read()
            return True
        return False

    def _analyse(self) -> None:
        """Names that are left out show only as the file is read, so it may be read twice."""
        if len(self.content) > LARGEST_MB * 2**20:
            raise BadInput(
                "A lab result may be up to %(limit)s MB. Paste its cells instead.", limit=LARGEST_MB
            )
        known, left_out = catalogue(self.plant), dict[str, str]()
        while True:
            self.interview = Interview(self.answers, KIND, self.plant, is_on_page=True)
            reading = LabReading(self.interview, known, left_out)
            analysis, self.unknown, self.sample = None, [], None
            try:
                analysis = reading.read(self.content, self.title)
            except UnknownSpecies as unknown:
                if not all(fold(s) and len(s) <= LONGEST_SPELLING for s in unknown.spellings):
                    raise
                self.unknown = unknown.spellings
            names = dict.fromkeys(self.unknown, "") | reading.mapped
            leaving = {name_key(name): LEFT_OUT for name in names if self._said(name) == LEFT_OUT}
            # What was left out of one file is asked again of the next.
            if self.is_new or leaving.keys() <= left_out.keys():
                break
            left_out |= leaving
        self.fields.clear()
        self.new_species = {
            name: lab_names.species_form(self.plant, name, self.posted)
            for name in names
            if self._said(name) == lab_names.NEW and not self._is_added(name, names[name])
        }
        for name, key in names.items():
            answer = lab_names.NEW if name in self.new_species else key or self._said(name)
            self.fields[lab_names.field_of(name)] = lab_names.name_field(name, known, answer)
        if analysis and not self.new_species:
            self.sample = self._as_sample(analysis)
            self.notes = [say(note) for note in (*self.interview.notes.values(), *analysis.notes)]

    def _said(self, spelling: str) -> str:
        """From the post, since a field's initial value may be only our proposal."""
        return self.posted.get(self.add_prefix(lab_names.field_of(spelling)), "")

    def _is_added(self, spelling: str, key: str) -> bool:
        label = self.posted.get(f"{self.add_prefix(lab_names.field_of(spelling))}-label", "")
        species = catalogue(self.plant).find(label)
        return bool(species and species.key == key)

    @transaction.atomic
    def _remember(self, user: User) -> bool:
        self.plant.lock()
        spellings = [str(field.label) for field in self.fields.values()]
        changes = [
            lab_names.remember(user, self.plant, name, self.new_species.get(name, self._said(name)))
            for name in spellings
        ]
        return any(changes)

    def _as_sample(self, analysis: Analysis) -> LabSample:
        rows = _in_form_order(analysis.components)
        return LabSample(
            plant=self.plant,
            name=self.name,
            label=analysis.name[:200],
            day=analysis.day,  # type: ignore[misc]  # If None, it is set when the sample is kept.
            sampled_minute=analysis.minute,
            composition=[{"species": r.species.key, "unit": r.unit, "text": r.text} for r in rows],
            **{_INPUT_OF[key]: value for key, value in analysis.properties.items()},
        )

    def save(self, user: User, version: Version) -> None:
        """Keep the sample that `version` was saved with, and what was said of its layout."""
        # A part of an analysis is no sample to offer to the next report.
        if self.sample and not (self.sample.pk or self.kept_rows):
            samples.keep(user, self.sample, self.content, version)
            with acting_as(user):
                self.interview.save()

    @property
    def rows(self) -> list[Component]:
        known = catalogue(self.plant) if self.sample else None
        return [
            Component(species, row["unit"], row["text"])
            for row in (self.sample.composition if self.sample else [])
            if known and (species := known.get(row["species"]))
        ]

    @cached_property
    def kept_rows(self) -> list[Cells]:
        """Cells pasted into the analysis leave the other species as they were."""
        if not (self.sample and self.beside):
            return []
        typed = pasting.typed_rows(QueryDict(self.beside))
        return pasting.not_given(typed, self.rows, catalogue(self.plant))

    @cached_property
    def cells(self) -> list[Cells]:
        known = catalogue(self.plant)
        return pasting.with_kept(as_cells(known, self.rows), self.kept_rows, known)

    @cached_property
    def questions(self) -> QuestionsForm | None:
        return QuestionsForm(self.interview) if self.interview.shapes else None

    @cached_property
    def offered(self) -> list[LabSample]:
        return list(samples.around(self.plant, self.days).reverse()[:MOST_OFFERED])[::-1]

    @property
    def used(self) -> dict[str, Decimal]:
        """The sample's properties that are ticked. A tick names its figure, and no other's."""
        figures = self.sample.properties if self.sample else {}
        return {
            n: v
            for n, v in figures.items()
            if f"{n}={v.normalize():f}" in self.posted.getlist("lab-use")
        }

    def provenance(self, saved: list[Component]) -> str:
        """The result's name and hash, and the species whose saved figures are not its own."""
        lines = [self.title, f"SHA-256 {sha256(self.content).hexdigest()}"]
        if self.sample and self.sample.label:
            lines.append(f"{gettext('Sample')} {self.sample.label}")
        differing = {row.species.label for row in set(self.rows) ^ set(saved) if row.text}
        if differing:
            edited = gettext("Changed by hand after it was read: %(species)s")
            lines.append(edited % {"species": ", ".join(sorted(differing))})
        return "\n".join(lines)

    @property
    def title(self) -> str:
        return self.name or gettext("Pasted cells")

    @property
    def carried(self) -> str:
        return b64encode(self.content).decode()

    @property
    def is_waiting(self) -> bool:
        """Something was given that has not become rows."""
        return bool(self.problem or self.pasted.strip() or (self.content and not self.sample))

    @property
    def total_percent(self) -> Decimal:
        return total_percent(self.rows)

    @property
    def file(self) -> tuple[str, bytes] | None:
        """The lab's file, if it is of a kind that evidence may be."""
        with suppress(forms.ValidationError):
            if self.name and self.content:
                return read_evidence(SimpleUploadedFile(self.name, self.content))
        return None

    @property
    def evidence(self) -> list[tuple[str, bytes]]:
        return [file] if self.keep and (file := self.file) else []


def _in_form_order(components: list[Component]) -> list[Component]:
    """The form's own rows, blank where the lab has none, and then the lab's other species."""
    rows = {key: Component(BUILT_IN[key], unit, "") for key, unit in FORM_ROWS}
    for row in components:
        blank = rows.get(row.species.key)
        rows[row.species.key] = replace(row, unit=blank.unit) if blank and not row.text else row
    if len(rows) > MOST_ROWS:
        raise BadInput("An analysis can hold up to %(limit)s species.", limit=MOST_ROWS)
    return list(rows.values())
