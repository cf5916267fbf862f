"""How any importer shows a file's first rows, asks about them, and keeps the answers.

An `Importer` has an `interview`; anything else makes its own. For each table:

    rows = top_rows(sheet)
    header = interview.header_row(rows, proposed=found.number)  # 0 if none was found
    about = interview.about(shape_of(rows[header - 1]), sheet.file_name)
    table = about.show_table(sheet.place, rows, header)
    for index, heading in enumerate(rows[header - 1]):
        role = about.role(table, index, heading, ROLES, proposed="flow")  # Or a `question`
    unit = about.choose("unit", _("Unit"), UNITS, Message("Say which unit the flows are in."))
    interview.insist()  # Raises Question, with all that is open

An answer is the person's, or else the saved source's, or else the proposal. An open question
gives "". Show the table before refusing anything, so that the person can put it right.

`Importer.run` saves the answers as a `Source` of the importer's `kind`; anything else calls
`interview.save()` under the plant's lock. The next file of that shape finds them by itself.

A page draws it all with `QuestionsForm(interview)` and events/imports/mapping.html, and reads the
answers back with `answers_in(request.POST)`. Both are in events.forms.mapping.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from events.models import Source
from events.rules.messages import BadInput, Message
from events.rules.parsing import clean_text, excerpt
from events.tables.headers import fold_heading
from plants.models import Plant

Fields = dict[str, forms.Field]
Choices = Sequence[tuple[str, Any]]

LEAVE_OUT = "-"
MOST_QUESTIONS = 30
SHOWN_ROWS = 5  # Under the header


class Question(BadInput):
    """The file cannot be read without a guess. The interview holds what to ask."""


class RoleField(forms.ChoiceField):
    """A choice with a proposal. Left as proposed, it is no answer, and may be proposed anew."""

    def __init__(self, label: str, choices: Choices, initial: object) -> None:
        widget = forms.Select({"class": "form-select form-select-sm", "aria-label": label})
        super().__init__(
            label=label, choices=choices, initial=initial, required=False, widget=widget
        )


@dataclass
class ShownTable:
    """A sheet's first rows. Rows count from 1, and columns from 0."""

    place: Message | str
    rows: list[list[str]]
    header: int  # 0 if there is none
    start: int  # The rows before the first with data
    header_field: str = ""
    columns: dict[int, list[str]] = field(default_factory=dict)  # The fields above each


def shape_of(headings: Iterable[str]) -> list[str]:
    return ["table", *map(fold_heading, headings)]


def field_name(part: str, subject: object) -> str:
    return f"{part}-{hashlib.sha256(str(subject).encode()).hexdigest()[:12]}"


@dataclass
class Interview:
    """One import's questions and notes, whichever file they are about."""

    answers: dict[str, Any]
    kind: str = ""  # Of its sources. With no kind or no plant, nothing is saved or recalled
    plant: Plant | None = None
    names_flags: bool = False
    is_on_page: bool = False  # Each shape then has its own answers. A flag is for every file.
    asked: Fields = field(default_factory=dict)  # Answered or not, so that answers can be changed
    open: dict[str, Message] = field(default_factory=dict)  # By the field that answers
    notes: dict[str, Message] = field(default_factory=dict)
    shapes: list["Answers"] = field(default_factory=list)
    chosen_header: tuple[str, list[str]] = ("", [])  # Of the latest table: its field, and its cells

    def note(self, note: Message) -> None:
        self.notes.setdefault(str(note), note)

    def ask(self, name: str, question: Message, flag: str = "") -> None:
        """Leave a question open. A page prints it beside the field `name`."""
        if self.names_flags and flag:
            question = Message("%(question)s Use %(flag)s.", question=question, flag=flag)
        self.open.setdefault(name, question)

    def insist(self) -> None:
        if self.open:
            whole, *others = list(self.open.values())[:MOST_QUESTIONS]
            for more in others:
                whole = Message("%(first)s\n%(second)s", first=whole, second=more)
            raise Question(whole.template, **whole.values)

    @cached_property
    def sources(self) -> list[Source]:
        return list(self.plant.sources.filter(kind=self.kind)) if self.plant else []

    def header_row(self, rows: list[list[str]], proposed: int) -> int:
        """The number of the row with the headings, which the person may change."""
        name = field_name("header", shape_of(rows[proposed - 1]) if proposed else rows[:1])
        saved = [each.answers["header"] for each in self.sources if "header" in each.answers]
        known = (n for n, row in enumerate(rows, 1) if saved and shape_of(row) in saved)
        recalled = next(known, 0)
        choices = {
            str(n): f"{n}: {excerpt(' '.join(row))}" for n, row in enumerate(rows, 1) if any(row)
        }
        given = str(self.answers.get(name))
        number = int(given) if given in choices else recalled or proposed
        offered = [*[("", "—")] * (not number), *choices.items()]
        self.asked.setdefault(name, RoleField(_("Row with the headings"), offered, number or ""))
        self.chosen_header = name, shape_of(rows[number - 1]) if number != proposed else []
        return number

    def about(self, shape: list[str], file_name: str) -> "Answers":
        """The same object for every file of one shape."""
        if known := next((each for each in self.shapes if each.shape == shape), None):
            return known
        source = next((each for each in self.sources if each.shape == shape), None)
        if source:
            self.note(Message("The saved answers of “%(name)s” were used.", name=source.name))
        return Answers(self, shape, file_name, self.plant, source)

    def save(self) -> None:
        """Keep what a person has said that is new. Hold the plant's lock."""
        for about in self.shapes:
            if self.kind and about.plant and about.is_new:
                about.save()


