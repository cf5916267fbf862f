from django import template

from events.narration import narrate

register = template.Library()

register.filter("narrate", narrate)
