"""Numbers, dates and times as people in Taiwan type them. What is ambiguous is refused."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from events.rules.hours import DAY_MINUTES
from events.rules.messages import BadInput
from events.rules.printing import ROC_EPOCH

LARGEST_NUMBER = Decimal(10) ** 12
MOST_DECIMAL_PLACES = 30
FIRST_YEAR, LAST_YEAR = 1990, 2100
TAIPEI_OFFSET = timedelta(hours=8)

# What comes along unseen with pasted text: marks of direction and joining, soft hyphens and
# fillers. Variation selectors are not among them, because they choose the form of a name.
_INVISIBLE = dict.fromkeys(
    [
        *(0xAD, 0x34F, 0x61C, 0x115F, 0x1160, 0x180E, 0x3164, 0xFEFF, 0xFFA0),
        *(*range(0x200B, 0x2010), *range(0x202A, 0x202F), *range(0x2060, 0x2070)),
        *(*range(0xFFF9, 0xFFFD), *range(0xE0000, 0xE0080)),
    ]
)
# Not NFKC, which would turn 10³ into 103.
_NARROW = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
    | str.maketrans("−–‐﹣﹤﹪﹕", "----<%:")
    | _INVISIBLE
)
# Word's bullets are private codes of Symbol and Wingdings. Inside a line, some are Greek letters.
_BULLETS = dict(
    zip("\uf0b7\uf0a7\uf0d8\uf0fc\uf06c\uf06e\uf075\uf076\uf0a8", "•▪➢✓●■◆❖□", strict=True)
)
_BULLET = re.compile(
    "[\uf0b7\uf0a7\uf0d8\uf0fc]|^[{0}]|[{0}](?=\t)".format("".join(_BULLETS)), re.MULTILINE
)
_RADICALS = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0x2F00, 0x2FD6)}
_LINE_BREAK = re.compile("\r\n|[\r\v\f\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

_NUMBER = re.compile(
    r"[-+]?(?:(?:[1-9]\d{0,2}(?:(?:,\d{3})+|(?: \d{3})+)|\d+)(?:\.\d*)?|\.\d+)"
    r"(?:[eE][-+]?\d{1,3})?",
    re.ASCII,
)
_LIMIT = r"(?:mdl|lod|loq|q?dl|m?rl|[pm]ql|(?:方法)?(?:偵測|檢測|定量)[極下]限)"
_BELOW = re.compile(r"(?:<=?|[≤≦⩽]|小於|低於) ?")
_NOT_DETECTED = re.compile(
    r"(?:n[./]? ?d\.?|未檢出|未測得|未測出|not detected|b[dq]l|nil|traces?|tr\.?|微量|痕量"
    rf"|(?:{_BELOW.pattern}|below ){_LIMIT})"
    rf"(?: ?\(? ?(?:{_BELOW.pattern})?(?:{_LIMIT} ?[=:<]? ?)?[\d.]+ ?\)?| ?\(?< ?{_LIMIT}\)?)?",
    re.ASCII | re.IGNORECASE,
)
_DATE = (
    r"(?P<era>(?:中華)?民國 ?)?(?:"
    r"(?P<year>\d{2,4}) ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?(?P<day>\d\d?)(?: ?日|(?!\d))"
    r"|(?P<digits>(?:19|20|21)\d{6}|[01]\d{6}))"
)
_WEEKDAY = r"(?: ?\((?:週|星期)?[一二三四五六日]\)| ?(?:週|星期)[一二三四五六日])?"
_DATE_AND_REST = re.compile(_DATE + _WEEKDAY + r"[ T]?(?P<rest>.*)", re.ASCII)
_YEAR_LAST = re.compile(r"\d\d?[-/.]\d\d?[-/.](?:\d\d|\d{4})\b.*", re.ASCII)
# 99/02/10: no day or month is 99, and 1999 is before any flare report.
_EARLY_ROC = re.compile(r"(?:79|[89]\d)[-/.]\d\d?[-/.]\d\d(?!\d)", re.ASCII)
_HALF_DAY = r"上午|下午|[ap]\.?m\.?"
_TIME = re.compile(
    rf"(?P<before>{_HALF_DAY})? ?(?:"
    r"(?P<hour>\d\d?) ?: ?(?P<minute>\d\d)(?::(?P<second>[0-5]\d)(?:\.\d+)?)?"
    r"|(?P<hour_zh>\d\d?) ?[時點](?: ?(?P<minute_zh>\d\d?) ?分(?: ?[0-5]?\d ?秒)?)?"
    r"|(?P<digits>\d{3,4}|\d{4}[0-5]\d)"
    rf") ?(?P<after>{_HALF_DAY})?",
    re.ASCII | re.IGNORECASE,
)
_ZONE = re.compile(r"(.*:\d\d(?:\.\d+)?) ?(?:Z|([-+])(0\d|1[0-4]):?([0-5]\d))", re.ASCII)


def narrow(text: str) -> str:
    """Full-width characters as ASCII, with single spaces and none at the ends.

    >>> narrow("　１２．５  ％")
    '12.5 %'
    """
    return " ".join((text if text.isascii() else text.translate(_NARROW)).split())


def clean_text(text: str) -> str:
    """Free text that a PDF, a workbook and a database can all hold."""
    text = _UNPRINTABLE.sub("", _LINE_BREAK.sub("\n", text))
    if text.isascii():
        return text
    text = text.translate(_INVISIBLE).translate(_RADICALS)
    return _BULLET.sub(lambda bullet: _BULLETS[bullet[0]], text)


def excerpt(text: str) -> str:
    """A value, short enough to quote in a message."""
    text = " ".join(clean_text(text).split())
    return text if len(text) <= 60 else text[:60] + "…"


def parse_number(text: str) -> Decimal:
    """A figure of 0 or more.

    >>> parse_number("４８，０００．５"), parse_number("1.5E-02")
    (Decimal('48000.5'), Decimal('0.015'))
    """
    plain = narrow(text)
    if not _NUMBER.fullmatch(plain):
        if re.fullmatch(r"[\d.]+,[\d,.]+", plain):
            raise BadInput(
                "“%(value)s” is ambiguous. Use a point for decimals, and commas only between "
                "thousands.",
                value=excerpt(text),
            )
        raise BadInput("“%(value)s” is not a number.", value=excerpt(text))
    number = Decimal(plain.replace(",", "").replace(" ", ""))
    if number < 0:
        raise BadInput(
            "“%(value)s” is negative. The figure must be 0 or more.", value=excerpt(text)
        )
    if number >= LARGEST_NUMBER:
        raise BadInput("“%(value)s” is too large.", value=excerpt(text))
    if int(number.as_tuple().exponent) < -MOST_DECIMAL_PLACES:
        raise BadInput("“%(value)s” has too many decimal places.", value=excerpt(text))
    return number.copy_abs()


def parse_concentration(text: str) -> Decimal:
    """A number. A result below the detection limit counts as 0.

    >>> [str(parse_concentration(text)) for text in ("0.485", "N.D.", "<0.5")]
    ['0.485', '0', '0']
    """
    plain = narrow(text)
    if _NOT_DETECTED.fullmatch(plain):
        return Decimal(0)
    if (sign := _BELOW.match(plain)) and _NUMBER.fullmatch(limit := plain[sign.end() :]):
        parse_number(limit)
        return Decimal(0)
    return parse_number(text)


def parse_date(text: str) -> date:
    """A day, year first, in the 民國 or the Western calendar.

    >>> {str(parse_date(text)) for text in ("115/3/4", "115年3月4日", "1150304", "2026-03-04")}
    {'2026-03-04'}
    """
    day, rest = _leading_date(text)
    # A spreadsheet's date is that day's midnight.
    if rest and _minute(rest) != 0:
        raise _not_a_date(text)
    return day


def parse_minute(text: str) -> int:
    """A time of day, in whole minutes from midnight.

    >>> [parse_minute(text) for text in ("8:05", "0805", "下午 12:30", "12:30 AM", "24:00")]
    [485, 485, 750, 30, 1440]
    """
    minute = _minute(narrow(text))
    if minute is None:
        raise BadInput(
            "“%(value)s” is not a time of day. Write it like 8:05 or 0805, from 0:00 to 24:00.",
            value=excerpt(text),
        )
    return minute


def parse_datetime(text: str) -> datetime:
    """A day and a time, to the minute, as naive Taipei time.

    >>> str(parse_datetime("114/12/31 24:00")), str(parse_datetime("2026-03-04T00:05:00Z"))
    ('2026-01-01 00:00:00', '2026-03-04 08:05:00')
    """
    day, rest = _leading_date(text)
    if not rest:
        raise BadInput(
            "“%(value)s” has no time of day. Write it like 115/3/4 8:05.", value=excerpt(text)
        )
    shift = timedelta()
    if zoned := _ZONE.fullmatch(rest):
        rest, sign, hours, minutes = zoned.groups("0")
        offset = timedelta(hours=int(hours), minutes=int(minutes))
        shift = TAIPEI_OFFSET - (-offset if sign == "-" else offset)
    return datetime.combine(day, time()) + timedelta(minutes=parse_minute(rest)) + shift


def _not_a_date(text: str) -> BadInput:
    return BadInput(
        "“%(value)s” is not a date. Write it like 115/3/4 or 2026-03-04.", value=excerpt(text)
    )


def _leading_date(text: str) -> tuple[date, str]:
    plain = narrow(text)
    if _YEAR_LAST.fullmatch(plain) and not _EARLY_ROC.match(plain):
        raise BadInput(
            "The date “%(value)s” is ambiguous. Put the whole year first, like 115/3/4 or "
            "2026-03-04.",
            value=excerpt(text),
        )
    match = _DATE_AND_REST.fullmatch(plain)
    if not match:
        raise _not_a_date(text)
    digits = match["digits"]
    year_text, month, day = (
        (digits[:-4], digits[-4:-2], digits[-2:]) if digits else match.group("year", "month", "day")
    )
    year = int(year_text) + (ROC_EPOCH if match["era"] or len(year_text) < 4 else 0)
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise BadInput(
            "“%(value)s” is in the year %(year)s, outside %(first)s to %(last)s.",
            value=excerpt(text),
            year=year,
            first=FIRST_YEAR,
            last=LAST_YEAR,
        )
    try:
        return date(year, int(month), int(day)), match["rest"]
    except ValueError:
        raise BadInput("There is no such day as “%(value)s”.", value=excerpt(text)) from None


def _minute(plain: str) -> int | None:
    match = _TIME.fullmatch(plain)
    if not match or (match["before"] and match["after"]):
        return None
    if match["digits"]:
        hour, minute = divmod(int(match["digits"][:4]), 100)
    else:
        hour = int(match["hour"] or match["hour_zh"])
        minute = int(match["minute"] or match["minute_zh"] or 0)
    if half := match["before"] or match["after"]:
        afternoon = half[0] in "下pP"
        if hour not in (range(1, 24) if afternoon else range(13)):
            return None
        hour = hour % 12 + (12 if afternoon else 0)
    total = hour * 60 + minute
    past_midnight = (total, int(match["second"] or 0)) > (DAY_MINUTES, 0)
    return None if minute > 59 or past_midnight else total
