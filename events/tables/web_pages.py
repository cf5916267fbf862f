"""Web pages and MHTML saved as .xls. As in Excel, a page's tables and text make one sheet."""

import email
import re
from collections.abc import Iterator
from contextlib import suppress
from html.parser import HTMLParser

from events.rules.messages import BadInput
from events.tables import delimited, formats, limits, refusals
from events.tables.pages import Merge, Page, held

_BREAKS = {"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSEEN = {"script", "style", "title", "xml", "select"}
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_FORMAT = re.compile(r"""mso-number-format:\s*("(?:\\.|[^"\\])*"|'[^']*'|(?:\\.|[^;\\])*)""")
_CSS_ESCAPE = re.compile(r"\\([0-9A-Fa-f]{4}|.)")
_NO_DISPLAY = re.compile(r"display:\s*none", re.IGNORECASE)
_NUMBER = re.compile(r"-?\d{1,15}(?:\.\d+)?(?:[eE][-+]?\d\d?)?", re.ASCII)


def sheets(data: bytes) -> Iterator[Page]:
    yield from _pages([("", delimited.markup_text(data))])


def archived_sheets(data: bytes) -> Iterator[Page]:
    """MHTML, Excel's “single file web page”, has a part for each sheet."""
    parts = [
        delimited.markup_text(content, part.get_content_charset(""))
        for part in email.message_from_bytes(data).walk()
        if part.get_content_type() == "text/html"
        and isinstance(content := part.get_payload(decode=True), bytes)
    ]
    tables = [text for text in parts if "<frameset" not in text and "c_rgszSh" not in text]
    yield from _pages([(str(n), text) for n, text in enumerate(tables or parts, 1)])


def _pages(texts: list[tuple[str, str]]) -> Iterator[Page]:
    for name, text in texts:
        parser = _Parser(name)
        parser.feed(text)
        parser.close()
        if parser.has_cells:
            yield parser.page
        elif "<frameset" in text.lower():
            raise BadInput(
                "Excel saved this as a web page, and put the data in a folder beside it. Open it "
                "in Excel and save it as xlsx."
            )
    if not texts:
        raise refusals.not_a_table()


class _Parser(HTMLParser):
    """Exports leave tags unclosed and nest tables for layout, so any tag may end a cell."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.grid: list[list[str]] = []
        self.page = Page(name, False, held(self.grid))
        self.has_cells = False
        self._row: list[str] | None = None
        self._cell: dict[str, str] | None = None
        self._text: list[str] = []
        self._unseen = ""
        self._is_raised = False
        self._classes: dict[str, str] = {}
        self._covered: dict[int, int] = {}  # The last row that a rowspan takes, by column
        self._size = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        self._is_raised = self._is_raised or tag == "sup"
        if tag in _UNSEEN:
            self._unseen = tag
        elif tag in ("td", "th"):
            self._end_cell()
            if self._row is None:
                self._start_row()
            self._cell, self.has_cells = given, True
        elif tag == "tr":
            self._end_row()
            if _NO_DISPLAY.search(self._style(given)):
                self.page.hidden_rows.append(range(len(self.grid), len(self.grid) + 1))
            self._start_row()
        else:
            self._break(tag)

    def handle_endtag(self, tag: str) -> None:
        self._is_raised = self._is_raised and tag != "sup"
        if tag == self._unseen:
            self._unseen = ""
        elif tag in ("td", "th"):
            self._end_cell()
        elif tag == "tr":
            self._end_row()
        else:
            self._break(tag)

    def handle_data(self, data: str) -> None:
        if self._unseen == "style":
            for rule in data.split("}"):
                selector, _, body = rule.rpartition("{")
                self._classes[selector.rpartition(".")[2].strip()] = body
        elif not self._unseen:
            # 10<sup>3</sup> must not become 103.
            self._text.append(
                re.sub(r"\s+", " ", data.translate(_RAISED) if self._is_raised else data)
            )

    def close(self) -> None:
        super().close()
        self._end_row()

    def _break(self, tag: str) -> None:
        if tag == "table":
            self._end_row()
            self._covered.clear()
        elif tag in _BREAKS and self._cell is not None:
            self._text.append("\n")
        elif tag in _BREAKS and self._row is None:
            self._end_cell()

    def _start_row(self) -> None:
        self._row = []
        self.grid.append(self._row)
        limits.check_rows(len(self.grid), limits.MAX_SHEET_ROWS)

    def _end_row(self) -> None:
        self._end_cell()
        self._row = None

    def _end_cell(self) -> None:
        text = "\n".join(filter(None, map(str.strip, "".join(self._text).split("\n"))))
        cell, row, self._cell, self._text = self._cell, self._row, None, []
        if cell is None or row is None:
            if text and row is None:
                self.grid.append([text])
            return
        top, before = len(self.grid) - 1, len(row)
        while self._covered.get(len(row), -1) >= top:
            row.append("")
        left, across, down = len(row), _span(cell, "colspan"), _span(cell, "rowspan")
        style = self._style(cell)
        row += [_shown(text, cell, style), *[""] * (across - 1)]
        self._size += len(row) - before
        limits.check_cells(self._size)
        if across * down > 1 and "mso-ignore:colspan" not in style:
            self.page.merges.append(Merge(top, left, top + down - 1, len(row) - 1))
            limits.check_merges(len(self.page.merges))
        if down > 1:
            self._covered |= dict.fromkeys(range(left, len(row)), top + down - 1)
        if _NO_DISPLAY.search(style) and range(left, len(row)) not in self.page.hidden_columns:
            limits.check_columns(len(row))
            self.page.hidden_columns.append(range(left, len(row)))

    def _style(self, given: dict[str, str]) -> str:
        classes = (self._classes.get(name, "") for name in given.get("class", "").split())
        return ";".join([given.get("style", ""), *classes])


def _span(cell: dict[str, str], name: str) -> int:
    with suppress(ValueError):
        return min(max(int(cell.get(name, 1)), 1), limits.MAX_COLUMNS)
    return 1


def _shown(text: str, cell: dict[str, str], style: str) -> str:
    """Excel and LibreOffice put the unrounded value, and the format, beside the text."""
    exact = cell.get("x:num") or cell.get("sdval") or ""
    code = cell.get("sdnum", "").split(";", 2)[2:]
    if stated := _FORMAT.search(style):
        code = [_CSS_ESCAPE.sub(_css_character, stated[1].strip().strip("\"'"))]
    show = formats.shower(formats.NAMED.get(code[0], code[0])) if code else None
    if _NUMBER.fullmatch(exact):
        return show(float(exact)) if show else formats.unrounded(text, float(exact))
    # A program writes the bare value and leaves the format to Excel, which writes it scaled.
    if show and _NUMBER.fullmatch(text) and not re.search(r"^@$|[0#],+(?![0#,])", code[0]):
        return text if re.match(r"0\d", text) else show(float(text))
    return text


def _css_character(escape: re.Match[str]) -> str:
    return chr(int(escape[1], 16)) if len(escape[1]) == 4 else escape[1]
