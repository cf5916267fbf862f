from decimal import Decimal

from django import template
from django.utils.translation import gettext

from events.models import Version
from events.rules import printing
from events.snapshot import Step

register = template.Library()

register.filter("exact", printing.exact)
register.filter("hours", printing.hours)
register.filter("form_date", printing.form_date)


@register.filter
def figure(value: Decimal | None) -> str:
    return "—" if value is None else printing.figure(value)


@register.filter
def result(step: Step) -> str:
    """Hours and days print without trailing zeros."""
    return printing.exact(step.value) if step.unit in ("h", "d") else printing.figure(step.value)


@register.filter
def url(version: Version, name: str) -> str:
    return version.url(name)


@register.filter
def unit(step: Step) -> str:
    return {"h": gettext("hours"), "d": gettext("days")}.get(step.unit, step.unit)
