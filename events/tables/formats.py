"""A number as its cell's format shows it (ECMA-376 §18.8.31), with no digit rounded away.

Units, signs, leading zeros, digit patterns and scaling are kept. Rounding, grouping, padding,
colours and currency are only looks. Dates come out year first, whatever their format.
"""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache, partial

from openpyxl.styles.numbers import BUILTIN_FORMATS

from events.documents.cell_text import cell_text

Show = Callable[[float], str]

# §18.8.30 leaves 27 to 36 and 50 to 58 to the language. These are zh-TW's dates and times.
BUILT_IN: dict[int, str] = (
    BUILTIN_FORMATS
    | dict.fromkeys((27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "e/m/d")
    | dict.fromkeys((32, 33, 34, 35, 52, 53, 55, 56), "h:mm")
    | {44: "General"}  # Accounting, which openpyxl misprints
)
# What HTML and XML Spreadsheet 2003 call them
NAMED = {
    "General Date": "y/m/d h:mm",
    "Percent": "0%",
    **dict.fromkeys(("Long Date", "Medium Date", "Short Date"), "y/m/d"),
    **dict.fromkeys(("Long Time", "Medium Time", "Short Time"), "h:mm"),
    **dict.fromkeys(("General Number", "Fixed", "Standard", "Scientific"), "General"),
    **dict.fromkeys(("Currency", "Euro Currency", "Yes/No", "True/False", "On/Off"), "General"),
}

_DAY_ZERO, _DAY_ZERO_1904 = date(1899, 12, 30), date(1904, 1, 1)
_FIRST_DAY, _LAST_DAY = 367, 2_900_000  # Less is a time such as 24:00, or no date at all.
_LONGEST = 255
_TOKEN = re.compile(r'"[^"]*"?|[\\_*!].|\[[^\]]*\]|general|g/通用格式|e[-+][0#]+|.', re.I | re.S)
_GENERAL = ("general", "g/通用格式", "@")
_PLACES = ("0", "#", "?")
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+(?:\.\d+)?)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    ">=": operator.ge,
    "<>": operator.ne,
}
_CURRENCY = re.compile(r"(?:NT|US)?\$|[¥￥€£]")
_FIGURE = re.compile(r"(\D*?)(\d[\d,]*(?:\.\d*)?|\.\d+)([eE][-+]\d+)?(.*)", re.ASCII | re.S)


@dataclass(frozen=True)
class _Section:
    """The part of a format for some of the values."""

    applies: Callable[[float], bool]
    before: str = ""
    after: str = ""
    pattern: tuple[str, ...] = ()  # The whole number's places, and quoted text among them
    scale: float = 1.0
    has_figure: bool = True

    def show(self, value: float) -> str:
        if not self.has_figure:
            return _words_for(value, self.before)
        whole, point, fraction = _plain(abs(value) * self.scale).partition(".")
        figure = _spelt(whole, self.pattern) + point + fraction
        return _dressed(value, self.before, figure, self.after)


@lru_cache(maxsize=1024)
def shower(code: str, *, from_1904: bool = False) -> Show:
    """
    >>> [shower(code)(0.85) for code in ('0.0" ppm"', '"<"0.0', "0%", "#,##0_ ", "h:mm")]
    ['0.85 ppm', '<0.85', '85%', '0.85', '20:24']
    >>> shower("0000-000000")(900000000), shower('[$-404]ggge"年"m"月"d"日"')(46085)
    ('0900-000000', '2026-03-04')
    """
    parts = _parts(code)
    if letters := _date_letters(parts[0]):
        if "[" in letters:
            return _duration
        has_time = not letters.isdisjoint("hs") or "[$-f400]" in code.lower()
        return partial(_moment, _DAY_ZERO_1904 if from_1904 else _DAY_ZERO, has_time)
    parts = parts[:3] if len(parts) == 1 or "@" not in parts[-1] else parts[:-1]
    sections = [_section(part, index, len(parts)) for index, part in enumerate(parts)]
    if all(each.show(1) == "1" for each in sections):
        return _plain
    return partial(_number, sections)


@lru_cache(maxsize=1024)
def is_date(code: str) -> bool:
    return bool(_date_letters(_parts(code)[0]))


@lru_cache(maxsize=1024)
def around_text(code: str) -> tuple[str, str]:
    """What a format puts before and after a cell of text.

    >>> around_text('@" ppm"')
    ('', ' ppm')
    """
    if "@" not in (part := _parts(code)[-1]):
        return "", ""
    at = part.index("@")
    return _literal(part[:at]).lstrip(), _literal(part[at + 1 :]).rstrip()


