"""The idle timeout, and getting back what was being typed when it struck."""

import logging
import re
import time

from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.contrib.sessions.backends.base import SessionBase, UpdateError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from events.views.failures import typed
from flarereport.web.middleware import Handler
from plants.access import UserRequest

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
        if response.get("Location", "").startswith(reverse("login") + "?"):
            if request.headers.get("HX-Request"):
                return HttpResponse(status=401)
            if request.path.startswith("/plants/") and request.POST:
                return _keep_for_later(request)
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


def _keep_for_later(request: HttpRequest) -> HttpResponse:
    """The post passed the CSRF check, so it came from one of our own pages."""
    request.session["interrupted"] = {
        "path": request.get_full_path(),
        "control_no": request.path.split("/")[2].upper(),
        "fields": typed(request),
    }
    return redirect_to_login(reverse("resume"))


@login_required
def resume(request: UserRequest) -> HttpResponse:
    """Offer to send the form again. On a shared PC, only to someone of the same plant."""
    kept = request.session.pop("interrupted", None)
    if not kept or not request.user.visible_plants().filter(control_no=kept["control_no"]).exists():
        return redirect("home")
    return render(request, "registration/resume.html", kept)
