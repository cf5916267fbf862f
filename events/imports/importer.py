"""What every import that stores something has in common, in the browser and on the command line."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from typing import IO, Any, ClassVar

from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.utils.functional import Promise

from events.rules.messages import BadInput, Message
from plants.models import Plant, User, acting_as

Fields = dict[str, forms.Field]


@dataclass(frozen=True)
class Scope:
    """Who imports, from which plant's page, and the only plants that the file may touch."""

    plants: QuerySet[Plant]
    user: User | None = None
    plant: Plant | None = None


@dataclass(frozen=True)
class Listing:
    """A table for people to read. `more` counts the rows left off."""

    title: Message
    head: list[Message]
    rows: list[list[str]]
    more: int = 0


@dataclass
class Outcome:
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    listings: list[Listing] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    next_url: str = ""


class Question(BadInput):
    """The file cannot be read without a guess. The importer's `asked` holds what to ask."""


class Importer(ABC):
    title: ClassVar[Promise]
    explanation: ClassVar[Promise]
    capacities: ClassVar[tuple[str, ...]]  # Properties of Standing, of which one must hold

    def __init__(self, scope: Scope, answers: dict[str, Any]) -> None:
        """`answers` holds text or lists of text by field name, as a form or the flags gave them."""
        self.scope, self.answers = scope, answers
        # Every question that applies to this file, answered or not, so that answers can be changed.
        self.asked: Fields = {}

    @classmethod
    @abstractmethod
    def template(cls, plant: Plant) -> bytes:
        """A workbook to fill in."""

    @abstractmethod
    def read(self, file: IO[bytes], name: str) -> Iterator[float]:
        """Check and remember one file, yielding the fraction done. Writes nothing."""

    @abstractmethod
    def write(self) -> Outcome:
        """Store what was read. Lock each plant before looking at its records, and audit."""

    def run(
        self, files: list[tuple[IO[bytes], str]], *, dry_run: bool
    ) -> Generator[float, None, Outcome]:
        """All or nothing. A preview does the very same work, and rolls it back."""
        for index, (file, name) in enumerate(files):
            for fraction in self.read(file, name):
                yield (index + fraction) / len(files)
        with transaction.atomic(), acting_as(self.scope.user):
            outcome = self.write()
            transaction.set_rollback(dry_run)
        return outcome
