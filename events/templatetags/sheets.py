"""The official table in templates."""

from django import template

from events.documents import layout, markup, typography
from events.documents.snapshot import Sheet

register = template.Library()
register.filter("cells", markup.cells_html)
register.filter("typeset", typography.as_html)


@register.inclusion_tag("documents/official_table.html")
def official_table(sheet: Sheet) -> dict[str, object]:
    """One table for each of the form's three blocks, so that a narrow screen can stack them."""
    cells = layout.official_table(sheet)
    blocks = [
        (columns, layout.by_row([cell for cell in cells if cell.column in columns]))
        for columns in layout.BLOCKS
    ]
    return {"title": layout.TITLE, "voids": sheet.voids, "blocks": blocks}
