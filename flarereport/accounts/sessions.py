"""The idle timeout."""

import logging
import re
import time

from django.contrib.sessions.backends.base import SessionBase, UpdateError
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from flarereport.web.middleware import Handler

logger = logging.getLogger(__name__)

RENEW_SECONDS = 60
# The wall asks for itself, which is no sign that anyone is there.
UNATTENDED = re.compile(r"/plants/[^/]+/wall/")


def time_out_gently(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.user.is_authenticated:
            if not UNATTENDED.fullmatch(request.path_info):
                _renew(request.session)
            return get_response(request)
        response = get_response(request)
        is_refused = response.get("Location", "").startswith(reverse("login") + "?")
        if is_refused and request.headers.get("HX-Request"):
            return HttpResponse(status=401)
        return response

    return middleware


def _renew(session: SessionBase) -> None:
    """Saving a session restarts its timeout. Once a minute spares a write on most requests.

    Saved here and now: failing after the view would report work that was done as a failure.
    """
    if time.time() - session.get("renewed", 0) > RENEW_SECONDS:
        session["renewed"] = time.time()
        try:
            session.save()
        except UpdateError:
            logger.warning("A session could not be renewed.", exc_info=True)
        session.modified = False
