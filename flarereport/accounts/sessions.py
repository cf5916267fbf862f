"""The idle timeout, and getting back what was being typed when it struck."""

import time
from collections.abc import Callable

from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from plants.access import UserRequest

Handler = Callable[[HttpRequest], HttpResponse]

RENEW_SECONDS = 60
NEVER_KEPT = ("csrfmiddlewaretoken", "password")


def time_out_gently(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if request.user.is_authenticated:
            # Saving a session restarts its timeout. Once a minute spares a write on most requests.
            if time.time() - request.session.get("renewed", 0) > RENEW_SECONDS:
                request.session["renewed"] = time.time()
        elif response.get("Location", "").startswith(reverse("login") + "?"):
            if request.headers.get("HX-Request"):
                return HttpResponse(status=401)
            if request.path.startswith("/plants/") and request.POST:
                return _keep_for_later(request)
        return response

    return middleware


def _keep_for_later(request: HttpRequest) -> HttpResponse:
    """The post passed the CSRF check, so it came from one of our own pages."""
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name not in NEVER_KEPT
    ]
    request.session["interrupted"] = {
        "path": request.get_full_path(),
        "control_no": request.path.split("/")[2].upper(),
        "fields": fields,
    }
    return redirect_to_login(reverse("resume"))


@login_required
def resume(request: UserRequest) -> HttpResponse:
    """Offer to send the form again. On a shared PC, only to someone of the same plant."""
    kept = request.session.pop("interrupted", None)
    if not kept or not request.user.visible_plants().filter(control_no=kept["control_no"]).exists():
        return redirect("home")
    return render(request, "registration/resume.html", kept)
