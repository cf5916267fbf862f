from django import template
from django.urls import reverse
from django.utils.html import format_html

register = template.Library()


@register.simple_tag(takes_context=True)
def tab(context: template.Context, name: str, label: str) -> str:
    """A link to a part of the current plant, marked while the page is within that part."""
    request = context["request"]
    href = reverse(name, args=[request.plant.control_no])
    within = request.path == href or (name != "plant" and request.path.startswith(href))
    return format_html('<a href="{}" aria-current="{}">{}</a>', href, str(within).lower(), label)
