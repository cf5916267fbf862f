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
import re
from collections import Counter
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
NO_HEADER = "0"
MOST_QUESTIONS = 30
MOST_FIELDS = 600  # Beyond these a page shows only what is asked: Django limits a form's fields.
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

    @property
    def is_crowded(self) -> bool:
        return len(self.asked) > MOST_FIELDS

    @property
    def in_force(self) -> list[tuple[str, str]]:
        """Every answer and proposal that the outcome rests on."""
        fields = self.asked.items()
        return [(n, str(each.initial)) for n, each in fields if not n.endswith("source_name")]

    def header_row(self, rows: list[list[str]], proposed: int, *, may_lack: bool = False) -> int:
        """The number of the row with the headings, which the person may change."""
        name = field_name("header", shape_of(rows[proposed - 1]) if proposed else rows[:1])
        saved = [each.answers["header"] for each in self.sources if "header" in each.answers]
        known = (n for n, row in enumerate(rows, 1) if saved and shape_of(row) in saved)
        recalled = next(known, 0)
        choices = {
            str(n): f"{n}: {excerpt(' '.join(row))}" for n, row in enumerate(rows, 1) if any(row)
        }
        if may_lack:
            choices[NO_HEADER] = _("There is none")
        given = str(self.answers.get(name))
        number = int(given) if given in choices else recalled or proposed
        offered = [*[("", "—")] * (not number), *choices.items()]
        self.asked.setdefault(name, RoleField(_("Row with the headings"), offered, number or ""))
        is_changed = number not in (0, proposed)
        self.chosen_header = name, shape_of(rows[number - 1]) if is_changed else []
        return number

    def about(self, shape: list[str], file_name: str) -> "Answers":
        """The same object for every file of one shape."""
        if known := next((each for each in self.shapes if each.shape == shape), None):
            known.file_names[file_name] = None
            return known
        about = Answers(self, shape, file_name, self.plant)
        about.recall(next((s for s in self.sources if s.shape == shape), None), self.sources)
        return about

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
    ) -> None:
        self.interview, self.note = interview, interview.note
        self.shape, self.plant = shape, plant
        self.file_names = {file_name: None}
        self.source: Source | None = None
        self.lender: Source | None = None  # Of another shape, whose answers are only proposed
        self.saved_as = ""
        self.saved: dict[str, Any] = {}
        self.to_save: dict[str, Any] = {}
        self.table: ShownTable | None = None
        self.fields: list[str] = []
        is_later = interview.is_on_page and bool(interview.shapes)
        self.prefix = f"{field_name('of', (plant and plant.pk, shape))}-" * is_later
        interview.shapes.append(self)

    def recall(self, source: Source | None, others: Iterable[Source]) -> None:
        """With no source, a person is offered the answers of the one most like this file."""
        self.source = source
        if source:
            self.note(Message("The saved answers of “%(name)s” were used.", name=source.name))
        elif self.interview.is_on_page:
            alike = [each for each in others if _likeness(each.shape, self.shape) > 0.5]
            self.lender = max(alike, key=lambda s: _likeness(s.shape, self.shape), default=None)
        if recalled := source or self.lender:
            self.saved = recalled.answers

    def given(self, name: str) -> str:
        return str(self.interview.answers.get(self.prefix + name) or "").strip()

    def given_list(self, name: str) -> list[str]:
        given = self.interview.answers.get(self.prefix + name) or []
        return [given] if isinstance(given, str) else list(given)

    def answer(self, name: str) -> str:
        if given := self.given(name):
            self.keep(name, given)
        elif self.interview.is_on_page and self.prefix + name in self.interview.answers:
            if name in self.saved:
                self.keep(name, "")  # The person has emptied the field.
            return ""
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
        if default and self.interview.is_on_page:
            self.keep(name, answer)  # Confirming accepts it.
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
        name = self._column(index, heading)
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

    def said_role(self, index: int, heading: str) -> str:
        """For an importer whose proposals depend on what was said of the other columns."""
        return self.answer(self._column(index, heading))

    def _column(self, index: int, heading: str) -> str:
        """By its heading where that tells it apart, so that the answer survives a new column."""
        word = _word(fold_heading(heading))
        is_alone = word and self._words[word] == 1
        return f"column-{word}" if is_alone else f"column-{word}-{index + 1}"

    @cached_property
    def _words(self) -> Counter[str]:
        return Counter(map(_word, self.shape[1:]))

    @property
    def is_new(self) -> bool:
        is_renamed = self.source and self.given("source_name") not in ("", self.source.name)
        return bool(is_renamed or self.lender) or self.saved | self.to_save != self.saved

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
        stem = excerpt(next(iter(self.file_names)).rsplit(".", 1)[0])[:50]
        stem = stem if self.shape[0] == "table" else self.shape[0].upper()
        free = (stem if n == 1 else f"{stem} ({n})" for n in range(1, len(taken) + 2))
        source.name = wanted or source.name or next(each for each in free if each not in taken)
        answers = self.saved | self.to_save
        source.shape, source.answers = self.shape, {k: v for k, v in answers.items() if v != ""}
        source.save()
        self.saved_as = source.name
        if self.interview.is_on_page:
            self.offer_name(source.name)
        else:
            self.note(Message("The answers are saved as the source “%(name)s”.", name=source.name))
        return source

    def offer_name(self, name: str) -> None:
        label = _("Remember these answers as")
        field = forms.CharField(
            label=label, initial=name, required=False, max_length=Source.LONGEST_NAME
        )
        self.show("source_name", field)


def _word(heading: str) -> str:
    return re.sub(r"\W", "", heading)[:40]


def _likeness(one: list[str], other: list[str]) -> float:
    """The share of their headings that both have."""
    first, second = set(one[1:]) - {""}, set(other[1:]) - {""}
    return len(first & second) / len(first | second) if first & second else 0
