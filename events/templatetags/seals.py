from django import template

from events.documents.wording import say
from events.signoff import seal_trouble

register = template.Library()
register.simple_tag(seal_trouble.seen_by, name="seal_trouble")


@register.simple_tag
def no_timestamp() -> str:
    return say(seal_trouble.NO_TIMESTAMP)
