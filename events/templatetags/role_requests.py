from typing import Any

from django import template

from events.documents.wording import say
from events.signoff.role_requests import may_confirm, summary
from plants.granting import requests_before
from plants.models import User

register = template.Library()


@register.inclusion_tag("events/role_requests.html")
def role_requests(user: User) -> dict[str, Any]:
    waiting = requests_before(user)
    return {"rows": [(each, say(summary(each)), may_confirm(user, each)) for each in waiting]}
