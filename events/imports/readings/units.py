"""The units that a meter's readings come in."""

import re
import unicodedata
from decimal import Decimal

from events.models import MeterDay
from events.rules.messages import BadInput
from events.rules.parsing import excerpt, parse_number

Unit = MeterDay.Unit

MASSES = (Unit.KG, Unit.KG_PER_HOUR)
RATES = (Unit.NM3_PER_HOUR, Unit.KG_PER_HOUR)
LIGHTEST, HEAVIEST = 2, 300  # kg/kmol: hydrogen, and well beyond any flare gas

_UNIT = re.compile(
    r"(?:(?P<volume>nm\^?3|ncm|標準立方(?:公尺|米))|kgs?|公斤)"
    r"(?:(?P<hourly>(?:/|per|每)?(?:h|hrs?|hour|小?時))|(?P<daily>(?:/|per|每)(?:d|day|日|天)))?"
)


def parse_unit(text: str, *, daily: bool) -> Unit:
    """
    >>> [parse_unit(text, daily=False).value for text in ("Ｎm³/HR", "Nm3", "公斤/小時")]
    ['nm3/h', 'nm3', 'kg/h']
    """
    match = _UNIT.fullmatch("".join(unicodedata.normalize("NFKC", text).lower().split()))
    if not match or (match["daily"] and not daily):
        raise BadInput(
            "Readings can't be taken in “%(unit)s”. Use Nm³/hr, Nm³, kg/hr or kg.",
            unit=excerpt(text),
        )
    if not match["hourly"]:
        return Unit.NM3 if match["volume"] else Unit.KG
    if daily:
        raise BadInput(
            "“%(unit)s” is a rate, but the rows have no time of day. Add the times, or give daily "
            "totals in Nm³ or kg.",
            unit=excerpt(text),
        )
    return Unit.NM3_PER_HOUR if match["volume"] else Unit.KG_PER_HOUR


def parse_molar_mass(text: str) -> Decimal:
    number = parse_number(text)
    if not LIGHTEST <= number <= HEAVIEST:
        raise BadInput(
            "A molar mass is between %(low)s and %(high)s kg/kmol.", low=LIGHTEST, high=HEAVIEST
        )
    return round(number, 6)
