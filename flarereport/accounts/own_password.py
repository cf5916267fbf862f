"""Leads to the page that changes a password which someone else may know."""

from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin

from events.views.failures import typed
from plants.models import PasswordOrigin, User

STILL_OPEN = {"password", "login", "logout", "set_language", "invitation", "choose-password"}


class Insist(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *args: Any) -> HttpResponse | None:
        user, match = request.user, request.resolver_match
        if not isinstance(user, User) or user.has_own_password:
            return None
        if match and match.view_name in STILL_OPEN:
            return None
        if user.password_origin == PasswordOrigin.GIVEN:
            then = request.get_full_path() if request.method == "GET" else reverse("home")
        elif request.path.startswith("/plants/") and "password" in request.POST:  # A signature
            request.session["unsigned"] = {
                "path": request.get_full_path(),
                "fields": typed(request),
            }
            then = reverse("sign-again")
        else:
            return None
        return redirect_to_login(then, reverse("password"))
