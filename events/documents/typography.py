"""Subscripts, the room that text takes, and the characters that our fonts can print."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

import noto_cjk_sans_otc
import pylopdf_fonts_zh_tw
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

FONTS = {
    "Report": pylopdf_fonts_zh_tw.serif_path(),
    "Report Rare": Path(str(noto_cjk_sans_otc.FONT_PATH)),
}

_SUBSCRIPTS, _SUPERSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₓ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_LOWERED = str.maketrans("0123456789x", _SUBSCRIPTS)
_RUN = re.compile(
    f"(?P<sub>[{_SUBSCRIPTS}]+)|(?P<sup>[{_SUPERSCRIPTS}]+)|[^{_SUBSCRIPTS}{_SUPERSCRIPTS}]+"
)
# A formula such as H2S. Shorthand that ends in a carbon number, such as C2= or NC4, is not one.
_FORMULA = re.compile(r"\b(?![A-Z]*C\d+\b)(?:(?:Cl|[CHNOS])\d*)+\b", re.ASCII)
# Line ends, tabs, zero-width marks and variation selectors need no glyph.
_INVISIBLE = re.compile("[\n\r\t\u200b-\u200d\ufeff\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_KANGXI_RADICAL = re.compile("[\u2f00-\u2fdf]")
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


def as_html(text: str) -> SafeString:
    # A radical shares its glyph with the ordinary character, and a PDF can map it to only one.
    text = _KANGXI_RADICAL.sub(lambda radical: unicodedata.normalize("NFKC", radical[0]), text)
    return mark_safe(
        "".join(
            f"<{tag}>{escape(run)}</{tag}>" if tag else escape(run)
            for run, tag in runs(text.replace("\t", " "))
        )
    )


def unprintable(text: str) -> str:
    """The characters that no bundled font has, each once."""
    visible = _INVISIBLE.sub("", text)
    return "".join(char for char in dict.fromkeys(visible) if char not in _printable())


@cache
def _printable() -> frozenset[str]:
    characters = set(_SUBSCRIPTS + _SUPERSCRIPTS)
    for path in FONTS.values():
        with TTFont(path, fontNumber=0, lazy=True) as font:
            # Numbered glyphs spare parsing the outlines just to learn their names.
            font.setGlyphOrder([str(glyph) for glyph in range(font["maxp"].numGlyphs)])
            characters.update(map(chr, font.getBestCmap()))
    return frozenset(char for char in characters if char >= " ")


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
