"""Keeping what is typed through a closed tab or the idle timeout, for its typist alone."""

import re
from secrets import token_hex

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from events.views.failures import FORMS_WORTH_KEEPING, typed
from flarereport.web.middleware import Handler
from plants.access import UserRequest
from plants.models import Typing

COOKIE = "typist"  # Who was last signed in here. It outlasts the session, and opens nothing.
TAB = "typing-tab"  # "<whom the page was shown to>-<random>", which typing.js adds to a form


def keep_typing(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_form = request.method == "POST" and request.path.startswith(FORMS_WORTH_KEEPING)
        is_form = is_form and not request.headers.get("HX-Request")
        if not (user_id := request.user.pk):
            is_interrupted = response.get("Location", "").startswith(reverse("login") + "?")
            return (_keep_for_later(request) if is_form and is_interrupted else None) or response
        if is_form and (tab := _tab(request, user_id)) and _was_saved(response, tab):
            Typing.objects.settle(user_id, tab)
        if _last_signed_in(request) != user_id:
            secure = settings.SESSION_COOKIE_SECURE
            response.set_signed_cookie(
                COOKIE, str(user_id), httponly=True, samesite="Lax", secure=secure
            )
        return response

    return middleware


def _last_signed_in(request: HttpRequest) -> int:
    return int(request.get_signed_cookie(COOKIE, "") or 0)


def _tab(request: HttpRequest, user_id: int) -> str:
    """Nothing, if the page was shown to someone else."""
    tab = request.POST.get(TAB, "")
    return tab if re.fullmatch(rf"{user_id}-[0-9a-z]{{1,32}}", tab) else ""


def _was_saved(response: HttpResponse, tab: str) -> bool:
    """Unless it failed, leads to the account's pages, or is the same form again."""
    if response.status_code >= 400 or response.get("Location", "").startswith("/accounts/"):
        return False
    return response.streaming or tab.encode() not in response.content


def _keep_for_later(request: HttpRequest) -> HttpResponse | None:
    """The post passed the CSRF check, so it came from one of our own pages."""
    user_id = _last_signed_in(request)
    tab = _tab(request, user_id) if TAB in request.POST else f"{user_id}-{token_hex(8)}"
    if not (user_id and tab and request.POST):
        return None
    Typing.objects.keep(user_id, tab, request.get_full_path(), _fields(request))
    return redirect_to_login(f"{reverse('resume')}?tab={tab}")


def _fields(request: HttpRequest) -> list[tuple[str, str]]:
    return [(name, value) for name, value in typed(request) if name != TAB]


@require_POST
def keep(request: HttpRequest) -> HttpResponse:
    """Takes a form as it stands, also after the timeout. With no fields, forgets it."""
    user_id, address = request.user.pk or _last_signed_in(request), request.GET.get("for", "")
    if not (user_id and (tab := _tab(request, user_id))):
        return HttpResponse(status=403)
    if not (fields := _fields(request)):
        Typing.objects.waiting(user_id).filter(tab=tab).delete()
    elif address.startswith(FORMS_WORTH_KEEPING):
        Typing.objects.keep(user_id, tab, address, fields)
    else:
        return HttpResponseBadRequest()
    return HttpResponse(status=204)


@login_required
def resume(request: UserRequest) -> HttpResponse:
    """Offer to send again the form that met the timeout."""
    kept = Typing.objects.waiting(request.user.pk).filter(tab=request.GET.get("tab")).first()
    if not kept:
        return redirect("home")
    context = {"path": kept.address, "fields": [*kept.fields, (TAB, kept.tab)]}
    return render(request, "registration/resume.html", context)
