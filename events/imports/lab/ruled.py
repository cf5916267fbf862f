"""An instrument's printed report, whose columns are aligned with spaces over a ruler."""

import re
from collections.abc import Iterator
from itertools import islice
from unicodedata import east_asian_width

from events.imports.lab.grid import MAX_ROWS, Page, cut
from events.rules.parsing import clean_text
from events.tables import limits
from events.tables.grids import Sheet

_RULER = re.compile(r" *-+(?:(?:[|+]| +)-+)+[|+]? *")
_UNITS_ONLY = re.compile(r"(?: *(?:\[[^\]]*\]|\([^)]*\)|[#%]))+ *")
# A total, or a peak after a page break, stands apart from its table.
_STRAY_ROW = re.compile(r" *(?:\d+(?:\.\d+)? |totals? *:|[合總]計)", re.IGNORECASE)


def ruled_page(sheet: Sheet) -> Page | None:
    """None if the text has no ruler under a line of headings."""
    texts = [clean_text(line.rstrip()) for line in islice(sheet.lines(), MAX_ROWS + 1)]
    limits.check_rows(len(texts), MAX_ROWS)
    rows: list[list[str]] = []
    columns: list[range] = []
    is_inside = False
    for index, text in enumerate(texts):
        if index and _RULER.fullmatch(text) and re.fullmatch(r"[^\t,;|]+", texts[index - 1]):
            columns = [range(*dashes.span()) for dashes in re.finditer("-+", text)]
            limits.check_columns(len(columns))
            first = index - (2 if index > 1 and _UNITS_ONLY.fullmatch(texts[index - 1]) else 1)
            halves = [_cells(each, columns) for each in texts[first:index]]
            headings = [" ".join(filter(None, parts)) for parts in zip(*halves, strict=True)]
            rows[first:] = [headings, *[[]] * (index - first)]
            is_inside = True
        elif not text.strip("=-|+ "):
            rows.append([])
            is_inside = False
        elif is_inside or (columns and _STRAY_ROW.match(text)):
            rows.append(_cells(text, columns))
        else:
            rows.append(cut(text.strip()))
    lines = [(number, cells) for number, cells in enumerate(rows, 1) if any(cells)]
    return Page(sheet, lines) if columns else None


def _cells(text: str, columns: list[range]) -> list[str]:
    """Each word goes whole to the column that it overlaps most, so no figure is ever split."""
    cells: list[list[str]] = [[] for _ in columns]
    for word, start, stop in _words(text):
        overlaps = [min(stop, each.stop) - max(start, each.start) for each in columns]
        cells[overlaps.index(max(overlaps))].append(word)
    return [" ".join(words) for words in cells]


def _words(text: str) -> Iterator[tuple[str, int, int]]:
    """With where each is printed: a Chinese character is two places wide."""
    stop = 0
    for word in re.findall(r"\S+|\s+", text)[: limits.MAX_COLUMNS]:
        start, stop = stop, stop + sum(1 + (east_asian_width(each) in "WF") for each in word)
        if word.strip():
            yield word, start, stop
