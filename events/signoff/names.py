"""Tell a signer at sign-in that their name cannot print, not when a report is waiting."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest

from events.documents.fonts import name_problem
from events.documents.wording import say
from plants.models import LINES, Deputy, User


@receiver(user_logged_in)
def warn_of_a_name(request: HttpRequest, user: User, **kwargs: Any) -> None:
    if (problem := name_problem(user.name)) and _signs(user):
        messages.warning(request, say(problem), fail_silently=True)


def _signs(user: User) -> bool:
    has_a_line = user.memberships.filter(role__in=LINES).exists()
    return has_a_line or Deputy.objects.filter(user=user).exists()
