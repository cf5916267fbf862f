"""The fonts of the PDF, ours and the installation's, and the characters that they lack."""

import unicodedata
from functools import cache
from pathlib import Path

import noto_cjk_sans_otc
import pylopdf_fonts_zh_tw
from django.conf import settings
from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

from events.documents.typography import as_printed, runs
from events.rules.messages import Message

FOLDER = "fonts"


def added() -> list[Path]:
    """The installation's own, for rare characters in names."""
    files = (settings.DATA_DIR / FOLDER).glob("[!.]*")
    return sorted(path for path in files if path.suffix.lower() in (".ttf", ".otf", ".ttc"))


@cache
def families() -> dict[str, Path]:
    """A character comes from the first that has it, so an added font changes no other."""
    return {
        "Report": pylopdf_fonts_zh_tw.serif_path(),
        "Report Rare": Path(str(noto_cjk_sans_otc.FONT_PATH)),
        "Report Symbols": settings.ASSETS_DIR / "static/vendor/dejavu/DejaVuSans.ttf",
        **{f"Added{n}": path for n, path in enumerate(filter(characters_in, added()), 1)},
    }


def characters_in(path: Path) -> set[str]:
    """None at all if it is not a whole font with Unicode characters."""
    try:
        with path.open("rb") as file, TTFont(file, fontNumber=0, lazy=True) as font:
            end = max(table.offset + table.length for table in font.reader.tables.values())
            if end > path.stat().st_size:
                return set()
            # Numbered glyphs spare parsing the outlines just to learn their names.
            font.setGlyphOrder([str(glyph) for glyph in range(font["maxp"].numGlyphs)])
            return set(map(chr, font.getBestCmap()))
    except Exception:  # A damaged file can raise nearly anything in the parser.
        return set()


def unprintable(text: str) -> str:
    """The characters that no font has, each once and by its code point, since a screen may not
    show it either.
    """
    drawn = "".join(run for run, _ in runs(as_printed(text)))
    return ", ".join(_named(char) for char in dict.fromkeys(drawn) if not _prints(char))


def name_problem(name: str) -> Message | None:
    """Nobody can reword their name."""
    if not (characters := unprintable(name)):
        return None
    return Message(
        "You cannot sign yet, because the PDF's fonts lack %(characters)s in your name. Ask "
        "whoever runs the server to put a font that has it, such as 全字庫's, in the folder "
        "“fonts” inside the data folder, and to start the server again.",
        characters=characters,
    )


def _prints(char: str) -> bool:
    # A variation selector picks a form of the character before it, and needs no glyph.
    return char in _characters() or unicodedata.name(char, "").startswith("VARIATION SELECTOR")


def _named(char: str) -> str:
    code = f"U+{ord(char):04X}"
    return f"{char} ({code})" if char.isprintable() else code


@cache
def _characters() -> frozenset[str]:
    return frozenset("\n").union(*map(characters_in, families().values()))
