"""Signs that a report which was copied from another still speaks of that other event."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from events.figures.checks.problems import Caution
from events.figures.workings import Workings
from events.models import Version
from events.models.inputs import complete_periods
from events.rules import printing
from events.rules.hours import DAY_MINUTES, Period
from events.rules.messages import BadInput, Message
from events.rules.parsing import narrow, parse_date
from plants.models import Use

TEXTS = (
    *("cause", "source_name", "source_location", "routine_source"),
    *("unplanned_measure", "improvement", "remarks", "prevention"),
)
NEAR_DAYS = 2
NEAR_MINUTES = 60
# A "year" further back than this is part of a tag, as in PSV 101-1-2.
MOST_YEARS = 5

_CLAUSE = re.compile(r"[。;,\n]|\.\s")
_DATE = re.compile(
    r"(?<![\w/.#-])(?:(?P<year>(?:20|1)\d\d) ?[-/.年] ?)?(?P<month>\d\d?)"
    r"(?(year) ?[-/.月] ?|(?:/| ?月 ?))(?P<day>\d\d?)(?![\w%]|[-/.]\d)(?: ?[日號])?",
    re.ASCII,
)
_TIME = re.compile(r"(?<![\w:.-])([01]?\d|2[0-3]) ?[:時點] ?([0-5]\d)(?![\d.])分?", re.ASCII)
_OF_A_PLAN = re.compile(r"計[畫劃]|核[定准備]|預[計定]|將於|函|\b(?:plan|approv|due\b)", re.I)
_BEFORE_A_RATIO = re.compile(r"(?:比|比例|比值|開度|液位|負載|ratio)[ :為約至到of]*$", re.I)
_AFTER_A_RATIO = re.compile(r" ?(?:[\"”″]|英?吋|英?寸|開度|圈|倍|轉|液位|負載|in(?:ch)?\b|open\b)")
_BEFORE_A_DAY = re.compile(r"(?:於|\bon) ?$", re.I)
_AFTER_A_DAY = re.compile(r" ?(?:[上中下]午|凌晨|清晨|早上|晚[上間]|夜間|當[日天]|\d\d?[:時點])")


def check(work: Workings) -> Iterator[Caution]:
    if not (original := work.version.copied_from):
        return
    is_same_event = _is_same_event(work, original)
    flares = [flare.code for flare in original.report.flares.all()]
    for name in TEXTS:
        text = getattr(work.version, name)
        signs = [*_other_days(text, work.day, original.report.day), *_flares(text, work, flares)]
        if name == "cause" and not is_same_event:
            signs += _other_times(text, work, original)
        if signs:
            yield Caution(
                name,
                Message(
                    "The text names %(words)s, which may be another event's. This report was "
                    "copied from %(number)s.",
                    words=", ".join(dict.fromkeys(signs)),
                    number=original.report,
                ),
            )
        elif name == "cause" and not is_same_event:
            yield from _same_cause(work.version, original)


def _same_cause(version: Version, original: Version) -> Iterator[Caution]:
    # A routine discharge has the same cause each time.
    if version.cause and version.cause == original.cause and version.use != Use.ROUTINE:
        yield Caution(
            "cause",
            Message(
                "The cause is word for word that of %(number)s, of %(day)s. Check that it is "
                "this event's.",
                number=original.report,
                day=printing.form_date(original.report.day),
            ),
        )


def _is_same_event(work: Workings, original: Version) -> bool:
    """The two burned at one time, or met at midnight."""
    shift = (work.day - original.report.day).days * DAY_MINUTES
    return any(
        start + shift <= (their_end or DAY_MINUTES) and their_start <= (end or DAY_MINUTES) + shift
        for start, end in work.version.periods
        for their_start, their_end in original.periods
    )


def _other_days(text: str, own: date, theirs: date) -> Iterator[str]:
    for clause in _CLAUSE.split("\n".join(map(narrow, text.splitlines()))):
        for found in _DATE.finditer(clause):
            days = _meanings(found, own, theirs)
            if not days or _is_ratio(found) or _is_near(own, days):
                continue
            is_past_event = days[0] < own and _is_surely_a_day(found)
            is_doubtful = is_past_event or _is_near(theirs, days)
            if theirs in days or (is_doubtful and not _OF_A_PLAN.search(clause)):
                yield found[0].strip()


def _meanings(found: re.Match[str], own: date, theirs: date) -> list[date]:
    """With no year, it may be of this event's year, of the original's, or across New Year."""
    years = [found["year"]] if found["year"] else [own.year, theirs.year, own.year - 1]
    days = []
    for year in years:
        with suppress(BadInput):
            days.append(parse_date(f"{year}/{found['month']}/{found['day']}"))
    return [day for day in days if day.year >= min(own, theirs).year - MOST_YEARS]


def _is_near(day: date, days: list[date]) -> bool:
    return any(abs((each - day).days) <= NEAR_DAYS for each in days)


def _around(found: re.Match[str]) -> tuple[str, str]:
    return found.string[: found.start()][-20:], found.string[found.end() :]


def _is_ratio(found: re.Match[str]) -> bool:
    before, after = _around(found)
    is_bare = re.fullmatch(r"\d+[/:]\d+", found[0])
    return bool(is_bare and (_BEFORE_A_RATIO.search(before) or _AFTER_A_RATIO.match(after)))


def _is_surely_a_day(found: re.Match[str]) -> bool:
    """3/4 alone may be a fraction."""
    before, after = _around(found)
    is_bare = re.fullmatch(r"\d+/\d+", found[0])
    return not is_bare or bool(_BEFORE_A_DAY.search(before) or _AFTER_A_DAY.match(after))


def _other_times(text: str, work: Workings, original: Version) -> Iterator[str]:
    """Those that came with the copy, and fit its flaring but not this."""
    theirs, copied = complete_periods(original.periods), narrow(original.cause)
    for found in _TIME.finditer(narrow(text)):
        minute = int(found[1]) * 60 + int(found[2])
        is_theirs = found[0] in copied and _is_about(theirs, minute)
        if is_theirs and not (_is_ratio(found) or _is_about(work.periods, minute)):
            yield found[0]


def _is_about(periods: list[Period], minute: int) -> bool:
    return any(start - NEAR_MINUTES <= minute <= end + NEAR_MINUTES for start, end in periods)


def _flares(text: str, work: Workings, theirs: list[str]) -> list[str]:
    """A text that names this report's flare as well was written for both."""

    def is_named(code: str) -> bool:
        return bool(re.search(rf"(?<![\w-]){re.escape(code)}(?![\w-])", narrow(text), re.ASCII))

    if any(is_named(flare.code) for flare in work.stack.flares):
        return []
    return list(filter(is_named, theirs))
