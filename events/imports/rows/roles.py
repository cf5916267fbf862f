"""What a column of a table of records can be, and which of these its heading says."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from events.imports.readings.units import find_unit
from events.rules.parsing import narrow
from events.tables.headers import Column, fold_heading, names_in

START, END, DAY = "start", "end", "date"
MOMENTS = (START, END, DAY)
DURATION = "duration"

_BRACKETS = re.compile(r"[(\[【〔]([^()\[\]【】〔〕]*)[)\]】〕]")
_ASIDE = re.compile("必填|選填|required|optional", re.IGNORECASE)
_SIDES = {
    START: re.compile("開始|起始|發生|起|start(?:ed)?|begin|^from|from$"),
    END: re.compile("結束|終止|停止|[迄訖止]|end(?:ed)?|stop|finish|^to|to$"),
}
_FILLER = re.compile("事件|使用|排放|燃燒塔?|廢氣|期間|民國|西元|event|flaring|utc|gmt|[+\\d/]")
_PARTS = {
    "year": "年[度份]?|year",
    "month": "月份?|month",
    "day": "日|day",
    "hour": "時|點|hour",
    "minute": "分|min|minute",
    "": "(?:日期|時間|時刻|年月日|時分|及|與|date|time|at|上午?下午|午別|ampm)*",
}


def is_daily(unit: str) -> bool:
    """The form gives a day's amounts as Nm³/日 and kg/日, and lists of its events copy that."""
    return narrow(unit).lower().endswith(("/日", "/day"))


@dataclass(frozen=True)
class Measure:
    """The unit that a figure is stored in, and the factor to it from another, if there is one."""

    unit: str
    factor: Callable[[str], Decimal | None]
    assumed: bool = True  # Whether a file that states no unit is taken to be in this one
    names: tuple[str, ...] = ()  # Of the units, where they are only a few

    @classmethod
    def among(cls, factors: Mapping[str, str], *, assumed: bool = True) -> "Measure":
        folded = {fold_heading(name): Decimal(factor) for name, factor in factors.items()}
        names = tuple(factors)
        return cls(names[0], lambda text: folded.get(fold_heading(text)), assumed, names)

    @classmethod
    def like(cls, unit: str) -> "Measure":
        """A volume, a mass or a rate. Sm³, SCF and m³ have no factor: their conditions vary.

        立方公尺 is taken as Nm³, because plants write it for what the form asks.
        """
        ours = find_unit(unit)
        assert ours

        @lru_cache(maxsize=64)
        def factor(text: str) -> Decimal | None:
            theirs = find_unit(text)
            if not theirs or theirs.kept != ours.kept or (theirs.basis and "立方" not in text):
                return None
            if ours.per and theirs.per:
                return theirs.factor * ours.per / theirs.per
            return theirs.factor if ours.per == theirs.per or is_daily(text) else None

        return cls(unit, factor)


@dataclass(frozen=True, kw_only=True)
class Role(Column):
    """`names` are certain. `also` are tried only if no column has one of those.

    Failing both, a heading that matches `wording` serves, if its unit fits `measure` and its cells
    match `looks`.
    """

    label: Promise | str
    flag: str = ""
    also: tuple[str, ...] = ()
    wording: str = ""
    looks: str = ".*"
    hint: str = ""  # A pattern for words that suggest it, in a heading or a footnote
    measure: Measure | None = None
    carries_down: bool = False
    several: bool = False

    def unit_said_in(self, clause: str) -> str:
        """As in 直徑以公分計. "In" is mostly another word, and a figure's unit is its own."""
        names = sorted(set(self.measure.names if self.measure else ()) - {"in"}, key=len)
        if not (names and self.is_suggested_by(clause)):
            return ""
        listed = "|".join(map(re.escape, reversed(names)))
        said = rf"(?:以|[:(]|\bin\b|(?<!\d) ) ?({listed})(?:計|為單位|表示|\)|\.?$)"
        return found[1] if (found := re.search(said, clause, re.IGNORECASE)) else ""

    @property
    def word(self) -> str:
        """Its name in --map."""
        return self.flag or self.key.replace("_", "-")

    @cached_property
    def sure_names(self) -> set[str]:
        return set(map(fold_heading, self.names))

    @cached_property
    def loose_names(self) -> set[str]:
        return self.sure_names | set(map(fold_heading, self.also))

    def is_suggested_by(self, text: str) -> bool:
        return bool(self.hint and re.search(self.hint, narrow(text), re.IGNORECASE))


UNIT = Role("unit", (), required=False, label=_("Unit"), several=True)
ZONE = Role("zone", ("時區", "time zone", "tz"), required=False, label=_("Time zone"))
STATUS = Role("status", (), required=False, label=_("Status"), several=True)


def moment_heading(heading: str) -> tuple[str, str] | None:
    """The end of an event and the part of its time that a heading names. Either may be blank.

    >>> [moment_heading(text) for text in ("開始 年", "使用時間(迄)", "日期", "通報時間")]
    [('start', 'year'), ('end', ''), ('', ''), None]
    """
    text = narrow(heading)[:100]
    kept = _BRACKETS.sub(lambda inside: inside[1] if _is_telling(inside[1]) else " ", text)
    word = fold_heading(kept).replace("起迄", "").replace("起訖", "")
    sides = [side for side, pattern in _SIDES.items() if pattern.search(word)]
    if not word or len(sides) > 1:
        return None
    rest = _FILLER.sub("", _SIDES[sides[0]].sub("", word) if sides else word)
    for part, pattern in _PARTS.items():
        if re.fullmatch(f"(?:日期|時間|date|time)?(?:{pattern})", rest) and (sides or rest):
            return "".join(sides), part
    return None


def _is_telling(text: str) -> bool:
    word = fold_heading(text)
    return word in tuple("年月日時分") or any(side.fullmatch(word) for side in _SIDES.values())


def named(heading: str, roles: Sequence[Role], *, loosely: bool) -> tuple[Role, str] | None:
    """The role that a heading names, and the unit that follows the name."""
    for name, rest in names_in(heading):
        for role in roles:
            if fold_heading(name) not in (role.loose_names if loosely else role.sure_names):
                continue
            # The same name again in the other language, as in "流量 Flow (Nm3)".
            if rest and (again := named(rest, [role], loosely=True)):
                return again
            if role.takes_unit or role.measure or not rest or (loosely and _ASIDE.fullmatch(rest)):
                bracketed = _BRACKETS.fullmatch(rest)
                unit = bracketed[1] if bracketed else rest
                return role, re.sub(r"(?i)^(?:單位|unit) ?:? ?", "", unit)
    return None
