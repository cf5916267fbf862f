"""Middleware that turns away what we will not serve, and tells browsers what to trust."""

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.utils.translation import gettext as _

from flarereport.web.middleware import Handler

LARGEST_REQUEST_MB = 110  # The largest import, with room for its form
CONTENT_SECURITY_POLICY = "; ".join(
    [
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "img-src 'self' data:",
        "connect-src 'self'",
        "form-action 'self'",
        "base-uri 'none'",
        "frame-ancestors 'none'",
    ]
)
PLAIN = "text/plain; charset=utf-8"


def refuse_early(get_response: Handler) -> Handler:
    """Say why, where Django would give a bare 400, or first write a huge upload to disk."""

    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            request.get_host()
        except DisallowedHost:
            message = _(
                "This server does not answer to the name or address you used. Its administrator "
                "can add it to FLAREREPORT_ALLOWED_HOSTS and start the server again."
            )
            return HttpResponseBadRequest(message, content_type=PLAIN)
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            message = _("The address holds a NUL character. Type the text in place of pasting it.")
            return HttpResponseBadRequest(message, content_type=PLAIN)
        length = request.META.get("CONTENT_LENGTH") or ""
        if length.isdecimal() and int(length) > LARGEST_REQUEST_MB * 2**20:
            message = _("That is more than %(limit)s MB at once. Go back and send less.")
            text = message % {"limit": LARGEST_REQUEST_MB}
            return HttpResponse(text, content_type=PLAIN, status=413)
        return get_response(request)

    return middleware


def restrict_browsers(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # Only on pages: it would stop a browser's own viewer from showing a PDF preview.
        if response.get("Content-Type", "").startswith("text/html"):
            response["Content-Security-Policy"] = CONTENT_SECURITY_POLICY
            response.setdefault("Cache-Control", "private, no-cache")
        else:
            response.setdefault("Cache-Control", "no-store")
        return response

    return middleware
