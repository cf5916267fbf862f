from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.models import Token
from plants.admin.base import PlantRecordAdmin, yes_or_no


@admin.register(Token)
class TokenAdmin(PlantRecordAdmin):
    """Once made, a token can only be revoked, so that its name in the log keeps its meaning."""

    list_display = ["name", "plant", "writes", "is_revoked", "last_used_at"]
    search_fields = ["name"]

    @admin.display(description=_("may send readings"))
    def writes(self, token: Token) -> str:
        return yes_or_no(token.can_write)

    @admin.display(description=_("revoked"))
    def is_revoked(self, token: Token) -> str:
        return yes_or_no(token.revoked)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [
            "plant",
            "name",
            "can_write",
            *(["created_at", "last_used_at", "revoked"] * bool(obj)),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [name for name in self.get_fields(request, obj) if obj and name != "revoked"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.revoked)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if not change:
            obj.secret = obj.issue()
        elif obj.revoked:
            obj.save(update_fields=["revoked"])

    def response_add(self, request: HttpRequest, obj: Any, *args: Any, **kw: Any) -> HttpResponse:
        """Not a redirect with a message, which would put the secret in a cookie."""
        return self.page(
            request, obj, gettext("API token"), "admin/new_token.html", secret=obj.secret
        )
