from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation

from plants.models import User, acting_as

Handler = Callable[[HttpRequest], HttpResponse]


def choose_language(get_response: Handler) -> Handler:
    """Use the language the person chose. The browser's own is ignored: many PCs run in English."""

    def middleware(request: HttpRequest) -> HttpResponse:
        chosen = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME)
        language = chosen if chosen in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE
        with translation.override(language):
            return get_response(request)

    return middleware


def name_the_actor(get_response: Handler) -> Handler:
    """Put the signed-in person's name on every audit entry that the request writes."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with acting_as(request.user if isinstance(request.user, User) else None):
            return get_response(request)

    return middleware
