"""Subscripts, and the room that text takes."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from events.rules.parsing import clean_text

_SUBSCRIPTS, _SUPERSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₓ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_LOWERED = str.maketrans("0123456789x", _SUBSCRIPTS)
_RUN = re.compile(
    f"(?P<sub>[{_SUBSCRIPTS}]+)|(?P<sup>[{_SUPERSCRIPTS}]+)|[^{_SUBSCRIPTS}{_SUPERSCRIPTS}]+"
)
# A formula such as H2S. Shorthand that ends in a carbon number, such as C2= or NC4, is not one.
_FORMULA = re.compile(r"\b(?![A-Z]*C\d+\b)(?:(?:Cl|[CHNOS])\d*)+\b", re.ASCII)
# What a line cannot break inside: a word or one Chinese character, with its punctuation.
_UNBROKEN = re.compile(
    r"[（「『《【“]*(?:[!-~\xa0-\u2e7f]+|.)[，。、；：！？）」』》】”…・,.;:!?)]* *|\n"
)


def with_subscripts(label: str) -> str:
    """
    >>> with_subscripts("Hydrogen (H2)"), with_subscripts("Ethane (C2)")
    ('Hydrogen (H₂)', 'Ethane (C2)')
    """
    return _FORMULA.sub(lambda formula: formula[0].translate(_LOWERED), label)


def runs(text: str) -> Iterator[tuple[str, str | None]]:
    """Ordinary characters, each stretch with "sub", "sup" or None. The fonts have no ₂."""
    for run in _RUN.finditer(text):
        yield unicodedata.normalize("NFKC", run[0]) if run.lastgroup else run[0], run.lastgroup


def as_printed(text: str) -> str:
    """Text that an earlier release stored may not be clean. U+FE0F asks for a coloured emoji."""
    return clean_text(text).replace("\t", " ").replace("\ufe0f", "")


def as_html(text: str) -> SafeString:
    return mark_safe(
        "".join(
            f"<{tag}>{escape(run)}</{tag}>" if tag else escape(run)
            for run, tag in runs(as_printed(text))
        )
    )


@lru_cache(maxsize=512)
def wrap(text: str, ems: float) -> tuple[str, ...]:
    """Lines that join back into `text`. It errs wide, so that each really fits."""
    lines, used = [""], 0.0
    for word in _UNBROKEN.findall(text):
        if word == "\n":
            lines[-1] += word
            lines.append("")
            used = 0
            continue
        starts_line = used + sum(map(_ems, word.rstrip(" "))) > ems
        for char in word:
            if used and (starts_line or (char != " " and used + _ems(char) > ems)):
                lines.append("")
                used = 0
            lines[-1] += char
            used += _ems(char)
            starts_line = False
    return tuple(lines)


def _ems(char: str) -> float:
    if char in " .,:;'()/-ijltf" or char in _SUBSCRIPTS or char in _SUPERSCRIPTS:
        return 0.41
    if not char.isascii():
        return 1.16 if unicodedata.category(char) in ("Lu", "Ll") else 1
    if char in "MWmw@%&":
        return 1.06
    return 0.86 if char.isupper() else 0.58 if char in "0123456789acesyz" else 0.67
