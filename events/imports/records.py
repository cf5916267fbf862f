"""Imports that fill in records from rows: what the rows want, and what storing it changes."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import IO, Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from events.documents.wording import say
from events.imports.importer import LISTED_ROWS, Importer, Listing, Outcome, Scope
from events.imports.rows.doubts import check_totals, counted_rows
from events.imports.rows.layout import MOST_ROWS
from events.imports.rows.reading import choose_layout, data_rows, settle_roles
from events.imports.rows.roles import Role
from events.imports.rows.stated import Units
from events.imports.values import Parser, valid
from events.rules import printing
from events.rules.messages import Message
from events.tables.grids import read_sheets
from events.tables.problems import Problems
from events.tables.table import Row, Table
from plants.models import Audited, AuditEntry, Plant, record

ROWS_PER_STEP = 500


@dataclass
class Wanted:
    """What a file says of one record, perhaps over several rows. A blank cell says nothing."""

    row: Row
    values: dict[str, Any] = field(default_factory=dict)
    stated_in: dict[str, int] = field(default_factory=dict)

    def add(self, row: Row, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            earlier = self.stated_in.setdefault(name, row.number)
            if self.values.setdefault(name, value) != value:
                cause = Message(
                    "Row %(row)s is about the same thing, and says otherwise. Make them agree.",
                    row=earlier,
                )
                raise row.error(name, cause)


def assign(target: models.Model, values: Mapping[str, Any]) -> dict[str, Any]:
    """Set the values, and return the old ones that they replaced."""
    old = {name: getattr(target, name) for name in values if getattr(target, name) != values[name]}
    for name in old:
        setattr(target, name, values[name])
    return old


def shown(model_field: Any, value: Any) -> str:
    if value in (None, ""):
        return "—"
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, Decimal):
        return printing.exact(value)
    if isinstance(value, datetime):
        local = timezone.localtime(value)
        return f"{printing.form_date(local)} {local.hour}:{local.minute:02}"
    if isinstance(value, date):
        return printing.form_date(value)
    return str(dict(model_field.flatchoices).get(value, value))


class Tally:
    """Counts and lists what is added and changed, and at which plants."""

    def __init__(self) -> None:
        self.by_plant: dict[str, Outcome] = {}
        self.additions: list[list[str]] = []
        self.changes: list[list[str]] = []

    def count(self, plant: Plant, target: Audited, label: str, wanted: Wanted) -> bool:
        """Give the record the wanted values, unsaved. Says whether it needs saving."""
        counts = self.by_plant.setdefault(plant.control_no, Outcome())
        old = assign(target, wanted.values)
        if target._state.adding and len(self.additions) >= LISTED_ROWS:
            counts.added += 1
            self.additions.append([])  # Only counted: the listing is cut before it
            return True
        fields: dict[str, Any] = {name: target._meta.get_field(name) for name in wanted.values}
        new = {name: shown(fields[name], value) for name, value in wanted.values.items()}
        names = {name: str(capfirst(each.verbose_name)) for name, each in fields.items()}
        if target._state.adding:
            counts.added += 1
            details = "; ".join(f"{names[name]}: {new[name]}" for name in new)
            self.additions.append([plant.control_no, label, details])
        elif old:
            counts.changed += 1
            self.changes += [
                [plant.control_no, label, names[name], shown(fields[name], value), new[name]]
                for name, value in old.items()
            ]
        else:
            counts.unchanged += 1
        return target._state.adding or bool(old)

    def listings(self) -> list[Listing]:
        which = [Message("Control number"), Message("Record")]
        change = [*which, Message("Field"), Message("Old value"), Message("New value")]
        listings = [
            # Never cut: every value that would be overwritten is shown.
            Listing(Message("Changes to existing records"), change, self.changes),
            Listing.cut(Message("New records"), [*which, Message("Details")], self.additions),
        ]
        return [listing for listing in listings if listing.rows]


class RecordImporter(Importer):
    """Reads one table row by row, and refuses it with all of its problems at once."""

    max_rows = MOST_ROWS
    roles: ClassVar[Sequence[Role]]
    summed: ClassVar[Sequence[str]] = ()  # The columns whose totals must agree with their rows

    def __init__(self, scope: Scope, answers: dict[str, Any]) -> None:
        super().__init__(scope, answers)
        self.problems = Problems()
        self.tally = Tally()
        self.notes: list[Message] = []
        self.file_name = ""

    def columns(self) -> Sequence[Role]:
        return self.roles

    @abstractmethod
    def start(self, table: Table) -> None:
        """Get ready for the rows, knowing the header."""

    @abstractmethod
    def take(self, row: Row) -> None: ...

    def review(self, table: Table) -> None:
        """Ask what only the rows, all taken, can raise."""

    def read(self, file: IO[bytes], name: str) -> Iterator[float]:
        self.file_name = name
        sheets = read_sheets(file, name)
        self.layout = choose_layout(sheets, self.columns(), self.interview, self.ask_sheet)
        self.about = settle_roles(self.layout, self.interview)
        table = Table(self.layout.sheet, self.layout.header)
        table.note_other_sheets(sheets)
        listed = data_rows(self.layout, table, self.summed)
        rows = counted_rows(self.layout, table, listed, self.about)
        self.units = Units(self.layout, table, self.about)
        self.start(table)
        for key in self.summed:
            check_totals(table, listed, rows, key, self.about, self.units.number)
        for index, row in enumerate(rows):
            with self.problems.collecting():
                self.take(row)
            if index % ROWS_PER_STEP == 0:
                yield index / len(rows)
        self.review(table)
        # An answer may put right what looks like a bad row, so questions come first.
        self.interview.insist()
        self.problems.raise_any()
        self.notes += table.notes

    def values(
        self, row: Row, model: type[Audited], parsers: Mapping[str, Parser]
    ) -> dict[str, Any]:
        """The row's filled cells, each under the name of the model's field that it fills."""
        values = {}
        for name in filter(row.text, parsers):
            with self.problems.collecting():
                values[name] = row.parse(name, partial(_checked, model, name, parsers[name]))
        return values

    def figures(self, row: Row, *keys: str) -> dict[str, Parser]:
        """Parsers that convert from whichever unit the file states for this row."""
        return {key: partial(self.units.number, row, key) for key in keys}

    def store(self, plant: Plant, target: Audited, label: str, wanted: Wanted) -> None:
        """Save one record. A new one must have all that the model requires."""
        if not self.tally.count(plant, target, label, wanted):
            return
        try:
            target.clean_fields(exclude=[f.name for f in target._meta.fields if f.is_relation])
        except ValidationError as error:
            name = next(iter(error.message_dict))
            missing: Any = target._meta.get_field(name)
            cause = Message("A new record needs this: %(field)s.", field=missing.verbose_name)
            raise wanted.row.error(name, cause) from error
        target.save()

    def conclude(self, next_url: str = "") -> Outcome:
        """Log the import at each plant that it changed."""
        self.problems.raise_any()
        total = Outcome(listings=self.tally.listings(), notes=self.notes, next_url=next_url)
        for control_no, counts in self.tally.by_plant.items():
            total.added += counts.added
            total.changed += counts.changed
            total.unchanged += counts.unchanged
            if counts.added or counts.changed:
                note = f"{self.title} · {self.file_name} · {say(counts.counts)}"
                record(
                    Plant.objects.get(control_no=control_no), AuditEntry.Action.IMPORT, note=note
                )
        return total


def _checked(model: type[Audited], name: str, parser: Parser, text: str) -> Any:
    return valid(model, name, parser(text))
