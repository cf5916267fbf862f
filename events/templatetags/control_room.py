"""Panels that any page of a plant's day can show."""

from datetime import date
from typing import Any

from django import template

from events.compliance import breakdowns, clocks, flaring
from events.compliance.duty import Duty
from plants import clock
from plants.access import PlantRequest

register = template.Library()


@register.inclusion_tag("events/desk/clocks.html")
def clocks_of(request: PlantRequest, day: date, duties: list[Duty]) -> dict[str, Any]:
    plant, is_recent = request.plant, clock.today() - flaring.REACH <= day <= clock.today()
    if not (is_recent and duties):
        return {}
    return {
        "request": request,
        "clocks": clocks.running(plant, duties),
        "carried": [each for each in flaring.burning(plant) if each.report.day < day],
    }


@register.simple_tag
def breakdowns_on(request: PlantRequest, day: date) -> list[breakdowns.Breakdown]:
    return breakdowns.on_day(request.plant, day)
