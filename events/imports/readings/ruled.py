"""Text in columns of fixed width, as a database prints it, with dashes under each heading."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from events.imports.readings.header import SEARCHED_ROWS
from events.tables.grids import Sheet

_RULE = re.compile(r" *-{2,}(?: +-{2,})+\s*")


def with_ruled(sheets: list[Sheet]) -> list[Sheet]:
    """One more way to split a text file, if it has such a rule."""
    text = sheets[0]
    rule = text.is_text and next(filter(_RULE.fullmatch, islice(text.lines(), SEARCHED_ROWS)), "")
    if not rule:
        return sheets
    starts = [match.end() for match in re.finditer("- +(?=-)", rule)]
    return [*sheets, replace(text, rows=partial(_rows, text, starts))]


def _rows(text: Sheet, starts: list[int]) -> Iterator[list[str]]:
    for line in text.lines():
        if _RULE.fullmatch(line):
            yield []
        elif any(line[start - 1 : start].strip() for start in starts):
            yield [line.strip()]  # It runs across the columns, as a title does.
        else:
            yield [line[a:b].strip() for a, b in zip([0, *starts], [*starts, None], strict=True)]
