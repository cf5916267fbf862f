"""What a lab measures of the gas as a whole. These are offered, and never used unasked."""

import re
from decimal import Decimal

from events.imports.lab.grid import Entry
from events.imports.lab.units import MASS, PER_NM3, plain, split_name, unit_of
from events.imports.lab.words import Role, read_heading
from events.rules.composition import PPM_PER_PERCENT
from events.rules.emissions import KJ_PER_KCAL, MOLAR_VOLUME
from events.rules.messages import BadInput
from events.rules.parsing import parse_concentration

SULFUR_MOLAR_MASS = Decimal("32.06")
_MJ = {
    "mj": Decimal(1),
    "kj": Decimal("0.001"),
    "kcal": KJ_PER_KCAL / 1000,
    "btu": Decimal("0.00105505585262"),
}
# A standard cubic foot is at 60 °F. A bare m³ does not say at what temperature.
_NM3 = {
    "nm3": Decimal(1),
    "scf": Decimal("0.028316846592") * Decimal("491.67") / Decimal("519.67"),
    "kmol": MOLAR_VOLUME,
    "mol": MOLAR_VOLUME / 1000,
}
_KG = {"kg": Decimal(1), "lb": Decimal("0.45359237")}
_PPM = {"%": Decimal(PPM_PER_PERCENT), "ppm": Decimal(1), "ppb": Decimal("0.001")}
_HEAT = re.compile(rf"({'|'.join(_MJ)})/({'|'.join([*_NM3, *_KG])})")
_FIGURE = re.compile(r"[<≤≦]? ?\.?\d[\d,.]*(?:e[-+]?\d+)?|n\.?d\.?", re.IGNORECASE)


def read_property(role: Role, entry: Entry, molar_mass: Decimal | None) -> Decimal | None:
    """In ppm by volume, MJ/Nm³ or kg/kmol. None unless the figure and its unit are certain."""
    words = plain(entry.text).split(" ", 1)
    # The unit may stand in the cell before the figure's.
    text = " ".join(words if _FIGURE.match(words[0]) else reversed(words))
    if not (found := _FIGURE.match(text)):
        return None
    try:
        figure = parse_concentration(found[0])
    except BadInput:
        return None
    stated = [text[found.end() :], read_heading(entry.name)[1], *(u for u, *_ in entry.units)]
    stated += entry.remarks
    if role is Role.MOLAR_MASS:
        return figure if 1 <= figure <= 1000 else None
    factor = (
        _sulfur(stated, entry, molar_mass) if role is Role.SULFUR else _heat(stated, molar_mass)
    )
    if factor is None:
        return None
    value = round(figure * factor, 4).normalize() if figure * factor <= 1_000_000 else None
    return value if value is not None and (role is Role.SULFUR or value <= 1000) else None


def _heat(stated: list[str], molar_mass: Decimal | None) -> Decimal | None:
    if not (unit := _HEAT.search(plain(" ".join(stated)).lower().replace(" ", ""))):
        return None
    if unit[2] in _NM3:
        return _MJ[unit[1]] / _NM3[unit[2]]
    return molar_mass and _MJ[unit[1]] / _KG[unit[2]] * molar_mass / MOLAR_VOLUME


def _sulfur(stated: list[str], entry: Entry, molar_mass: Decimal | None) -> Decimal | None:
    units = [unit_of(text) or split_name(text)[1] for text in stated]
    # Under a heading of %, a bare total sulfur is as likely to be in ppm.
    heading = entry.heading_unit if entry.heading_unit and entry.heading_unit.scale != "%" else None
    unit = next(filter(None, units), None if any(map(str.strip, stated)) else heading)
    if not unit or unit.scale == "fraction":
        return None
    if unit.scale == PER_NM3:
        return MOLAR_VOLUME / SULFUR_MOLAR_MASS
    if unit.basis == MASS:
        return molar_mass and _PPM[unit.scale] * molar_mass / SULFUR_MOLAR_MASS
    return _PPM[unit.scale]