def unrounded(shown: str, value: float) -> str:
    """The same as `shower`, for a file that gives the text on show beside the value.

    >>> unrounded("0.8 ppm", 0.849), unrounded("1,200", 1200.4), unrounded("08-05", 805)
    ('0.849 ppm', '1200.4', '08-05')
    """
    if not (parts := _FIGURE.fullmatch(shown.strip())):
        return _words_for(value, shown)
    before, figure, exponent, after = parts.groups("")
    if not before.strip() and re.fullmatch(r"(?: \d+)?/\d+ *", after):  # A vulgar fraction
        return _plain(value)
    is_whole = re.sub(r"\D", "", shown).lstrip("0") == _plain(value)
    if is_whole and re.search(r"^\D*0\d|\d[-/: ]\d", shown):
        return shown.strip()
    seen = float(figure.replace(",", "") + exponent)
    slack = float(f"0.51e{int(exponent[1:] or 0) - len(figure.partition('.')[2])}")
    for scale in (100.0, 1.0) if "%" in after else (1.0, 1e-3, 1e-6):
        if abs(abs(value) * scale - seen) <= slack:
            return _dressed(value, before, _plain(abs(value) * scale), after)
    return shown.strip() if before.strip() in ("<", "＜", ">", "≤") else _plain(value)


def _plain(value: float) -> str:
    text = str(value)
    if len(text) > 15 or "e" in text:
        return cell_text(value)
    return text.removesuffix(".0")


def _parts(code: str) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _date_letters(tokens: list[str]) -> set[str]:
    """With "[" for elapsed time. Beside a number's places, the letters are a unit left unquoted."""
    lowered = [token.lower() for token in tokens]
    if any(re.fullmatch(r"\[(?:h+|m+|s+)\]", token) for token in lowered):
        return {"["}
    bare = re.sub(r"s\.0+", "s", "".join(token for token in lowered if len(token) == 1))
    if set(bare) & set(_PLACES) or set(lowered) & set(_GENERAL[:2]):
        return set()
    return set(bare) & set("ymdhse")


def _duration(value: float) -> str:
    return cell_text(timedelta(days=value)) if 0 <= value < _LAST_DAY else _plain(value)


def _moment(day_zero: date, has_time: bool, value: float) -> str:
    if not _FIRST_DAY <= value < _LAST_DAY:
        is_clock = value < _FIRST_DAY and (has_time or value % 1)
        return _duration(value) if is_clock else _plain(value)
    day, second = divmod(round(value * 86_400), 86_400)
    text = str(day_zero + timedelta(days=day))
    return f"{text} {cell_text(timedelta(seconds=second))}" if has_time or second else text


def _section(tokens: list[str], index: int, count: int) -> _Section:
    applies = _condition(tokens, index, count)
    places = [n for n, token in enumerate(tokens) if token in _PLACES or token.lower() in _GENERAL]
    if not places:
        return _Section(applies, _literal(tokens), has_figure=not tokens and count == 1)
    first, last = places[0], places[-1] + 1
    first -= tokens[first - 1 : first] == ["."]
    while last < len(tokens) and re.fullmatch(r"[.,]|[eE][-+].+", tokens[last]):
        last += 1
    body = tokens[first:last]
    thousands = len(re.findall(r",(?=,*(?:\.|$))", "".join(t[0] for t in body)))
    whole = body[: body.index(".")] if "." in body else body
    is_plain = ("/" in body and "?" in body) or any(t[:2].lower() in ("e+", "e-") for t in body)
    pattern = (t if t in _PLACES else '"' + _literal([t]) for t in whole if t != ",")
    return _Section(
        applies,
        _literal(tokens[:first]),
        _literal(tokens[last:]),
        () if is_plain or len(places) == 1 else tuple(pattern),
        100.0 ** min(tokens.count("%"), 2) / 1000.0 ** min(thousands, 4),
    )


def _condition(tokens: list[str], index: int, count: int) -> Callable[[float], bool]:
    if stated := next(filter(None, map(_CONDITION.fullmatch, tokens)), None):
        compare, bound = _COMPARE[stated[1]], float(stated[2])
    elif index == count - 1:
        return lambda _: True
    else:
        compare, bound = operator.lt if index else operator.gt if count > 2 else operator.ge, 0
    return lambda value: bool(compare(value, bound))


def _literal(tokens: list[str]) -> str:
    return "".join(
        token.strip('"') if token[0] == '"' else token[-1]
        for token in tokens
        if token[0] not in "_*["
    )


def _number(sections: list[_Section], value: float) -> str:
    for section in sections:
        if section.applies(value):
            return section.show(value)
    return _plain(value)


def _spelt(digits: str, pattern: tuple[str, ...]) -> str:
    """Digits go into the places from the right, and the first place takes all that are left."""
    text = ""
    for place in reversed(pattern):
        if place in _PLACES:
            text, digits = (digits[-1:] or "0" * (place == "0")) + text, digits[:-1]
        else:
            text = place[1:] + text
    return digits + text


def _words_for(value: float, words: str) -> str:
    """A format may show "ND" in place of a figure. A nought, or a hidden figure, is still one."""
    return words.strip() if value and re.search(r"\w", words) else _plain(value)


def _dressed(value: float, before: str, figure: str, after: str) -> str:
    before = _CURRENCY.sub("", before).lstrip().removeprefix("+")
    if value < 0:
        before, after = re.sub(r"[-−(△▲]", "", before) + "-", after.rstrip(" )-")
    return f"{before}{figure}{after}".strip()
