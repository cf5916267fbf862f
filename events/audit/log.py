"""A plant's audit log, and the workbook that it exports to."""

from collections.abc import Iterable, Iterator
from typing import IO, Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from events.audit.narration import kind_of, narrate
from events.documents.cells import Content, fill_cell
from events.figures.differences import Difference
from events.models import FactorSet
from plants.models import AuditEntry, Plant

ROWS_PER_SHEET = 1_000_000  # Excel opens 1,048,576.


def log_of(plant: Plant) -> QuerySet[AuditEntry]:
    """Newest first. The factors apply to every plant, so every log has them."""
    own_or_shared = Q(plant=plant) | Q(plant=None, model=FactorSet._meta.label_lower)
    return AuditEntry.objects.filter(own_or_shared).order_by("-pk")


def write_log(entries: Iterable[AuditEntry], output: IO[bytes]) -> None:
    """One row for each changed field, streamed so that a long log needs little memory."""
    workbook = Workbook(write_only=True)
    sheet = _new_sheet(workbook)
    for index, row in enumerate(_rows(entries)):
        if index and index % ROWS_PER_SHEET == 0:
            sheet = _new_sheet(workbook)
        _append(sheet, row)
    workbook.save(output)


def _rows(entries: Iterable[AuditEntry]) -> Iterator[list[Content]]:
    for entry in entries:
        account = narrate(entry)
        what = [entry.get_action_display(), kind_of(entry.model), entry.label, account.sentence]
        for change in account.changes or [Difference("", "", "")]:
            yield [entry.pk, entry.at, entry.actor_name, *what, *change, account.note]


def _append(sheet: Any, row: Iterable[Content]) -> None:
    sheet.append([fill_cell(WriteOnlyCell(sheet), value) for value in row])


def _new_sheet(workbook: Workbook) -> Any:
    columns = [
        (_("Entry no."), 10),
        (_("Time"), 17),
        (_("Changed by"), 22),
        (_("Action"), 12),
        (_("Kind of record"), 14),
        (_("Record"), 24),
        (_("What happened"), 60),
        (_("Field"), 30),
        (_("Old value"), 30),
        (_("New value"), 30),
        (_("Note"), 40),
    ]
    worksheet = workbook.create_sheet(_("Audit log"))
    worksheet.freeze_panes = "A2"
    for index, (_heading, width) in enumerate(columns, start=1):
        worksheet.column_dimensions[get_column_letter(index)].width = width
    _append(worksheet, (heading for heading, _width in columns))
    return worksheet
