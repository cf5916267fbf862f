from decimal import Decimal

from django import template
from django.utils.translation import gettext

from events.documents.snapshot import Step
from events.figures.drift import Drift
from events.models import Version
from events.rules import printing

register = template.Library()

register.filter("clock", printing.clock)
register.filter("exact", printing.exact)
register.filter("hours", printing.hours)
register.filter("periods", printing.periods)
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


@register.filter
def changes(drift: Drift) -> list[str]:
    """Fields 13, 14 and 15, each as "signed → now" if it has changed."""
    signed, now = (
        (printing.hours(totals.minutes), str(totals.days), str(totals.plant_days))
        for totals in (drift.signed, drift.now)
    )
    return [old if old == new else f"{old} → {new}" for old, new in zip(signed, now, strict=True)]
