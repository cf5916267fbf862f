from django import template

from events.audit.narration import narrate

register = template.Library()

register.filter("narrate", narrate)
