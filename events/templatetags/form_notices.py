from typing import Any

from django import template
from django.db.models import Q
from django.http import HttpRequest

from events.forms import summary
from plants.forms.kept import RESTORED, KeepsTyping
from plants.models import Typing

register = template.Library()


@register.inclusion_tag("includes/form_notices.html", takes_context=True)
def form_notices(context: template.Context) -> dict[str, Any]:
    """Both base templates have this, so every form in a view's context gets it unasked."""
    parts = list(summary.forms_among(context.flatten().values()))
    notices = {"has_form": bool(parts), "problems": summary.problems(parts)}
    kept = [part for part in parts if isinstance(part, KeepsTyping) and part.keeps_typing]
    return notices | (_typing(context["request"], kept[0]) if kept else {})


def _typing(request: HttpRequest, form: KeepsTyping) -> dict[str, Any]:
    here = Q(address=request.path) | Q(address__startswith=f"{request.path}?")
    return {
        "request": request,
        "typed_fields": " ".join(field.html_name for field in form),
        "tab": request.POST.get("typing-tab", ""),
        "is_restored": RESTORED in request.POST,
        "offers": [] if request.POST else Typing.objects.waiting(request.user.pk or 0).filter(here),
    }
