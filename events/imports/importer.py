"""What every import that stores something has in common, in the browser and on the command line."""

import hashlib
import io
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import IO, Any, ClassVar, TypeVar

from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.utils.functional import Promise
from django.utils.translation import gettext as _

from events.figures.setbacks import Trial
from events.imports.mapping import Interview, Question
from events.models import Version
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.tables.grids import Sheet
from events.tables.limits import MAX_TEXT_ROWS
from plants.models import Plant, User, acting_as

T = TypeVar("T")

LISTED_ROWS = 200
EARLY_BYTES = 1_000_000


class TagField(forms.ChoiceField):
    """One part of what a tag stands for. A page shows a tag's parts in one row."""

    def __init__(self, tag: str, part: str, title: str, **kwargs: Any) -> None:
        widget = forms.Select(
            {"class": "form-select form-select-sm", "aria-label": f"{tag} {title}"}
        )
        super().__init__(required=False, widget=widget, **kwargs)
        self.tag, self.part = tag, part


@dataclass(frozen=True)
class Scope:
    """Who imports, from which plant's page, and the only plants that the file may touch."""

    plants: QuerySet[Plant]
    user: User | None = None
    plant: Plant | None = None
    is_on_page: bool = False


@dataclass(frozen=True)
class Listing:
    """A table for people to read. `more` counts the rows left off."""

    title: Message
    head: list[Message]
    rows: list[list[str]]
    more: int = 0

    @classmethod
    def cut(cls, title: Message, head: list[Message], rows: list[list[str]]) -> "Listing":
        return cls(title, head, rows[:LISTED_ROWS], max(0, len(rows) - LISTED_ROWS))


@dataclass
class Outcome:
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    listings: list[Listing] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    next_url: str = ""
    day: tuple[Plant, date] | None = None  # The one to draw
    answers: list[tuple[str, str]] = field(default_factory=list)
    sent_back: list[Version] = field(default_factory=list)  # Under review, and made stale by it

    @property
    def counts(self) -> Message:
        return Message(
            "Added %(added)s, changed %(changed)s, unchanged %(unchanged)s.",
            added=f"{self.added:,}",
            changed=f"{self.changed:,}",
            unchanged=f"{self.unchanged:,}",
        )

    @property
    def fingerprint(self) -> str:
        """Equal for two runs that show a person the same answers, counts and listings."""
        shown = [
            self.answers,
            str(self.counts),
            [each.pk for each in self.sent_back],
            *((each.rows, each.more) for each in self.listings),
        ]
        return hashlib.sha256(repr(shown).encode()).hexdigest()


