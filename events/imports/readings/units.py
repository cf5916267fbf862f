"""The units that readings come in, and the exact factor from each to the one that is kept."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from events.models.meters import HEAVIEST, LIGHTEST, Quantity
from events.monitoring import runs
from events.monitoring.runs import DAY, HOUR, KG, NM3, PERCENT, PPM
from events.rules.messages import BadInput
from events.rules.parsing import excerpt, narrow, parse_number

ZERO_CELSIUS_K, ATMOSPHERE_KPA = Decimal("273.15"), Decimal("101.325")
_CUBIC_FOOT_M3, _POUND_KG = Decimal("0.028316846592"), Decimal("0.45359237")


class Unit(NamedTuple):
    kept: str
    factor: Decimal = Decimal(1)
    per: int = 0  # Seconds, for a rate. An amount with none is that of its own interval.
    basis: str = ""  # "standard" or "plain": a volume at conditions that the unit does not give

    @property
    def is_amount(self) -> bool:
        return self.kept in (NM3, KG) and not self.per


_AMOUNTS = {
    r"nm3|ncm|m3n|m3\(n\)|標準立方(?:公尺|米)|標方": Unit(NM3),
    "sm3|scm|stdm3": Unit(NM3, basis="standard"),
    "m3|立方公尺|立方米|cm(?=[hmd]$)": Unit(NM3, basis="plain"),
    "scf|sft3": Unit(NM3, _CUBIC_FOOT_M3, basis="standard"),
    "mscf": Unit(NM3, _CUBIC_FOOT_M3 * 1000, basis="standard"),
    "mmscf": Unit(NM3, _CUBIC_FOOT_M3 * 10**6, basis="standard"),
    "kgs?|公斤": Unit(KG),
    "tonnes?|tons?|mt|t|公噸|噸": Unit(KG, Decimal(1000)),
    "lbs?|磅": Unit(KG, _POUND_KG),
}
_TIMES = {
    "": 0,
    "(?:/|per|每)(?:s|sec|second|秒)": 1,
    "(?:/|per|每)(?:min|minute|分鐘?)|(?<=[cf][mf])m": 60,
    "(?:/|per|每)?15(?:min|分鐘?)": 900,
    "(?:/|per|每|p)?(?:h|hrs?|hour|小?時)|[·.]?hr?-1": HOUR,
    "(?:/|per|每)(?:d|day|日|天)|(?<=[cf][mf])d|pd": DAY,
}
_MULTIPLES = {"": 1, r"k|千|仟|[x×*]?(?:1,?000|10\^3)": 1000, r"萬|[x×*]?10\^4": 10_000}
_FLOWS = [
    (re.compile(f"(?:{multiple})(?:{amount})(?:{time})"), unit, times, per)
    for amount, unit in _AMOUNTS.items()
    for multiple, times in _MULTIPLES.items()
    for time, per in _TIMES.items()
]
_OTHERS = {
    r"(?:vol|mole?|v)?\.?%(?:v|vol|mol|v/v)?": Unit(PERCENT),
    "ppmv?": Unit(PPM),
    "ppbv?": Unit(PPM, Decimal("0.001")),
    "mj/nm3": Unit(runs.MJ_PER_NM3),
    "kj/nm3": Unit(runs.MJ_PER_NM3, Decimal("0.001")),
    "kcal/nm3": Unit(runs.MJ_PER_NM3, Decimal("0.0041868")),
    "kg/kmole?|g/mole?|kg/kg-?mole?": Unit(runs.KG_PER_KMOL),
    "°c|degc|度c": Unit(runs.CELSIUS),
    "mmh2o|mmaq|mmwc": Unit(runs.MM_H2O),
    "inh2o|inwc": Unit(runs.MM_H2O, Decimal("25.4")),
    "kpag?": Unit(runs.MM_H2O, 1000 / Decimal("9.80665")),
}
_KEPT: dict[str, tuple[str, ...]] = {
    Quantity.FLOW: (NM3, KG),
    Quantity.STEAM: (KG,),
    Quantity.PILOT_GAS: (NM3,),
    Quantity.HEATING_VALUE: (runs.MJ_PER_NM3,),
    Quantity.MOLAR_MASS: (runs.KG_PER_KMOL,),
    Quantity.PILOT_TEMPERATURE: (runs.CELSIUS,),
    Quantity.SEAL_PRESSURE: (runs.MM_H2O,),
}
OFFERED = (
    *("Nm³/hr", "Nm³", "kg/hr", "kg", "kNm³/hr", "t/hr", "Sm³/hr", "m³/hr", "%", "ppm"),
    *("MJ/Nm³", "kcal/Nm³", "kg/kmol", "°C", "mmH₂O"),
)

_BRACKETS = re.compile(r"[(\[【〔]((?:[^()\[\]【】〔〕]|\([Nn]\))+)[)\]】〕]")
_SEAMS = re.compile(r"[ _,:]+|(?<=[一-鿿])(?=[!-~℃°])|(?=%)|(?<=量)")
_IN_PROSE = re.compile(
    r"(?:[x×*] ?|(?<![\d,.]))(?:1,?000|10\^3|10³) ?[A-Za-z][\w³/]*"
    r"|[千仟萬]?(?:標準)?(?:立方公尺|立方米|公斤|公?噸)(?:[/每](?:小?時|日|天|分鐘?|秒))?"
    r"|(?:[千仟萬] ?)?[A-Za-z%㎥][A-Za-z\d³%/^㎥]*(?:小?時|日|天|分鐘?)?"
)


@lru_cache(maxsize=1024)
def find_unit(text: str) -> Unit | None:
    """
    >>> [(int(u.factor), u.kept, u.per) for u in map(find_unit, ("Ｎm³/HR", "t/d", "千標準立方米"))]
    [(1, 'nm3', 3600), (1000, 'kg', 86400), (1000, 'nm3', 0)]
    """
    plain = unicodedata.normalize("NFKC", text.replace("10³", "10^3")).lower()
    plain = "".join(plain.split()).replace("m^3", "m3")
    if plain[:1] in "([" and plain[-1:] in ")]":
        plain = plain[1:-1]
    if not 0 < len(plain) < 30:
        return None
    for pattern, unit, times, per in _FLOWS:
        if pattern.fullmatch(plain):
            return unit._replace(factor=unit.factor * times, per=per)
    return next((unit for names, unit in _OTHERS.items() if re.fullmatch(names, plain)), None)


def fits(text: str, quantity: str) -> bool:
    unit = find_unit(text)
    return unit is not None and unit.kept in _KEPT.get(quantity, (PERCENT, PPM))


def split_unit(heading: str) -> tuple[str, str]:
    """A heading's name and unit. Brackets that hold no unit stay in the name.

    >>> split_unit("A001 [t/h] avg"), split_unit("流量Nm3/hr"), split_unit("甲烷 (CH4)")
    (('A001 avg', 't/h'), ('流量', 'Nm3/hr'), ('甲烷 (CH4)', ''))
    """
    text = narrow(heading)[:200]
    for match in _BRACKETS.finditer(text):
        if find_unit(match[1]):
            return narrow(f"{text[: match.start()]} {text[match.end() :]}"), match[1].strip()
    for seam in _SEAMS.finditer(text):
        if len(rest := text[seam.end() :]) + rest.count("%") > 1 and find_unit(rest):
            return text[: seam.start()], rest
    return ("", text) if len(text) > 1 and find_unit(text) else (text, "")


def units_in(prose: str) -> list[str]:
    """The units that a title or a footnote states. One that follows a figure is that figure's.

    >>> units_in("日報 (單位：kNm3/h)，門檻 15,000 Nm3")
    ['kNm3/h']
    """
    text = narrow(prose)
    return [
        match[0]
        for match in _IN_PROSE.finditer(text)
        if find_unit(match[0])
        and match[0].lower() not in ("t", "th", "mt", "cmd")
        and not re.search(r"(?<![\w/:-])[\d,.]+ ?$", text[: match.start()], re.ASCII)
    ]


def to_normal(celsius: Decimal, kpa: Decimal) -> Decimal:
    """Nm³ in a cubic metre of ideal gas at these conditions.

    >>> round(to_normal(Decimal(15), ATMOSPHERE_KPA), 5)
    Decimal('0.94794')
    """
    return ZERO_CELSIUS_K / (ZERO_CELSIUS_K + celsius) * kpa / ATMOSPHERE_KPA


def parse_celsius(text: str) -> Decimal:
    """
    >>> parse_celsius("15"), parse_celsius("68 °F")
    (Decimal('15'), Decimal('20'))
    """
    plain = narrow(text).upper()
    number = parse_number(plain.rstrip("CF°℃℉ "))
    return _within((number - 32) * 5 / 9 if plain.endswith(("F", "℉")) else number, 0, 500, text)


def parse_kpa(text: str) -> Decimal:
    plain = narrow(text).lower()
    number = parse_number(plain.removesuffix("atm").removesuffix("kpa"))
    return _within(number * ATMOSPHERE_KPA if plain.endswith("atm") else number, 50, 2000, text)


def parse_molar_mass(text: str) -> Decimal:
    return round(_within(parse_number(text), LIGHTEST, HEAVIEST, text), 6)


def parse_interval(text: str) -> int:
    """Minutes, as seconds."""
    return int(_within(round(parse_number(text) * 60, 0) / 60, 0, 1440, text) * 60 + Decimal("0.5"))


def _within(number: Decimal, low: int, high: int, text: str) -> Decimal:
    if not low <= number <= high:
        raise BadInput(
            "“%(value)s” is not between %(low)s and %(high)s.",
            value=excerpt(text),
            low=low,
            high=high,
        )
    return number
