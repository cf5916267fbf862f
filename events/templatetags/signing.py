from django import template

from events.figures.differences import Difference

register = template.Library()


@register.filter
def masses(differences: list[Difference]) -> list[Difference]:
    return [each for each in differences if each.is_mass]


@register.filter
def but_masses(differences: list[Difference]) -> list[Difference]:
    return [each for each in differences if not each.is_mass]
