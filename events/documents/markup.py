"""A cell of the table as HTML, for both the review page and the PDF."""

from collections.abc import Iterable

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from events.documents.layout import Cell
from events.documents.typography import as_html

_HEADERS = {"heading", "column", "label", "lead", "species"}


def cells_html(cells: Iterable[Cell]) -> SafeString:
    return format_html_join("", "{}", ((_cell_html(cell),) for cell in cells))


def _cell_html(cell: Cell) -> SafeString:
    attributes = {
        "class": f"sheet-{cell.kind}",
        "rowspan": cell.rows if cell.rows > 1 else None,
        "colspan": cell.columns if cell.columns > 1 else None,
        "scope": {"column": "col", "label": "row", "species": "row"}.get(cell.kind),
        "data-field": cell.field,
    }
    return format_html(
        "<{tag}{attributes}>{text}</{tag}>",
        tag="th" if cell.kind in _HEADERS else "td",
        attributes=format_html_join(
            "", ' {}="{}"', (pair for pair in attributes.items() if pair[1])
        ),
        text=as_html(cell.text),
    )
