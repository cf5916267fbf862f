"""A lab result, chosen or pasted. Hidden fields carry it from one post to the next."""

from base64 import b64decode, b64encode
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from hashlib import sha256
from io import BytesIO

from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db import transaction
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.documents.wording import say
from events.forms.evidence import read_evidence
from events.forms.rows import MOST_ROWS
from events.imports.lab.analysis import Analysis, read_analysis
from events.imports.lab.questions import UnknownSpecies
from events.models import catalogue
from events.rules.composition import Component, total_percent
from events.rules.messages import BadInput
from events.rules.parsing import clean_text
from events.rules.species import BUILT_IN, FORM_ROWS, fold, proposal
from plants.models import Plant, User, acting_as

# Carried as base64, it must stay within Django's limit of 2.5 MB for a post's fields.
LARGEST_MB = 1
LONGEST_SPELLING = 200


class LabForm(forms.Form):
    """After `read`, it holds `rows`, or asks about unknown species, or has a `problem`."""

    prefix = "lab"
    use_required_attribute = False

    def __init__(self, plant: Plant, data: QueryDict) -> None:
        super().__init__()
        self.plant, self.posted = plant, data
        self.pasted = data.get("lab-pasted", "")
        self.keep = "lab-keep" in data
        self.name = clean_text(data.get("lab-name", ""))
        self.content = b""
        with suppress(ValueError):
            self.content = b64decode(data.get("lab-content", ""))
        self.rows: list[Component] = []
        self.notes: list[str] = []
        self.problem = ""
        if "lab-unmapped" in data:
            with suppress(BadInput):
                self._analysis()

    def read(self, user: User, upload: UploadedFile | None = None) -> None:
        """Read the newest of what was given, and remember the spellings that `user` mapped."""
        self.fields.clear()
        if upload:
            self.name, self.content = upload.name or "", upload.read(LARGEST_MB * 2**20 + 1)
        elif self.pasted.strip():
            self.name, self.content = "", self.pasted.encode(errors="replace")
        elif not self.content:
            return
        try:
            analysis = self._analysis()
            if not analysis and self._remember(user):
                analysis = self._analysis()
            if analysis:
                self.rows = _in_form_order(analysis.components)
                self.notes = [say(note) for note in analysis.notes]
            self.pasted = ""
        except BadInput as error:
            self.problem, self.content = say(error), b""

    def _analysis(self) -> Analysis | None:
        """None while a species is unknown. There is then a field for each such spelling."""
        if len(self.content) > LARGEST_MB * 2**20:
            raise BadInput(
                "A lab result may be up to %(limit)s MB. Paste its cells instead.", limit=LARGEST_MB
            )
        known = catalogue(self.plant)
        self.fields.clear()
        try:
            return read_analysis(BytesIO(self.content), self.title, known)
        except UnknownSpecies as unknown:
            if not all(fold(each) and len(each) <= LONGEST_SPELLING for each in unknown.spellings):
                raise
            choices = [("", _("Choose…")), *((s.key, f"{s.label} {s.name_zh}") for s in known)]
            for spelling in unknown.spellings:
                # Named after the spelling, so that an answer cannot pass to another file's row.
                name = sha256(spelling.encode()).hexdigest()[:12]
                offered = proposal(spelling)
                initial = self.posted.get(self.add_prefix(name), offered.key if offered else "")
                self.fields[name] = forms.ChoiceField(
                    label=spelling, choices=choices, initial=initial
                )
            return None

    @transaction.atomic
    def _remember(self, user: User) -> bool:
        known = catalogue(self.plant)
        # From the post, since a field's initial value may be only our proposal.
        answers = {each.label: known.get(self.posted.get(each.html_name, "")) for each in self}
        chosen = {spelling: species.key for spelling, species in answers.items() if species}
        with acting_as(user):
            for spelling, key in chosen.items():
                self.plant.species_aliases.update_or_create(
                    spelling=spelling, defaults={"species": key}
                )
        return bool(chosen)

    def provenance(self, saved: list[Component]) -> str:
        """The result's name and hash, and the species whose saved figures are not its own."""
        lines = [self.title, f"SHA-256 {sha256(self.content).hexdigest()}"]
        read = self.rows
        with suppress(BadInput):
            if not read and (analysis := self._analysis()):
                read = analysis.components
        differing = {row.species.label for row in set(read) ^ set(saved) if row.text}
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
        unread = self.pasted.strip() or self.fields or "lab-unmapped" in self.posted
        return bool(self.problem or (unread and not self.rows))

    @property
    def total_percent(self) -> Decimal:
        return total_percent(self.rows)

    @property
    def file(self) -> tuple[str, bytes] | None:
        """The lab's file, if it is of a kind that evidence may be."""
        with suppress(forms.ValidationError):
            if self.name:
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
