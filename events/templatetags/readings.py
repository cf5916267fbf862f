from decimal import Decimal

from django import template

from events.documents.snapshot import Sheet, Step
from events.models import Quantity
from events.rules import printing

register = template.Library()

register.filter("share", printing.share)

# The fields that a channel of their own can give, and the input that then holds it.
_MEASURED = {
    "20": (Quantity.HEATING_VALUE, "measured_heating_value"),
    "22": (Quantity.MOLAR_MASS, "measured_molar_mass"),
    "23": (Quantity.SULFUR, "total_sulfur_ppm"),
}


@register.filter
def day_clock(minute: int) -> str:
    """Unlike the form, it writes the end of the day as 24:00."""
    return f"{minute // 60}:{minute % 60:02}"


@register.filter
def amount(value: Decimal | int | None) -> str:
    if value is None:
        return ""
    return printing.figure(value) if isinstance(value, Decimal) else str(value)


@register.filter
def is_from_readings(step: Step, sheet: Sheet) -> bool:
    """Whether the step rests on the sheet's quarter hours, and not on something typed."""
    taken = sheet.extract
    if not (taken and (taken.quarters or taken.files)):
        return False
    if step.field.startswith("row-"):
        return sheet.rows[int(step.field.removeprefix("row-"))].species in sheet.monitored
    if step.field in _MEASURED:
        quantity, name = _MEASURED[step.field]
        is_computed = getattr(sheet, name) is None and sheet.analysed_percent is not None
        return is_computed or quantity in sheet.monitored
    return {
        "12": taken.periods == sheet.periods,
        "19": sheet.analysed_percent is not None,
        "21": (taken.meter, taken.flow_reading) == (sheet.meter, sheet.flow_reading),
    }.get(step.field, False)