class Outdated(Exception):
    """The records changed after the preview. `outcome` is what the import would do now."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


class Importer(ABC):
    """`interview` shows a file and asks about it: see events.imports.mapping."""

    kind: ClassVar[str] = ""  # Its name in KINDS. Set it to have answers saved as sources.
    title: ClassVar[Promise]
    explanation: ClassVar[Promise]
    capacities: ClassVar[tuple[str, ...]]  # Properties of Standing, of which one must hold
    several_files: ClassVar[bool] = False
    one_table_a_file: ClassVar[bool] = (
        False  # With several files: cells may be pasted, a sheet chosen
    )
    max_rows: ClassVar[int] = MAX_TEXT_ROWS

    def __init__(self, scope: Scope, answers: dict[str, Any]) -> None:
        """`answers` holds text or lists of text by field name, as a form or the flags gave them."""
        self.scope, self.answers = scope, answers
        self.interview = Interview(
            answers, self.kind, scope.plant, scope.user is None, scope.is_on_page
        )
        self.asked = self.interview.asked

    @classmethod
    @abstractmethod
    def template(cls, plant: Plant) -> bytes:
        """A workbook to fill in."""

    @abstractmethod
    def read(self, file: IO[bytes], name: str) -> Iterator[float]:
        """Check and remember one file, yielding the fraction done. Writes nothing."""

    def read_all(self, files: list[tuple[IO[bytes], str]]) -> Iterator[float]:
        for index, (file, name) in enumerate(files):
            for fraction in self.read(file, name):
                yield (index + fraction) / len(files)

    @abstractmethod
    def write(self) -> Outcome:
        """Store what was read. Lock each plant before looking at its records, and audit."""

    def ask_early(self, files: list[tuple[IO[bytes], str]]) -> "Importer | None":
        """A twin with the questions that the first rows of large files raise, if they raise any."""
        parts = [(_first_rows(file), name) for file, name in files]
        if not any(part for part, _name in parts):
            return None
        trial = type(self)(self.scope, self.answers)
        whole = (file for file, _name in files)
        try:
            deque(trial.read_all([(p or f, n) for (p, n), f in zip(parts, whole, strict=True)]), 0)
        except Question:
            return trial if trial.interview.open else None
        except BadInput:
            pass  # Only the whole file can be judged.
        finally:
            for file, _name in files:
                file.seek(0)
        return None

    def save_answers(self) -> None:
        if self.scope.user and self.scope.plant and self.interview.shapes:
            self.scope.plant.lock()
            self.interview.save()

    def ask_sheet(self, sheets: Sequence[Sheet]) -> str:
        """The name of the chosen one of the sheets that fit. It is asked for among several."""
        fitting = [sheet.name for sheet in sheets if not sheet.is_text]
        chosen = str(self.answers.get("sheet", ""))
        if len(fitting) > 1:
            choices = [(name, name) for name in fitting]
            self.asked["sheet"] = forms.ChoiceField(
                label=_("Sheet to read"), choices=choices, widget=forms.RadioSelect
            )
            if not chosen:
                self.interview.open["sheet"] = question = Question(
                    "Several sheets hold such a table: %(sheets)s. Choose one, or save it on its "
                    "own.",
                    sheets=excerpt(", ".join(fitting)),
                )
                raise question
        return chosen

    def run(
        self,
        files: list[tuple[IO[bytes], str]],
        *,
        dry_run: bool,
        previewed: str | None = None,
        look: Callable[[Outcome], None] | None = None,
    ) -> Generator[float, None, Outcome]:
        """All or nothing. A preview does the very same work, and rolls it back.

        Given the fingerprint of a preview, it stores nothing unless the outcome is still that.
        `look` is called while the records are as the import leaves them.
        """
        yield from self.read_all(files)
        with transaction.atomic(), acting_as(self.scope.user):
            trial = Trial(self.scope.plants if self.scope.is_on_page else [])
            outcome = self.write()
            outcome.sent_back = trial.sent_back()
            self.save_answers()
            outcome.notes += [n for n in self.interview.notes.values() if n not in outcome.notes]
            outcome.answers = self.interview.in_force
            if look:
                look(outcome)
            if previewed not in (None, outcome.fingerprint):
                raise Outdated(outcome)
            transaction.set_rollback(dry_run)
        return outcome


def _first_rows(file: IO[bytes]) -> IO[bytes] | None:
    """Of a large text file. A workbook, a zip or UTF-16 cannot be cut, and has zero bytes."""
    head, is_large = file.read(EARLY_BYTES), file.seek(0, io.SEEK_END) > 4 * EARLY_BYTES
    file.seek(0)
    return io.BytesIO(head[: head.rfind(b"\n") + 1]) if is_large and b"\0" not in head else None


def lock_in_order(plants: Iterable[Plant]) -> list[Plant]:
    """So that two imports never wait for each other. Returns each plant once, in that order."""
    ordered = sorted(set(plants), key=lambda plant: plant.pk)
    for plant in ordered:
        plant.lock()
    return ordered


def finish(run: Generator[float, None, T]) -> T:
    """Run an import to its end, with nobody watching its progress."""
    while True:
        try:
            next(run)
        except StopIteration as finished:
            return finished.value
