from collections.abc import Callable

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.utils.translation import gettext as _

Handler = Callable[[HttpRequest], HttpResponse]


def explain_unknown_host(get_response: Handler) -> Handler:
    """Name the setting to change, where Django would answer with a bare 400."""

    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            request.get_host()
        except DisallowedHost:
            message = _(
                "This server does not answer to the name or address you used. Its administrator "
                "can add it to FLAREREPORT_ALLOWED_HOSTS and start the server again."
            )
            return HttpResponseBadRequest(message, content_type="text/plain; charset=utf-8")
        return get_response(request)

    return middleware
