"""The report as a PDF: the cover, the official table, any continuation, and the evidence."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

import segno
from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import Truncator

from events.documents import fonts, layout, paging
from events.documents.lazy import on_first_use
from events.documents.printed import Pdf
from events.documents.snapshot import Sheet, SignedLine
from events.rules import printing
from events.rules.messages import BadInput

if TYPE_CHECKING:
    from events.documents import typesetter
else:
    typesetter = on_first_use("events.documents.typesetter")


class PdfError(BadInput):
    """This machine cannot make a PDF."""


def render_pdf(
    sheet: Sheet,
    lines: Sequence[SignedLine],
    *,
    sheet_sha256: str = "",
    approved_on: date | None = None,
    check_url: str = "",
) -> Pdf:
    """Without `approved_on` this is the preview: 草稿 on every page, no seal and no QR code."""
    page = paging.fit_page(sheet)
    analysis = layout.by_row(page.analysis) if page.analysis else []
    cells = [paging.with_line_breaks(cell) for cell in page.cells]
    heights = (f"{height:.2f}" for height in page.heights)
    context = {
        "sheet": sheet,
        "title": layout.TITLE,
        "identity": layout.identity(sheet),
        "marks": layout.marks(sheet, approved_on),
        "sheet_sha256": sheet_sha256,
        "date": printing.roc_date(approved_on) if approved_on else "",
        "event_day": printing.form_date(sheet.day),
        "signatures": layout.signatures(lines),
        "reason": Truncator(" ".join(sheet.reason.split())).chars(100, "…（全文見第 28 欄）"),
        "crowded": max(len(sheet.company), len(sheet.plant)) > 32 or len(sheet.flares) > 12,
        "check_url": check_url,
        "check_code": _qr_code(check_url) if check_url and approved_on else "",
        "widths": paging.COLUMN_WIDTHS,
        "rows": zip(heights, layout.by_row(cells), strict=True),
        "analysis_head": analysis[: layout.HEADING_ROWS],
        "analysis_body": analysis[layout.HEADING_ROWS :],
        "passages": page.passages,
        "evidence": [(file, f"{file.size:,}") for file in sheet.evidence],
    }
    html = render_to_string("documents/report.html", context)
    # A font can go missing after submission, as in a move to another server.
    if approved_on and (characters := fonts.unprintable(html)):
        raise PdfError(
            "The PDF's fonts lack %(characters)s. Ask whoever runs the server to put a font that "
            "has it in the folder “fonts” inside the data folder, and to start the server again.",
            characters=characters,
        )
    try:
        return typesetter.typeset(html)
    except OSError as error:
        raise PdfError(
            "The PDF could not be made: %(error)s. The server needs free disk space and the "
            "system packages libpango-1.0-0, libpangoft2-1.0-0 and libharfbuzz-subset0.",
            error=str(error).partition(": ")[0],
        ) from error


def _qr_code(url: str) -> SafeString:
    """Level Q survives the loss of a quarter of it, as on a poor photocopy."""
    return mark_safe(segno.make_qr(url, error="q").svg_inline(border=4, omitsize=True))
