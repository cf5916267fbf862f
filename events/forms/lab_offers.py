"""What a sample brings to a form besides its rows: field 11, and its properties as ticks."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from events.drafts import samples
from events.figures.workings import Workings
from events.forms.lab import LabForm
from events.forms.report import input_label
from events.models.samples import PROPERTY_INPUTS
from events.rules import printing


class Tick(NamedTuple):
    input: str
    figure: str
    label: str
    is_ticked: bool


def _plain(value: Decimal) -> str:
    return f"{value.normalize():f}"


def ticks(lab: LabForm, work: Workings | None = None) -> list[Tick]:
    """The lab's figures and, for one draft, the monitor's that it would otherwise lose."""
    if not lab.sample:
        return []
    found = [
        (name, _plain(value), _("Use the lab's figure"), name in lab.used)
        for name, value in lab.sample.properties.items()
    ]
    for name, value in (samples.monitors_properties(work) if work else {}).items():
        is_kept = not lab.is_new and f"{name}={_plain(value)}" in lab.posted.getlist("lab-use")
        found.append((name, _plain(value), _("Keep the monitor's figure"), is_kept))
    return [
        Tick(name, figure, f"{action} · {input_label(name)} {figure}", is_ticked)
        for name, figure, action, is_ticked in found
    ]


def changes(lab: LabForm, work: Workings) -> dict[str, str]:
    """The fields of the open report form that change with the rows. A tick is "" or "on"."""
    if not (sample := lab.sample):
        return {}
    fields = {}
    if sample.day or sample.sampled_minute is not None:
        is_own = sample.day in (None, work.day)
        fields["sampled_day"] = "" if is_own else printing.form_date(sample.day)
    if sample.sampled_minute is not None:
        fields["sampled_minute"] = printing.clock(sample.sampled_minute)
    if fields or work.is_monitor_used:
        fields["continuous_monitor"] = ""
    # A figure that was typed stays. One that came with another analysis goes with it.
    brought = [samples.monitors_properties(work), *(each.properties for each in lab.offered)]
    stale = {f"{name}={_plain(value)}" for each in brought for name, value in each.items()}
    stale |= set(lab.posted.getlist("lab-use"))
    for name in PROPERTY_INPUTS:
        typed = lab.posted.get(name, "").replace(",", "")
        if f"{name}={typed.rstrip('0').rstrip('.') if '.' in typed else typed}" in stale:
            fields[name] = ""
    return fields | {tick.input: tick.figure for tick in ticks(lab, work) if tick.is_ticked}
