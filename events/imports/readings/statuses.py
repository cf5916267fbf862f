"""Which statuses mark a valid reading: as a person said, or else as they are widely known."""

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from events.imports.readings.layout import Column
from events.imports.readings.questions import Questions
from events.imports.readings.values import (
    CEMS_STATUS,
    is_number,
    judge,
    label,
    parse_column,
    with_status,
)
from events.monitoring.runs import INVALID, SUBSTITUTE
from events.rules.messages import BadInput, Message

MOST_STATUSES = 100


class Statuses:
    def __init__(self, questions: Questions) -> None:
        self.questions = questions
        self._given = set(questions.given_list("valid"))
        self._saved = _verdicts(questions.saved)
        self._seen: dict[str, bool | None] = {}
        self._is_in_doubt = False  # A number has a status that nobody has explained.

    def apply(self, cells: Sequence[str], statuses: dict[Column, Sequence[str]]) -> str:
        """A column's readings, one on each line."""
        marks: dict[int, str] = {}
        for column in self._ruling(list(statuses)):
            found = {cell: self._mark(label(cell), column) for cell in set(statuses[column])}
            if any(found.values()):
                for index, cell in enumerate(statuses[column]):
                    if found[cell] and not marks.get(index, "").startswith(INVALID):
                        marks[index] = found[cell]
                        if self._seen[label(cell)] is None and is_number(cells[index]):
                            self._is_in_doubt = True
        if not marks:
            return parse_column(cells)
        plain = list(cells)
        for index in marks:
            plain[index] = ""
        texts = parse_column(plain).split("\n")
        for index, mark in marks.items():
            texts[index] = with_status(cells[index], mark)
        return "\n".join(texts)

    def _ruling(self, columns: list[Column]) -> list[Column]:
        """Where a status is given as a code and in words, one of them is enough."""
        said = self._given or set(self._saved)
        if answered := [each for each in columns if not said.isdisjoint(map(label, each.cells))]:
            return answered
        is_pair = len(columns) == 2 and all("code2" in each.heading.lower() for each in columns)
        codes = [each for each in columns if each.mostly(CEMS_STATUS.fullmatch)]
        return (codes or columns[-1:]) if is_pair else columns

    def _mark(self, status: str, column: Column) -> str:
        is_share = re.search(r"(?i)confidence|percent", column.heading)
        known = judge(status, 100 if is_share else 192 if "192" in column.cells else 0)
        if self._given:
            is_valid: bool | None = status in self._given
        else:
            is_valid = self._saved.get(status, None if known is None else INVALID not in known)
        self._seen[status] = is_valid
        if len(self._seen) > MOST_STATUSES:
            raise BadInput(
                "The column of statuses holds more than %(limit)s different values.",
                limit=MOST_STATUSES,
            )
        if not is_valid:
            return INVALID + status
        return SUBSTITUTE if known == SUBSTITUTE else ""

    def ask(self) -> list[str]:
        """Call this after the scan. It gives the statuses that were taken as invalid."""
        seen = sorted(self._seen)
        if not seen:
            return []
        valid = [status for status in seen if self._seen[status]]
        invalid = [status for status in seen if self._seen[status] is False]
        self._show(seen, valid)
        is_mistyped = (
            self._given and not valid and any(INVALID not in (judge(s) or "") for s in seen)
        )
        if is_mistyped or self._is_in_doubt:
            question = Message(
                "Say which statuses mark a valid reading. The file holds: %(statuses)s.",
                statuses=", ".join(seen),
            )
            self.questions.ask("valid", question, "--valid STATUS [--valid STATUS ...]")
        elif self._given:
            verdicts = _verdicts(self.questions.saved | self.questions.to_save) | self._seen
            self.questions.keep("valid", sorted(s for s in verdicts if verdicts[s]))
            self.questions.keep("invalid", sorted(s for s in verdicts if verdicts[s] is False))
        return invalid

    def _show(self, seen: list[str], valid: list[str]) -> None:
        """One field has every file's statuses, since whatever it lacks is sent back as invalid."""
        field: Any = forms.MultipleChoiceField(
            label=_("Which statuses mark a valid reading?"),
            initial=[],
            widget=forms.CheckboxSelectMultiple,
            help_text=_("Readings with any other status are kept and shown, but not counted."),
        )
        field = self.questions.show("valid", field)
        field.choices = [(status, status) for status in sorted({*dict(field.choices), *seen})]
        field.initial = sorted({*field.initial, *valid})


def _verdicts(answers: dict[str, Any]) -> dict[str, bool]:
    invalid = dict.fromkeys(answers.get("invalid", []), False)
    return invalid | dict.fromkeys(answers.get("valid", []), True)
