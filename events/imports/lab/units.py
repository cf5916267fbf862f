"""The units a lab writes for a concentration, reduced to the form's % and ppm."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from events.rules.messages import BadInput
from events.rules.parsing import excerpt, narrow, parse_concentration, parse_number

VOLUME, MASS = "volume", "mass"
PER_NM3 = "mg/Nm³"

# For an ideal gas a mole fraction is a volume fraction.
_BASES = {
    "": "",
    VOLUME: r"(?:by)?(?:v/v|v|vol|volume|mol/mol|mol|mole|molar|體積|容積|莫耳|摩爾)",
    MASS: r"(?:by)?(?:w/w|m/m|wt|w|weight|mass|重量|質量)",
}
_SCALES = {
    "%": r"(?:%|percent|pct|百分比|百分率)(?:濃度)?",
    "ppm": "ppm",
    "ppb": "ppb",
    "fraction": "(?:fraction|frac|分率)",
}
_BY_MASS = re.compile(
    r"(?<![a-z])(?:(?:wt|w|weight|mass)[. -]*(?:%|percent|pp[mb]|basis|fraction)"
    r"|(?:%|pp[mb])[ (]*(?:by )?(?:wt|weight|mass|w/w|w|m/m)|w/w|by (?:weight|mass)"
    r"|basis[ :=,]*(?:weight|mass|wt)"
    r"|[mμun]?g ?/ ?(?:kg|g|l|n?m3))(?![a-z])|[重質]量 ?(?:%|百分比?|分率|濃度|比|基|計|表示)"
    r"|基準[ :為]*[重質]量",
    re.IGNORECASE,
)
_DRY = re.compile(
    r"[乾干]基|不含水|無水基|\bdry\b(?! ice)|\bpp[mb]vd\b|(?:water|moisture)[- ]free", re.IGNORECASE
)
_MOISTURE = re.compile(r"[乾干濕溼]基|\b(?:dry|wet)(?: basis)?\b|(?<=pp[mb]v)d\b", re.IGNORECASE)
_TRAILING_UNIT = re.compile(
    r"(.*?[\d.]\)?|n\.?d\.?|[^\d]+(?= )) ?(?![eE][-+\d])([^\d\s.,)].*)", re.IGNORECASE
)
_MENTION = re.compile(
    r"(?<![a-z])(?:(?:vol(?:ume)?|mol(?:e|ar)?|v/v|wt|weight|mass|體積|莫耳|重量|質量)[. ]*)?"
    r"(?:%|percent|百分[比率]|pp[mb][vw]?)(?: ?\(?(?:v/v|w/w|vol|mol|wt)\b)?"
    r"|(?:mol|mole|molar|莫耳) ?(?:fraction|分率)",
    re.IGNORECASE,
)


class Unit(NamedTuple):
    """`basis` is blank where the file says only % or ppm."""

    scale: str
    basis: str = ""


_UNITS = {
    **{
        re.compile(rf"(?:{by})?{scale}{by}|{by}{scale}"): Unit(name, basis)
        for basis, by in _BASES.items()
        for name, scale in _SCALES.items()
    },
    re.compile(r"[μu]mol/mol|[μu]l/l"): Unit("ppm", VOLUME),
    re.compile(r"nmol/mol"): Unit("ppb", VOLUME),
    re.compile(r"mol/mol"): Unit("fraction", VOLUME),
    re.compile(r"mg/kg|[μu]g/g"): Unit("ppm", MASS),
    re.compile(r"mg/nm3"): Unit(PER_NM3, MASS),
}


def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:500]).split())


def unit_of(text: str) -> Unit | None:
    """
    >>> [tuple(unit_of(text)) for text in ("Vol. %", "％", "ppmw", "mol% (dry)")]
    [('%', 'volume'), ('%', ''), ('ppm', 'mass'), ('%', 'volume')]
    """
    bare = re.sub(r"[\s.,()\[\]_-]", "", without_moisture(text)).lower()
    return next((unit for pattern, unit in _UNITS.items() if pattern.fullmatch(bare)), None)


def without_moisture(text: str) -> str:
    return _MOISTURE.sub("", plain(text))


def says_dry(text: str) -> bool:
    return bool(_DRY.search(plain(text)))


def says_mass(text: str) -> str:
    found = _BY_MASS.search(plain(text))
    return found[0] if found else ""


def mentioned(text: str) -> list[Unit]:
    """The units that a sentence names, but not those of a figure in it.

    >>> mentioned("Results in ppm, at 65% humidity")
    [Unit(scale='ppm', basis='')]
    """
    text = plain(text)
    free = [m for m in _MENTION.finditer(text) if not _ends_in_figure(text[: m.start()])]
    return [unit for each in free if (unit := unit_of(each[0]))]


def _ends_in_figure(text: str) -> bool:
    return bool(re.search(r"(?<![A-Za-z\d-])[\d.]*\d ?$", text))


def split_name(text: str) -> tuple[str, Unit | None]:
    """Labs that list everything else in % write "H2S (ppm)"."""
    text = narrow(text[:200])
    for seam in re.finditer(r"[ _(\[,/]+|(?<=[一-鿿])(?=[!-~])|(?=%|pp[mb]|mol|vol|wt)", text):
        if seam.start() and (unit := unit_of(text[seam.end() :])):
            return text[: seam.start()], unit
    return text, None


def split_cell(text: str) -> tuple[str, Unit | None]:
    """What a cell says, and the unit after it."""
    figure = narrow(text)
    parts = _TRAILING_UNIT.fullmatch(figure[:100])
    if parts and (unit := unit_of(parts[2])):
        return parts[1], unit
    return figure, None


def needed_unit(text: str) -> Unit:
    if unit := unit_of(text):
        return unit
    _refuse_mass_basis(text)
    raise _unknown(text)


def parse_unit(text: str) -> str:
    """%, ppm or ppb by volume, as a filled report must have it."""
    _refuse_mass_basis(text)
    unit = needed_unit(text)
    if unit.scale == "fraction" or says_dry(text):
        raise _unknown(text)
    return unit.scale


def split_concentration(text: str) -> tuple[str, str | None]:
    """A cell's figure, and its unit by volume if it has one.

    >>> [split_concentration(text) for text in ("１５０ppmv", "<0.5 vol%", "1.5E-02", "N.D.")]
    [('150', 'ppm'), ('<0.5', '%'), ('1.5E-02', None), ('N.D.', None)]
    """
    _refuse_mass_basis(text)
    figure, unit = split_cell(text)
    parse_concentration(figure)
    return figure, parse_unit(narrow(text)[len(figure) :]) if unit else None


def scaled(figure: str, factor: Decimal) -> str:
    return re.sub(
        r"\.?\d[\d,. ]*(?:[eE][-+]?\d+)?",
        lambda number: f"{(parse_number(number[0]) * factor).normalize():f}",
        figure,
    )


def ppb_as_ppm(figure: str) -> str:
    """
    >>> [ppb_as_ppm(figure) for figure in ("1,500", "<20", "ND", "ND(<20)")]
    ['1.5', '<0.02', 'ND', 'ND(<0.02)']
    """
    return scaled(figure, Decimal("0.001"))


def _refuse_mass_basis(text: str) -> None:
    if found := says_mass(text):
        raise BadInput(
            "“%(unit)s” is a mass basis. The form needs concentrations by volume: vol%%, mol%% "
            "or ppmv.",
            unit=found,
        )


def _unknown(text: str) -> BadInput:
    return BadInput(
        "“%(unit)s” is not a unit we know. Use %%, vol%%, mol%%, ppm, ppmv or ppb.",
        unit=excerpt(text),
    )
