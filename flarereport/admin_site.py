from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import admin
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, URLResolver, reverse
from django.utils.translation import gettext_lazy as _

from plants.models import User

MENU_ORDER = [
    "Plant",
    "Flare",
    "MeterGroup",
    "Plan",
    "User",
    "Membership",
    "PlantSpecies",
    "SpeciesAlias",
    "Meter",
    "Wall",
    "Source",
    "AlertAddress",
    "Token",
]
# The first would redirect to any plant's record. One's own password is changed in the application.
UNUSED_ROUTES = {"view_on_site", "password_change", "password_change_done"}


class AdminSite(admin.AdminSite):
    """Open to the installation's administrator and to plants' administrators, and nobody else."""

    site_header = site_title = _("Flare report administration")
    index_title = _("Plants, people and reference figures")

    def has_permission(self, request: HttpRequest) -> bool:
        user = request.user
        return isinstance(user, User) and (user.is_superuser or user.administered_plants().exists())

    def admin_view(self, view: Callable[..., Any], cacheable: bool = False) -> Any:
        guarded = super().admin_view(view, cacheable)

        @login_required
        @wraps(guarded)
        def refuse_other_roles(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            if not self.has_permission(request):
                raise PermissionDenied
            return guarded(request, *args, **kwargs)

        return refuse_other_roles

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect_to_login(request.GET.get("next") or reverse("admin:index"))

    def get_urls(self) -> list[URLResolver | URLPattern]:
        return [url for url in super().get_urls() if getattr(url, "name", "") not in UNUSED_ROUTES]

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        """In the order in which a plant is set up, whatever the language."""
        apps = super().get_app_list(request, app_label)
        for app in apps:
            app["models"].sort(key=_place_in_menu)
        return sorted(apps, key=lambda app: _place_in_menu(app["models"][0]))


def _place_in_menu(model: dict[str, Any]) -> int:
    name = model["object_name"]
    return MENU_ORDER.index(name) if name in MENU_ORDER else len(MENU_ORDER)
