from django import template

from flarereport.web.guide import part_for

register = template.Library()

register.filter("guide_part", part_for)
