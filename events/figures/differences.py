"""What differs between two sheets, field by field."""

import re
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from events.documents.snapshot import PlanLine, Sheet
from events.documents.wording import say
from events.figures.trail import TITLES
from events.rules import printing
from events.rules.hours import span_minutes

_MASS = " (kg/d)"


class Difference(NamedTuple):
    label: str
    old: str
    new: str

    @property
    def is_mass(self) -> bool:
        """A line of section 四. Any change of flow changes them all."""
        return self.label.endswith(_MASS)


def differences(old: Sheet, new: Sheet) -> list[Difference]:
    before, after = _described(old), _described(new)
    return [
        Difference(label, before.get(label, ""), after.get(label, ""))
        for label in sorted(after | before, key=_in_form_order)
        if before.get(label, "") != after.get(label, "")
    ]


def _in_form_order(label: str) -> float:
    """Numbered fields by their number, the analysis before 19, and its many masses last."""
    if label.endswith(_MASS):
        return 99
    number = re.match(r"(\d+)(\. |, |、)", label)
    return int(number[1]) if number else 18.5


def _figure(value: Decimal | None) -> str:
    return "" if value is None else printing.figure(value)


def _items(lines: list[PlanLine]) -> str:
    return "\n".join(f"{line.number} {line.text}" for line in lines)


def _described(sheet: Sheet) -> dict[str, str]:
    sampled = printing.sampling(sheet.sampled_day, sheet.sampled_minute)
    monitor = _("Continuous monitor") if sheet.continuous_monitor else ""
    outside = _("Not in the plan") if sheet.outside_plan else ""
    analysed = "" if sheet.analysed_percent is None else printing.share(sheet.analysed_percent)
    follows = {True: _("Yes"), False: _("No"), None: ""}[sheet.follows_measures]
    sulfur = "" if sheet.total_sulfur_ppm is None else printing.exact(sheet.total_sulfur_ppm)
    return {
        _("1. Name of the premises"): sheet.site_name,
        _("2. Control number"): sheet.control_no,
        _("3. Person in charge"): sheet.responsible_name,
        _("4. Their phone"): sheet.responsible_phone,
        _("5. Filled in by"): sheet.filler_name,
        _("6. Their phone"): sheet.filler_phone,
        _("7. Flare"): " ".join([",".join(sheet.flares), sheet.consent]).strip(),
        _("8. Date"): printing.form_date(sheet.day),
        _("9, 10. Periods of flaring"): printing.periods(sheet.periods),
        _("11. Sampling time"): ", ".join(filter(None, [monitor, sampled])),
        say(TITLES["12"]): printing.hours(span_minutes(sheet.periods)) if sheet.periods else "",
        say(TITLES["13"]): printing.hours(sheet.totals.minutes),
        say(TITLES["14"]): str(sheet.totals.days),
        say(TITLES["15"]): str(sheet.totals.plant_days),
        _("16. Source of the event"): sheet.source_name,
        _("16. Location of the source"): sheet.source_location,
        _("17. Items of the usage plan"): f"{_items(sheet.usage_items)}\n{outside}".strip(),
        _("18. Occasion"): sheet.use,
        _("18. Cause"): sheet.cause,
        _("18. Source of the routine discharge"): sheet.routine_source,
        _("Company and plant"): f"{sheet.company} {sheet.plant}",
        _("Steam used while flaring (kg)"): _figure(sheet.steam_kg),
        _("Usage plan cited"): sheet.plan,
        _("Evidence"): "\n".join(f"{file.name} ({file.sha256[:8]})" for file in sheet.evidence),
        **{row.label: f"{row.concentration} {row.unit}" for row in sheet.rows if row.concentration},
        **{row.label + _MASS: _figure(row.kg) for row in sheet.rows},
        _("Species not measured"): ", ".join(
            f"{row.label} ({row.unit})" for row in sheet.rows if not row.concentration
        ),
        say(TITLES["19"]): _figure(sheet.voc_inlet_kg),
        say(TITLES["20"]): _figure(sheet.net_heating_value),
        say(TITLES["21"]): _figure(sheet.flow_nm3),
        _("21. Why the flow stands despite gaps in the readings"): sheet.flow_note,
        _("Why the monitor's analysis stands despite its gaps"): sheet.analysis_note,
        say(TITLES["22"]): _figure(sheet.molar_mass),
        say(TITLES["23"]): _figure(sheet.sox_kg),
        say(TITLES["24"]): _figure(sheet.nox_kg),
        say(TITLES["25"]): _figure(sheet.voc_kg),
        _("25. The method, and why it is used"): sheet.voc_method,
        _("26. Were the plan's reduction measures followed?"): follows,
        _("26. Reduction items"): _items(sheet.reduction_items),
        _("26. A measure taken that the plan lacks"): sheet.unplanned_measure,
        _("27. Improvement"): sheet.improvement,
        _("28. Remarks"): sheet.remarks,
        _("28. How a recurrence will be prevented"): sheet.prevention,
        _("28. Total sulfur (ppm)"): sulfur,
        _("28. Share of the flow that the monitor analysed (%)"): analysed,
        _("28. Flares with idle flow only (Nm³)"): "\n".join(
            f"{flares} {_figure(flow)}" for flares, flow in sheet.idle_flows.items()
        ),
    }
