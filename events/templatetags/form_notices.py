from typing import Any

from django import template

from events.forms import summary

register = template.Library()


@register.inclusion_tag("includes/form_notices.html", takes_context=True)
def form_notices(context: template.Context) -> dict[str, Any]:
    """Both base templates have this, so every form in a view's context gets it unasked."""
    parts = list(summary.forms_among(context.flatten().values()))
    return {"has_form": bool(parts), "problems": summary.problems(parts)}
