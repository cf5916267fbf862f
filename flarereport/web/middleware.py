import logging
from collections.abc import Callable

from django.conf import settings
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.utils import translation

from events.audit import news
from plants.models import User, acting_as
from plants.models.audit import Untold

logger = logging.getLogger(__name__)

Handler = Callable[[HttpRequest], HttpResponse]


def choose_language(get_response: Handler) -> Handler:
    """Use the language the person chose. The browser's own is ignored: many PCs run in English."""

    def middleware(request: HttpRequest) -> HttpResponse:
        chosen = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME)
        language = chosen if chosen in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE
        with translation.override(language):
            return get_response(request)

    return middleware


def tell_the_news(get_response: Handler) -> Handler:
    """Tell people at once what a request did to their accounts. `remind` tells what is left."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        try:
            if request.method == "POST" and response.status_code < 400 and Untold.objects.exists():
                news.tell_all()
        except DatabaseError:  # The change itself is stored, so its page must not say otherwise.
            logger.exception("News of an account waits for the next reminders.")
        return response

    return middleware


def name_the_actor(get_response: Handler) -> Handler:
    """Put the signed-in person's name on every audit entry that the request writes."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with acting_as(request.user if isinstance(request.user, User) else None):
            return get_response(request)

    return middleware
