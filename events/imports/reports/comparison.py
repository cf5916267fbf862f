"""The figures that were typed on a form, beside the ones that we work out."""

import re
from collections.abc import Iterator
from decimal import Decimal

from events.documents import prose
from events.documents.layout import LABELS
from events.figures.ledger import Ledger
from events.figures.workings import Workings
from events.imports.reports import values
from events.imports.reports.filled import Filled
from events.models import Report, Version
from events.rules import printing
from events.rules.hours import span_minutes, year_to_date
from events.rules.messages import BadInput
from events.rules.parsing import excerpt

_DURATION = re.compile(r"(\d{1,4}):(\d\d)")  # What Excel makes of one time less another
_COUNTS = ("12", "13", "14", "15")


def differences(filled: Filled, ledger: Ledger) -> Iterator[list[str]]:
    """The field, the typed figure and ours. `ledger` must already hold every sheet imported."""
    report = Report(plant=filled.plant, day=filled.day)
    work = Workings(Version(report=report, **filled.inputs), stack=filled.stack)
    totals = year_to_date(ledger.burns, work.burn.flares, filled.day)
    masses = work.masses
    ours = {
        "12": Decimal(span_minutes(work.periods)) / 60 if work.periods else None,
        "13": Decimal(totals.minutes) / 60,
        "14": Decimal(totals.days),
        "15": Decimal(totals.plant_days),
        "19": masses.voc_inlet_kg if masses else None,
        "20": work.net_heating_value,
        "21": work.flow_nm3,
        "22": work.molar_mass,
        "23": work.sox_kg,
        "24": work.nox_kg,
        "25": work.voc_kg,
    }
    for number, value in ours.items():
        text = filled.text(number).partition(prose.HOURS_WITH_FLOW)[0]
        if _differs(text, value):
            yield [LABELS[number], excerpt(text), _shown(value, number in _COUNTS)]
    kilograms = masses.species_kg if masses else [None] * len(work.components)
    for component, kg in zip(work.components, kilograms, strict=True):
        typed = filled.inlet[component.species.key].text
        if _differs(typed, kg or (Decimal(0) if masses else None)):
            yield [f"四、{component.species.label}", excerpt(typed), _shown(kg)]


def _differs(text: str, ours: Decimal | None) -> bool:
    """Rounding, theirs or ours, is no difference."""
    if ours is not None and (duration := _DURATION.fullmatch(text)):
        return int(duration[1]) * 60 + int(duration[2]) != round(ours * 60)
    try:
        typed = values.figure(text)
    except BadInput:
        return True
    if typed is None or ours is None:
        return typed is not None
    half_a_digit = Decimal(5).scaleb(int(typed.as_tuple().exponent) - 1)
    return abs(typed - ours) > half_a_digit and printing.rounded(typed) != printing.rounded(ours)


def _shown(value: Decimal | None, is_count: bool = False) -> str:
    if value is None:
        return "—"
    return printing.exact(round(value, 2)) if is_count else printing.figure(value)
