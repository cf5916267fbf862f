from typing import Any

from django import template

from events.live.wall import Picture
from events.models import EDITABLE, versions_at
from flarereport.demo import company, upset

register = template.Library()


@register.inclusion_tag("demo/invitation.html", takes_context=True)
def invitation(context: template.Context) -> dict[str, Any]:
    user = context["request"].user
    is_invited = user.is_anonymous or user.visible_plants().filter(control_no=company.BUSY).exists()
    return {"is_invited": is_invited}


@register.inclusion_tag("demo/feed.html", takes_context=True)
def feed_controls(context: template.Context, picture: Picture) -> dict[str, Any]:
    request, now = context["request"], picture.now
    if picture.plant.control_no != company.BUSY:
        return {}
    latest = upset.latest()
    return {
        "request": request,
        "now": now,
        "is_running": now.is_fed and not now.is_stale,
        "upset": latest,
        "drafts": versions_at(picture.plant).filter(report__day=now.day, state__in=EDITABLE),
        "notice": latest and request.user.notices.filter(created_at__gte=latest.start).last(),
    }
