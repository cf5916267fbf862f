"""Columns of cells as the text of readings (see `monitoring.runs`), and what a status means."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache

from events.monitoring.runs import INVALID, SUBSTITUTE
from events.rules.messages import BadInput
from events.rules.parsing import excerpt, narrow, parse_concentration, parse_number

NEGATIVE = "< 0"
NO_STATUS = "-"
LARGEST_READING = 10**9

# One pass in C finds the few lines that need a closer look.
_UNUSUAL = re.compile(r"\n(?!\d{1,9}(?:\.\d{1,20})?\n)([^\n]+)", re.ASCII)
_NUMBER = re.compile(r"^[-\d.]+", re.ASCII | re.MULTILINE)
_BLANK = re.compile(r"[-—─]*")
_MEANT_AS_NUMBER = re.compile(r"[-+(]? ?[.,]?\d")
WORDS = re.compile(rf"^\{INVALID}(.+)", re.MULTILINE)

CEMS_STATUS = re.compile(r"[A-Z]{2}\d\d", re.ASCII)
_GOOD = re.compile(r"good(?:\W.*)?|ok|normal|valid|正常值?|有效(?:值|數據)?|良好|正常排放量測值")
_BAD = re.compile(
    r"bad.*|invalid|error|fault|fail(?:ed|ure)?|no ?data|missing|i/o timeout|comm fail|off ?line"
    r"|calib.*|maint.*|.*(?:校正|維修|保養|故障|無效|異常|遺失|斷線|失控).*|不良"
)
_PLAINLY_A_STATUS = re.compile(
    r"(?i:good|bad|invalid|calibrat\w+)|(?:校正|維修|保養|故障|無效|異常)中?|正常|[NCEG]A\d\d"
)


def is_number(cell: str) -> bool:
    return bool(_MEANT_AS_NUMBER.match(narrow(cell)))


def label(cell: str) -> str:
    """A status or a word, as it is offered and stored."""
    return excerpt(cell).replace(INVALID, "/").replace(SUBSTITUTE, "-") or NO_STATUS


@lru_cache(maxsize=4096)
def parse_reading(cell: str) -> str:
    """
    >>> [parse_reading(text) for text in ("３２", "1,200", "--", "I/O Timeout", "-0.5", "-0.0")]
    ['32', '1200', '', '|I/O Timeout', '-0.5|< 0', '0.0']
    """
    text = narrow(cell)
    if _BLANK.fullmatch(text):
        return ""
    if not _MEANT_AS_NUMBER.match(text):
        return INVALID + label(text)
    is_negative = text[0] == "-"
    number = parse_number(text.removeprefix("-"))
    if number >= LARGEST_READING:
        raise BadInput("“%(value)s” is too large.", value=excerpt(text))
    return f"-{number:f}{INVALID}{NEGATIVE}" if is_negative and number else f"{number:f}"


def parse_column(cells: Sequence[str]) -> str:
    """A reading on each line."""
    joined = "\n".join(cells)
    if joined.count("\n") >= len(cells):
        return "\n".join(map(parse_reading, cells))
    return _UNUSUAL.sub(lambda line: "\n" + parse_reading(line[1]), f"\n{joined}\n")[1:-1]


def with_status(cell: str, mark: str) -> str:
    """`mark` is what `judge` gave. A meter that is out of order may write anything."""
    if not mark.startswith(INVALID):
        reading = parse_reading(cell)
        return reading + mark if reading and INVALID not in reading else reading
    try:
        number = parse_reading(cell).partition(INVALID)[0]
    except BadInput:
        number = ""
    return number + mark if number or mark != INVALID + NO_STATUS else ""


def are_statuses(cells: Sequence[str]) -> bool:
    """For a column whose heading does not tell. A cause such as 壓縮機故障 is not a status."""
    found = set(cells)
    return len(found) <= 10 and any(_PLAINLY_A_STATUS.fullmatch(cell) for cell in found)


def judge_code(status: str) -> str:
    """The letters of a CEMS status give the plant's state, which has no bearing on the reading."""
    return {"10": "", "11": "", "93": SUBSTITUTE}.get(status[-2:], INVALID + status)


def judge(status: str, best: int = 0) -> str | None:
    """What follows a reading with this status, or None if only the plant can tell.

    `best` is the figure for a good reading, where statuses are figures: OPC's 192, or 100%.

    >>> [judge(status) for status in ("CA10", "NA93", "NA20", "Good", "Uncertain")]
    ['', '~', '|NA20', '', None]
    """
    text = narrow(status).lower()
    if CEMS_STATUS.fullmatch(text.upper()):
        return judge_code(status)
    if best and re.fullmatch(r"-?\d{1,3}(?:\.0*)?", text, re.ASCII):
        if (figure := float(text)) == best:
            return ""
        return INVALID + status if figure <= 0 or figure < 64 < 100 < best else None
    if _GOOD.fullmatch(text):
        return ""
    return INVALID + status if _BAD.fullmatch(text) else None


def scaled(readings: str, factor: Decimal) -> str:
    if factor == 1:
        return readings
    # A factor with no end, as for a reference temperature, would give 28 digits a reading.
    factor = round(factor, 15).normalize()
    return _NUMBER.sub(lambda number: f"{Decimal(number[0]) * factor:f}", readings)


def reworded(readings: str, reword: Callable[[str], str]) -> str:
    return WORDS.sub(lambda word: reword(word[1]), readings) if INVALID in readings else readings


def undetected_as_zero(word: str) -> str:
    try:
        return str(parse_concentration(word))
    except BadInput:
        return INVALID + word
