"""Our own workbook knows more than its table shows. Where the two disagree, the table wins."""

from decimal import Decimal
from typing import Any

from events.documents import layout
from events.documents.snapshot import Sheet
from events.imports.reports import boxes, values
from events.imports.reports.filled import Filled
from events.imports.reports.grid import Box, Form, Line
from events.models import catalogue
from events.rules.messages import Message
from events.rules.parsing import parse_concentration

# The inputs that each box stands for, where reading the box would not give them exactly.
_BEHIND = {
    "16": ("source_name", "source_location"),
    "18": ("use", "cause", "routine_source"),
    "21": ("meter", "flow_reading", "meter_molar_mass"),
}
_DECLARED = {"20": "measured_heating_value", "22": "measured_molar_mass", "25": "other_voc_kg"}
_AS_THEY_ARE = (
    *("filler_name", "filler_phone", "sampled_minute", "continuous_monitor"),
    *("source_name", "source_location", "outside_plan", "cause", "routine_source"),
    *("routine_controlled", "meter", "flow_reading", "flow_note", "meter_molar_mass"),
    *("measured_heating_value", "measured_molar_mass", "follows_measures", "unplanned_measure"),
    *("improvement", "remarks", "prevention", "total_sulfur_ppm", "steam_kg"),
    *("analysis_note", "sampled_day"),
)


def form_of(sheet: Sheet, place: Message | str) -> Form:
    """The table as it was printed, with nothing moved to a continuation."""
    printed = {cell.field: Box(cell.text, place) for cell in layout.official_table(sheet)}
    lines = [
        Line(
            Box(row.label, place),
            Box(row.unit, place),
            Box(row.concentration, place),
            printed[f"row-{n}"],
        )
        for n, row in enumerate(sheet.rows)
    ]
    return Form({number: printed[number] for number in layout.LABELS}, lines, [])


def restore(filled: Filled, sheet: Sheet) -> None:
    """For a table that nobody has edited. Species go by name, since keys are local."""
    rows = list(values.composition(filled.form.lines, catalogue(filled.plant)))
    filled.inlet = {row["species"]: line.kg for row, line in rows}
    # The new draft has no readings behind it, so a monitor's mean comes with all its digits.
    means = {r.label: f"{r.unrounded:f}"[:20] for r in sheet.rows if r.unrounded is not None}
    composition = [
        row | {"text": means.get(line.species.text, line.concentration.text)} for row, line in rows
    ]
    filled.inputs = _inputs(sheet) | {"composition": composition}


def refine(filled: Filled, sheet: Sheet) -> None:
    """For an edited table that has been read by its labels: restore what the edits left alone."""
    exact, printed = _inputs(sheet), form_of(sheet, filled.place)
    filled.inputs |= {"routine_controlled": sheet.routine_controlled, "steam_kg": sheet.steam_kg}
    for number, names in _BEHIND.items():
        if _is_same(number, filled.form.boxes[number], printed.boxes[number]):
            filled.inputs |= {name: exact[name] for name in names}
    for number, name in _DECLARED.items():
        if exact[name] is not None:
            box = filled.form.boxes[number]
            is_same = _is_same(number, box, printed.boxes[number])
            filled.inputs[name] = exact[name] if is_same else box.parsed(values.figure)
    typed = {(row.species, row.unit): row.concentration for row in sheet.rows}
    for row in filled.inputs["composition"]:
        # A number cell forgets its trailing zeros.
        before = typed.get((row["species"], row["unit"]), "")
        if (amount := _amount(before)) and amount == _amount(row["text"]):
            row["text"] = before


def _amount(concentration: str) -> Decimal | None:
    return parse_concentration(concentration) if concentration else None


def _is_same(number: str, box: Box, printed: Box) -> bool:
    if number in ("16", "18"):
        return box.text == printed.text.strip()
    return box.parsed(values.figure) == printed.parsed(values.figure)


def _inputs(sheet: Sheet) -> dict[str, Any]:
    return {name: getattr(sheet, name) for name in _AS_THEY_ARE} | {
        "periods": [list(period) for period in sheet.periods],
        "usage_items": [item.number for item in sheet.usage_items],
        "use": boxes.use_named(sheet.use),
        "other_voc_kg": sheet.voc_kg if sheet.voc_method else None,
        "other_voc_reason": sheet.voc_method,
        "reduction_items": [item.number for item in sheet.reduction_items],
    }
