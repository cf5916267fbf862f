"""Read every sheet of every file, then store each as a draft or as a past event."""

from collections import Counter
from collections.abc import Iterator
from typing import IO, Any

from django import forms
from django.utils.translation import gettext_lazy as _

from events.documents import layout, paging
from events.documents.intervals import INTERVALS_SHEET
from events.documents.wording import say
from events.figures.ledger import Ledgers
from events.imports.importer import Importer, Listing, Outcome, Question, Scope, lock_in_order
from events.imports.reports import own, storing
from events.imports.reports.blank import blank_form
from events.imports.reports.comparison import differences
from events.imports.reports.filled import Filled, identified, is_untouched, read_inputs
from events.imports.reports.grid import MOST_ROWS, Grid
from events.imports.reports.leftovers import refuse_doubts
from events.rules.messages import BadInput, Message
from events.tables.grids import Sheet, read_sheets
from events.tables.problems import located
from plants.models import AuditEntry, Plant, record

DRAFTS, PAST = "drafts", "past"
_VOIDING_TITLE = f"{layout.TITLE}（作廢"


class ReportsImporter(Importer):
    title = _("Filled reports")
    explanation = _(
        "Workbooks in the official layout, one report to a sheet. Fields are found by their "
        "labels, and any typed figure that differs from ours is shown beside it."
    )
    capacities = ("prepares",)
    several_files = True

    def __init__(self, scope: Scope, answers: dict[str, Any]) -> None:
        super().__init__(scope, answers)
        self.reports: list[Filled] = []
        self.file_names: list[str] = []
        self.notes: list[Message] = []
        self.asked["as"] = forms.ChoiceField(
            label=_("Import them as"),
            widget=forms.RadioSelect,
            choices=[
                (DRAFTS, _("Drafts, to be checked and signed here")),
                (PAST, _("Past events, already filed, which count in fields 13 to 15")),
            ],
        )

    @classmethod
    def template(cls, plant: Plant) -> bytes:
        return blank_form(plant)

    def read(self, file: IO[bytes], name: str) -> Iterator[float]:
        sheets = read_sheets(file, name)
        self.file_names.append(name)
        if sheets[0].is_text:
            raise located(name, Message("A filled report must be an xlsx, xls or ods workbook."))
        if self.answers.get("as") not in (DRAFTS, PAST):
            raise Question("Choose whether these reports become drafts or past events.")
        for done, sheet in enumerate(sheets, 1):
            found = self._read_sheet(sheet)
            if isinstance(found, Filled):
                self.reports.append(found)
            elif sheet.name != INTERVALS_SHEET:
                self.notes.append(located(sheet.place, found))
            yield done / len(sheets)

    def _read_sheet(self, sheet: Sheet) -> Filled | Message:
        """The report, or why the sheet is skipped."""
        if sheet.hidden:
            return Message("Skipped, since it is hidden.")
        grid = Grid(sheet)
        if not grid.holds_form:
            return Message("Skipped, since it does not hold the report's table.")
        if grid.is_cut_short:
            cause = Message("A report's sheet can have at most %(limit)s rows.", limit=MOST_ROWS)
            raise located(sheet.place, cause)
        if next(iter(grid.cells.values())).startswith(_VOIDING_TITLE):
            return Message("Skipped, since it is the notice that voids a report.")
        source = grid.source
        if source and source.digest == grid.digest:
            filled = identified(own.form_of(source.sheet, sheet.place), sheet.place, self.scope)
            own.restore(filled, source.sheet)
            return filled
        if paging.CONTINUATION in grid.cells.values():
            cause = Message(
                "This table runs on to a continuation page and was edited after it was exported. "
                "Import it as it was exported, then edit the draft."
            )
            raise located(sheet.place, cause)
        form = grid.form()
        if is_untouched(form):
            return Message("Skipped, since the form has not been filled in.")
        filled = identified(form, sheet.place, self.scope)
        refuse_doubts(form, is_past=self.answers["as"] == PAST)
        filled.notes += [located(sheet.place, note) for note in sheet.notes if not source]
        read_inputs(filled, needs_analysis=self.answers["as"] == DRAFTS)
        if source:
            own.refine(filled, source.sheet)
        if source or grid.has_lost_source:
            cause = Message("It was edited after it was exported. What the table shows is used.")
            filled.note(sheet.place, cause)
        return filled

    def write(self) -> Outcome:
        if not self.reports:
            raise BadInput(
                "No sheet holds a filled report. %(why)s", why=" ".join(map(say, self.notes[:3]))
            )
        plants = lock_in_order(filled.plant for filled in self.reports)
        outcome, results = Outcome(notes=self.notes), []
        added: Counter[Plant] = Counter()
        for filled in sorted(self.reports, key=lambda filled: filled.day):
            if self.answers["as"] == PAST:
                result = storing.as_past_event(filled)
            else:
                result = storing.as_draft(filled, self.scope.user)
                outcome.notes += filled.moved if result.is_added else []
            outcome.notes += filled.notes
            added[filled.plant] += result.is_added
            results.append([*_name(filled), say(result.message)])
        outcome.added = added.total()
        outcome.unchanged = len(self.reports) - outcome.added
        for plant in +added:
            counts = say(Outcome(added=added[plant]).counts)
            note = f"{self.title} · {', '.join(self.file_names)} · {counts}"
            record(plant, AuditEntry.Action.IMPORT, note=note)
        head = [Message("Plant"), Message("Flare"), Message("Date")]
        outcome.listings.append(Listing(Message("Reports"), [*head, Message("Result")], results))
        ledgers = {plant: Ledgers(plant) for plant in plants}
        if rows := [
            [*_name(filled), *row]
            for filled in self.reports
            for row in differences(filled, ledgers[filled.plant][filled.day.year])
        ]:
            head = [*head, Message("Field"), Message("As typed"), Message("Our figure")]
            outcome.listings.append(Listing(Message("Figures that differ from ours"), head, rows))
        return outcome


def _name(filled: Filled) -> list[str]:
    return [filled.plant.control_no, str(filled.stack), str(filled.day)]
