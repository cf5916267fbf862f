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

PLANT = {
    "Plant": _("The names and phones that reports print, and the rules for signing."),
    "Flare": _("Each flare's id, tip, control efficiency and idle level."),
    "Plan": _("The approved items that fields 17 and 26 cite. Copy it when a new one is approved."),
    "MeterGroup": _("Flares that the authority lets share one report."),
}
PEOPLE = {
    "User": _("Add someone, make a password link, or deactivate someone who leaves."),
    "Membership": _("Who prepares, signs or only reads at each plant."),
}
FIGURES = {
    "PlantSpecies": _("Species in your gas that are not built in."),
    "SpeciesAlias": _("How your lab writes the names of species."),
    "FactorSet": _("The factors of fields 23 and 24."),
}
READINGS = {
    "Meter": _("Which flare each meter serves, and when."),
    "Source": _("The answers that are kept for each layout of file."),
    "AlertAddress": _("Where alarms are sent: LINE, Teams or a webhook."),
    "Wall": _("Screens that show the live wall with nobody signed in."),
    "Token": _("Keys for programs that send readings or fetch reports."),
}
GROUPS = [
    (_("The plant and its usage plan"), PLANT),
    (_("People and their roles"), PEOPLE),
    (_("Species and emission factors"), FIGURES),
    (_("Meter readings and live data"), READINGS),
]
# The first would redirect to any plant's record. One's own password is changed in the application.
UNUSED_ROUTES = {"view_on_site", "password_change", "password_change_done"}


class AdminSite(admin.AdminSite):
    """Open to the installation's administrator and to plants' administrators, and nobody else."""

    site_header = site_title = index_title = _("Administration")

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

    def app_index(self, request: HttpRequest, app_label: str, extra_context: Any = None) -> Any:
        return self.index(request)

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        """Grouped by what an administrator came to do, rather than by Django's apps."""
        apps = super().get_app_list(request)
        shown = {model["object_name"]: model for app in apps for model in app["models"]}
        return [
            {
                "name": name,
                "models": [shown[key] | {"purpose": group[key]} for key in group if key in shown],
                "is_daily": group in (PLANT, PEOPLE),
                # Meter shows only once there are readings: a plant that types sees this folded.
                "is_open": group is not READINGS or "Meter" in shown,
            }
            for name, group in GROUPS
        ]
