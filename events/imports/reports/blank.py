"""The official layout with nothing in it but the plant's fields 1 to 4."""

from dataclasses import MISSING, fields
from datetime import date
from typing import Any

from events.documents.snapshot import Row, Sheet
from events.documents.xlsx import render_blank
from events.rules.hours import Totals
from events.rules.species import BUILT_IN, FORM_ROWS
from plants.models import Plant


def blank_form(plant: Plant) -> bytes:
    empty: dict[str, Any] = {
        field.name: "" if field.type is str else None
        for field in fields(Sheet)
        if field.default_factory is MISSING
    }
    rows = [
        Row(species=key, label=BUILT_IN[key].label, unit=unit, concentration="", kg=None)
        for key, unit in FORM_ROWS
    ]
    known = {
        **{name: [] for name in ("flares", "periods", "usage_items", "reduction_items")},
        "site_name": plant.premises,
        "control_no": plant.control_no,
        "responsible_name": plant.responsible_name,
        "responsible_phone": plant.responsible_phone,
        "day": date.min,
        "totals": Totals(0, 0, 0),
        "rows": rows,
    }
    return render_blank(Sheet(**empty | known), keep=("1", "2", "3", "4"))
