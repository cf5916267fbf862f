"""The units a lab writes for a concentration, reduced to the form's % and ppm."""

import re
import unicodedata

from events.rules.messages import BadInput
from events.rules.parsing import excerpt, narrow, parse_concentration, parse_number

# For an ideal gas a mole fraction is a volume fraction.
_BY_VOLUME = r"(?:by)?(?:v/v|v|vol|volume|mol/mol|mol|mole|molar|體積|莫耳)"
_PERCENT = r"(?:%|percent|pct|百分比|百分率)"
_UNITS = {
    "%": re.compile(rf"{_BY_VOLUME}?{_PERCENT}{_BY_VOLUME}?"),
    "ppm": re.compile(rf"{_BY_VOLUME}?ppm{_BY_VOLUME}?|[μu]mol/mol|[μu]l/l"),
    "ppb": re.compile(rf"{_BY_VOLUME}?ppb{_BY_VOLUME}?|nmol/mol"),
}
_BY_MASS = re.compile(
    r"(?<![a-z])(?:(?:wt|w|weight|mass)[. -]*(?:%|percent|pp[mb]|basis|fraction)"
    r"|(?:%|pp[mb])[ (]*(?:by )?(?:wt|weight|mass|w/w|w|m/m)|w/w|by (?:weight|mass)"
    r"|[mμunk]?g ?/ ?(?:kg|g|l|n?m3))(?![a-z])|[重質]量 ?(?:%|百分|分率|濃度|比|基)",
    re.IGNORECASE,
)
_TRAILING_UNIT = re.compile(r"(.*?[\d.]|n\.?d\.?) ?(?![eE][-+\d])([^\d\s.,].*)", re.IGNORECASE)


def refuse_mass_basis(text: str) -> None:
    if found := _BY_MASS.search(unicodedata.normalize("NFKC", text)):
        raise BadInput(
            "“%(unit)s” is a mass basis. The form needs concentrations by volume: vol%%, mol%% "
            "or ppmv.",
            unit=found[0],
        )


def known_unit(text: str) -> str | None:
    """
    >>> [known_unit(text) for text in ("Vol. %", "％(v/v)", "ppmv", "ppb", "wt%")]
    ['%', '%', 'ppm', 'ppb', None]
    """
    plain = re.sub(r"[\s.,()\[\]_-]", "", unicodedata.normalize("NFKC", text)).lower()
    return next((unit for unit, pattern in _UNITS.items() if pattern.fullmatch(plain)), None)


def is_unit(text: str) -> bool:
    """A unit of concentration, even one that `parse_unit` refuses."""
    return bool(known_unit(text) or _BY_MASS.search(unicodedata.normalize("NFKC", text)))


def parse_unit(text: str) -> str:
    refuse_mass_basis(text)
    if unit := known_unit(text):
        return unit
    raise BadInput(
        "“%(unit)s” is not a unit we know. Use %%, vol%%, mol%%, ppm, ppmv or ppb.",
        unit=excerpt(text),
    )


def split_concentration(text: str) -> tuple[str, str | None]:
    """A cell's figure, and its unit if it has one.

    >>> [split_concentration(text) for text in ("１５０ppmv", "<0.5 vol%", "1.5E-02", "N.D.")]
    [('150', 'ppm'), ('<0.5', '%'), ('1.5E-02', None), ('N.D.', None)]
    """
    refuse_mass_basis(text)
    figure = narrow(text)
    parts = _TRAILING_UNIT.fullmatch(figure[:100])
    unit = known_unit(parts[2]) if parts else None
    if parts and unit:
        figure = parts[1]
    parse_concentration(figure)
    return figure, unit


def ppb_as_ppm(figure: str) -> str:
    """
    >>> [ppb_as_ppm(figure) for figure in ("1,500", "<20", "ND", "ND(<20)")]
    ['1.5', '<0.02', 'ND', 'ND(<0.02)']
    """
    return re.sub(
        r"\.?\d[\d,. ]*(?:[eE][-+]?\d+)?",
        lambda number: f"{(parse_number(number[0]) / 1000).normalize():f}",
        figure,
    )
