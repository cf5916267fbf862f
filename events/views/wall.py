"""The control room's wall, for a member or for a browser that a member has left showing it."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from events.forms.walls import WallForm
from events.live.wall import Picture
from events.models import Wall
from plants.access import PlantRequest, plant_view
from plants.models import Plant

COOKIE = "wall"
KEPT = timedelta(days=400)  # The most that browsers allow. Each picture starts it again.


@never_cache
def show(request: HttpRequest, control_no: str) -> HttpResponseBase:
    secret = request.COOKIES.get(COOKIE, "")
    wall = Wall.holding(secret)
    if not wall or wall.plant.control_no != control_no:
        return _to_a_member(request, control_no)
    wall.note_seen()
    return _with_secret(_page(request, wall.plant, wall=wall), wall.plant, secret)


@plant_view()
def _to_a_member(request: PlantRequest) -> HttpResponse:
    return _page(request, request.plant)


@plant_view()
def set_up(request: PlantRequest) -> HttpResponse:
    form = WallForm(request.POST or None)
    if not form.is_valid():
        return render(request, "events/wall/set_up.html", {"form": form})
    plant = request.plant
    secret = Wall.set_up(plant, request.user, form.cleaned_data["name"])
    logout(request)
    return _with_secret(redirect("wall", plant.control_no), plant, secret)


def _page(request: HttpRequest, plant: Plant, **context: Any) -> HttpResponse:
    picture = Picture(plant)
    context |= {"plant": plant, "picture": picture, "now": picture.now}
    return render(request, "events/wall/wall.html", context)


def _with_secret(response: HttpResponse, plant: Plant, secret: str) -> HttpResponse:
    response.set_cookie(
        COOKIE,
        secret,
        max_age=KEPT,
        path=reverse("wall", args=[plant.control_no]),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response