class Answers:
    """What is said about one plant's files of one shape."""

    def __init__(
        self,
        interview: Interview,
        shape: list[str],
        file_name: str,
        plant: Plant | None,
        source: Source | None = None,
    ) -> None:
        self.interview, self.note = interview, interview.note
        self.shape, self.file_name, self.plant, self.source = shape, file_name, plant, source
        self.saved: dict[str, Any] = source.answers if source else {}
        self.to_save: dict[str, Any] = {}
        self.table: ShownTable | None = None
        self.fields: list[str] = []
        is_later = interview.is_on_page and bool(interview.shapes)
        self.prefix = f"{field_name('of', (plant and plant.pk, shape))}-" * is_later
        interview.shapes.append(self)

    def given(self, name: str) -> str:
        return str(self.interview.answers.get(self.prefix + name) or "").strip()

    def given_list(self, name: str) -> list[str]:
        given = self.interview.answers.get(self.prefix + name) or []
        return [given] if isinstance(given, str) else list(given)

    def answer(self, name: str) -> str:
        if given := self.given(name):
            self.keep(name, given)
        return given or str(self.saved.get(name, ""))

    def keep(self, name: str, answer: object) -> None:
        self.to_save[name] = answer

    def show(self, name: str, field: forms.Field) -> forms.Field:
        """Gives the field that is shown, which an earlier file may have made."""
        if self.prefix + name not in self.interview.asked:
            self.fields.append(self.prefix + name)
            self.interview.asked[self.prefix + name] = field
        return self.interview.asked[self.prefix + name]

    def ask(self, name: str, question: Message, flag: str = "") -> None:
        self.interview.ask(self.prefix + name, question, flag)

    def choose(
        self, name: str, label: str, choices: Choices, question: Message, default: str = ""
    ) -> str:
        """A question about the whole file, which the flag `--name` answers too."""
        answer = self.answer(name) or default
        field = forms.ChoiceField(
            label=label, choices=choices, widget=forms.RadioSelect, initial=answer
        )
        self.show(name, field)
        if answer in dict(choices):
            return answer
        self.ask(name, question, f"--{name.replace('_', '-')} {'|'.join(dict(choices))}")
        return ""

    def show_table(
        self, place: Message | str, rows: list[list[str]], header: int, start: int = 0
    ) -> ShownTable:
        """Of several tables of one shape the first is shown. Give `start` for a taller header."""
        start = start or header
        name, cells = self.interview.chosen_header
        self.interview.chosen_header = "", []
        if cells:
            self.keep("header", cells)
        table = ShownTable(place, rows[: start + SHOWN_ROWS * (1 if header else 3)], header, start)
        table.header_field = name
        self.table = self.table or table
        return table

    def role(
        self,
        table: ShownTable,
        index: int,
        heading: str,
        choices: Choices,
        proposed: str = LEAVE_OUT,
        question: Message | None = None,
        flag: str = "",
    ) -> str:
        """One of `choices`, or LEAVE_OUT. With a `question` it is "" until somebody has said."""
        name = f"column-{index + 1}-{fold_heading(heading)[:40]}"
        choices = [*choices, (LEAVE_OUT, _("Leave it out"))]
        if (role := self.answer(name)) not in dict(choices):
            role = "" if question else proposed
        if question and not role:
            self.ask(name, question, flag)
        label = _("What “%(heading)s” holds") % {"heading": excerpt(heading) or index + 1}
        self.show(name, RoleField(label, [*[("", "—")] * (not role), *choices], role))
        if self.prefix + name not in table.columns.setdefault(index, []):
            table.columns[index].insert(0, self.prefix + name)
        return role

    @property
    def is_new(self) -> bool:
        is_renamed = self.source and self.given("source_name") not in ("", self.source.name)
        return bool(is_renamed) or self.saved | self.to_save != self.saved

    def save(self, name: str = "") -> Source:
        """Into the source of that name, or else the one that was used, or else a new one."""
        assert self.plant
        sources, kind = self.plant.sources.all(), self.interview.kind
        if name:
            source = sources.filter(name=name, kind=kind).first()
        elif self.source:
            source = sources.filter(pk=self.source.pk).first()
        else:
            source = next((s for s in sources if (s.kind, s.shape) == (kind, self.shape)), None)
        source = source or Source(plant=self.plant, kind=kind)
        taken = {each.name for each in sources if each != source}
        wanted = name or clean_text(self.given("source_name"))[: Source.LONGEST_NAME]
        if wanted in taken:
            cause = Message("Another source is already named “%(name)s”.", name=wanted)
            self.offer_name(wanted)
            self.ask("source_name", cause)
            self.interview.insist()
        stem = excerpt(self.file_name.rsplit(".", 1)[0])[:50]
        free = (stem if n == 1 else f"{stem} ({n})" for n in range(1, len(taken) + 2))
        source.name = wanted or source.name or next(each for each in free if each not in taken)
        source.shape, source.answers = self.shape, self.saved | self.to_save
        source.save()
        self.note(Message("The answers are saved as the source “%(name)s”.", name=source.name))
        self.offer_name(source.name)
        return source

    def offer_name(self, name: str) -> None:
        label = _("Remember these answers as")
        field = forms.CharField(
            label=label, initial=name, required=False, max_length=Source.LONGEST_NAME
        )
        self.show("source_name", field)
