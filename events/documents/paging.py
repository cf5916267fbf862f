"""The table fitted to one landscape A4 page, with whatever does not fit on continuation pages.

The PDF and the workbook share this: neither can break merged cells across pages. Sizes are in
points, and static/css/print.css agrees with them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from events.documents import layout
from events.documents.layout import Cell
from events.documents.snapshot import Row, Sheet
from events.documents.typography import wrap

COLUMN_WIDTHS = (110, 152, 102, 50, 72, 82, 80, 142)
TABLE_HEIGHT = 496
FONT_SIZE = 9
LINE_HEIGHT = 11.5
SIDE_PADDING = 7
ROW_PADDING = 2
CROWDED_SPECIES = 24
"""How many lines the analysis keeps when the page cannot take everything."""
PROSE_FIRST = 5
"""Names and flare ids may grow by this many lines more than prose, so prose is cut first."""

CONTINUATION = "續頁"
CONTINUED = "…（全文見續頁）"
SEE_CONTINUATION = "見續頁"


@dataclass(frozen=True)
class Passage:
    """A field in full, because its box holds only the start."""

    label: str
    text: str


@dataclass(frozen=True)
class Page:
    """`analysis` is all of sections 三 and 四 if the page holds only some, and otherwise empty."""

    cells: list[Cell]
    heights: list[float]
    analysis: list[Cell]
    passages: list[Passage]


def fit_page(sheet: Sheet) -> Page:
    """Rows that were not measured give way first, then prose, and measured rows last."""
    rows = list(sheet.rows)
    cells = layout.official_table(sheet)
    blanks = [index for index, row in enumerate(rows) if not row.concentration]
    while blanks and len(rows) > layout.SPECIES_ROWS and not _fits(cells):
        del rows[blanks.pop()]
        cells = layout.official_table(replace(sheet, rows=rows))
    shortened = len(rows) > CROWDED_SPECIES and not _fits([_cut(cell, 0) for cell in cells])
    if shortened:
        cells = _with_fewer_rows(sheet, rows)

    # Every box may grow by the same number of lines: the most that the page has room for.
    fitted, extra_lines = cells, int(TABLE_HEIGHT / LINE_HEIGHT / 2)
    while not _fits(fitted) and extra_lines >= -PROSE_FIRST:
        fitted = [_cut(cell, extra_lines) for cell in cells]
        extra_lines -= 1

    cut = [cell for cell, shown in zip(cells, fitted, strict=True) if shown != cell]
    texts = {cell.field: cell.text for cell in cut}
    shortened = shortened or any(field not in layout.LABELS for field in texts)
    return Page(
        cells=fitted,
        heights=_filling_the_page(row_heights(fitted)),
        analysis=list(layout.analysis(sheet.rows, column=layout.MIDDLE.start)) if shortened else [],
        passages=[
            Passage(label, texts[field]) for field, label in layout.LABELS.items() if field in texts
        ],
    )


def row_heights(cells: Sequence[Cell]) -> list[float]:
    """The least that shows all the text."""
    heights = [height_of(1)] * max(cell.row + cell.rows for cell in cells)
    for cell in sorted(cells, key=lambda cell: cell.rows):
        spanned = range(cell.row, cell.row + cell.rows)
        lacking = height_of(len(_lines(cell))) - sum(heights[row] for row in spanned)
        for row in spanned:
            heights[row] += max(lacking, 0) / cell.rows
    return heights


def with_line_breaks(cell: Cell) -> Cell:
    """The very lines that were counted, so that a typesetter cannot find more."""
    return replace(cell, text="\n".join(line.rstrip() for line in _lines(cell)))


def height_of(lines: int) -> float:
    return lines * LINE_HEIGHT + ROW_PADDING


def lines_in(text: str, width: float) -> tuple[str, ...]:
    return wrap(text, (width - SIDE_PADDING) / FONT_SIZE)


def _lines(cell: Cell) -> tuple[str, ...]:
    return lines_in(cell.text, sum(COLUMN_WIDTHS[cell.column : cell.column + cell.columns]))


def _fits(cells: Sequence[Cell]) -> bool:
    return sum(row_heights(cells)) <= TABLE_HEIGHT


def _filling_the_page(heights: list[float]) -> list[float]:
    """Share out the room that is left, to the lowest rows first so that they stay even."""
    level = min(heights)
    while sum(max(height, level + 0.25) for height in heights) <= TABLE_HEIGHT:
        level += 0.25
    return [max(height, level) for height in heights]


def _with_fewer_rows(sheet: Sheet, rows: list[Row]) -> list[Cell]:
    """The last line of the analysis becomes a note."""
    row, columns = layout.HEADING_ROWS + CROWDED_SPECIES - 1, layout.MIDDLE
    text = f"本頁僅列 {CROWDED_SPECIES - 1} 項，全部 {len(sheet.rows)} 項{SEE_CONTINUATION}"
    note = Cell(row, columns.start, "note", text, columns=len(columns))
    return [
        note if (cell.row, cell.column) == (row, note.column) else cell
        for cell in layout.official_table(replace(sheet, rows=rows[:CROWDED_SPECIES]))
        if cell.row != row or cell.column not in columns[1:]
    ]


def _cut(cell: Cell, extra_lines: int) -> Cell:
    """Shorten a cell to its own rows and `extra_lines` more."""
    if cell.kind not in ("value", "text", "species", "figure") or cell.field == "12":
        return cell
    extra_lines = max(extra_lines, 0) if cell.kind == "text" else extra_lines + PROSE_FIRST
    room = int((cell.rows * height_of(1) - ROW_PADDING) / LINE_HEIGHT) + extra_lines
    lines = _lines(cell)
    if len(lines) <= room:
        return cell
    if room == 1 or cell.kind == "figure":
        return replace(cell, text=SEE_CONTINUATION, value=None)
    return replace(cell, text="".join(lines[: room - 1]).rstrip() + "\n" + CONTINUED)
