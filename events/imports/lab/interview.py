"""The reader's questions as a page asks them. What they say of a layout is kept as a source."""

from io import BytesIO

from django import forms
from django.utils.translation import gettext as _

from events.documents.wording import say
from events.imports.lab.analysis import Analysis, analyse
from events.imports.lab.grid import Table
from events.imports.lab.questions import (
    Dialogue,
    Question,
    Unanswered,
    UnknownSpecies,
    column_key,
)
from events.imports.lab.samples import find_tables
from events.imports.lab.units import MASS
from events.imports.lab.words import PROPERTIES, Role
from events.imports.mapping import LEAVE_OUT, Answers, Interview, field_name, shape_of
from events.rules.messages import Message
from events.rules.species import Catalogue
from events.tables.grids import read_sheets

KIND = "lab"
MOST_BUTTONS = 6
MOST_COLUMNS = 60


class LabReading:
    """`mapped` holds the names that an answer or a remembered spelling explains."""

    def __init__(self, interview: Interview, catalogue: Catalogue, names: dict[str, str]) -> None:
        self.interview, self.catalogue, self.answers = interview, catalogue, dict(names)
        self.mapped: dict[str, str] = {}

    def read(self, content: bytes, name: str) -> Analysis | None:
        """None while the interview has an open question. Raises UnknownSpecies."""
        sheets = read_sheets(BytesIO(content), name)
        tables = find_tables(sheets, "", self._dialogue())
        first = tables[0][0]
        about = self.interview.about(shape_of(first.headings), name)
        if not about.source:  # A unit borrowed from a similar layout would be a guess.
            about.lender, about.saved = None, {}
        changed = _ask_roles(about, first)
        if not first.row:  # With no headings, nothing tells one layout from another.
            about.to_save.clear()
        if changed:
            self.answers |= changed
            tables = find_tables(sheets, "", self._dialogue())
        # An answer is given only once it is asked for, so that a saved one cannot change a file
        # that leaves nothing open.
        while True:
            try:
                return analyse(tables, self._dialogue())
            except UnknownSpecies:
                raise
            except Unanswered as cause:
                question = cause.question
                if question.key in self.answers or not (answer := _ask(about, question, first)):
                    return None
                self.answers[question.key] = answer

    def _dialogue(self) -> Dialogue:
        return Dialogue(self.catalogue, self.answers, mapped=self.mapped)


def _ask_roles(about: Answers, table: Table) -> dict[str, str]:
    lines = dict(table.page.lines)
    rows = (
        [lines.get(number, []) for number in range(1, table.lines[-1][0] + 1)]
        if table.lines
        else []
    )
    shown = about.show_table(table.page.sheet.place, rows, table.row)
    choices = [(role.value, label) for role, label in _roles(table).items()]
    changed = {}
    for index, (heading, role) in enumerate(
        zip(table.headings[:MOST_COLUMNS], table.roles, strict=False)
    ):
        proposed = role.value if role in _roles(table) else LEAVE_OUT
        if (answer := about.role(shown, index, heading, choices, proposed)) != proposed:
            changed[column_key(index, heading)] = Role.OTHER if answer == LEAVE_OUT else answer
    return changed


def _roles(table: Table) -> dict[Role, str]:
    roles = {
        Role.SPECIES: _("Species"),
        Role.CAS: _("CAS number"),
        Role.VALUE: _("Concentration"),
        Role.UNIT: _("Unit"),
        Role.BASIS: _("Basis"),
        Role.REMARK: _("Sign or remark"),
        Role.SAMPLE: _("Sample"),
        Role.SAMPLED: _("Sampling date or time"),
        Role.TIME: _("Date or time"),
        Role.TOTAL: _("Total"),
        Role.SULFUR: _("Total sulfur"),
        Role.HEATING_VALUE: _("Net heating value"),
        Role.MOLAR_MASS: _("Molar mass"),
    }
    unfit = (Role.SPECIES, Role.CAS) if table.is_across else (Role.TOTAL, *PROPERTIES)
    return {role: label for role, label in roles.items() if role not in unfit}


def _ask(about: Answers, question: Question, table: Table) -> str:
    # Named after its wording, so that an answer cannot pass to another sample's figures.
    is_of_layout = question.key in ("unit", "basis") and bool(table.row)
    name = question.key if is_of_layout else field_name(question.key.split(":")[0], question.text)
    answer = about.given(name) or (about.answer(name) if is_of_layout else "")
    # That a stated mass basis was a mistake is no rule for the next file.
    if is_of_layout and answer in (MASS, "%", "ppm"):
        about.keep(name, answer)
    label = {
        "sample": _("Sample"),
        "unit": _("Unit"),
        "basis": _("Basis"),
        "water": _("Water content"),
    }.get(question.key) or say(question.text)
    choices = [
        (key, text if isinstance(text, str) else say(text)) for key, text in question.choices
    ]
    field: forms.Field = forms.CharField(label=label, required=False, max_length=20)
    if len(choices) > MOST_BUTTONS:
        field = forms.ChoiceField(label=label, choices=[("", "—"), *choices], required=False)
    elif choices:
        field = forms.ChoiceField(
            label=label, choices=choices, initial=answer, widget=forms.RadioSelect, required=False
        )
    about.show(name, field)
    if answer and (not choices or answer in dict(choices)):
        return answer
    about.ask(name, question.text if label != say(question.text) else Message("Choose one."))
    return ""
