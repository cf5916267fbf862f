"""A plant's kind, which sets its threshold, from columns such as 是否為煉油或輕裂廠."""

import re
from collections.abc import Mapping

from django import forms
from django.utils.translation import gettext_lazy as _

from events.imports.mapping import Answers
from events.imports.records import Wanted
from events.imports.rows.layout import Layout
from events.imports.rows.roles import Role
from events.imports.values import parse_yes
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow
from events.tables.table import Row
from plants.models import Plant

_WORDS = {"refinery": "煉油|煉製|refiner", "cracker": "輕裂|輕油裂解|crack"}
_TICKS, _CROSSES = ("v", "✓", "✔", "○", "●"), ("✗", "×")

IS_OF_KIND = Role(
    "is_of_kind",
    (),
    required=False,
    label=_("Refinery or naphtha cracker: yes or no"),
    flag="refinery-or-cracker",
    wording=f"(?!.*(?:非|不是|non|not)).*(?:{'|'.join(_WORDS.values())}).*",
    looks="|".join(("是|否|y(?:es)?|no?|true|false|[01-]|n/a", *_TICKS, *_CROSSES)),
    several=True,
)


class Kinds:
    def __init__(self, layout: Layout, questions: Answers) -> None:
        self.questions = questions
        self.columns = {
            slot.index: {k for k, words in _WORDS.items() if re.search(words, slot.heading, re.I)}
            or set(_WORDS)
            for slot in layout.having(IS_OF_KIND.key)
        }
        self.possible: dict[str, set[str]] = {}

    def take(self, control_no: str, row: Row) -> None:
        for index, named in self.columns.items():
            if not (text := narrow(row.cells[index]).lower()):
                continue
            kinds = self.possible.setdefault(control_no, set(Plant.Kind.values))
            with row.table.at(row.number, index):
                is_yes = text in _TICKS or (text not in _CROSSES and parse_yes(text))
                if not (left := kinds & named if is_yes else kinds - named):
                    raise BadInput(
                        "“%(value)s” disagrees with what else is said of this plant's kind.",
                        value=excerpt(row.cells[index]),
                    )
            self.possible[control_no] = left

    def settle(self, plants: Mapping[str, Wanted]) -> None:
        """A plant keeps its kind if the file allows that one."""
        stored = Plant.objects.in_bulk(list(self.possible), field_name="control_no")
        for control_no, kinds in self.possible.items():
            wanted = plants[control_no]
            if wanted.values.get("kind", stored.get(control_no, Plant()).kind) in kinds:
                continue
            if "kind" in wanted.values:
                cause = Message(
                    "“%(value)s” disagrees with what else is said of this plant's kind.",
                    value=excerpt(wanted.row.text("kind")),
                )
                raise wanted.row.error("kind", cause)
            if kind := min(kinds) if len(kinds) == 1 else self._ask(control_no, kinds):
                wanted.values["kind"] = kind

    def _ask(self, control_no: str, kinds: set[str]) -> str:
        name = f"kind-{control_no}"
        field = forms.ChoiceField(
            label=control_no,
            choices=[each for each in Plant.Kind.choices if each[0] in kinds],
            widget=forms.RadioSelect,
        )
        self.questions.show(name, field)
        if (answer := self.questions.given(name)) in kinds:
            return answer
        question = Message("Say which kind of plant %(plant)s is.", plant=control_no)
        self.questions.ask(name, question, f"--kind {control_no}={'|'.join(sorted(kinds))}")
        return ""
