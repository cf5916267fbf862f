from decimal import ROUND_HALF_UP, Decimal

from django import template

from events.rules import printing

register = template.Library()


@register.filter
def whole(value: Decimal | int) -> str:
    """Across a room, decimals are only noise."""
    return printing.exact(Decimal(value).to_integral_value(ROUND_HALF_UP))
