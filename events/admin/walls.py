from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from events.models import Wall
from plants.admin.base import PlantRecordAdmin


@admin.register(Wall)
class WallAdmin(PlantRecordAdmin):
    """A wall is set up in its own browser. Deleting it here signs that browser out."""

    list_display = ["name", "plant", "made_by", "seen_at"]
    fields = ["name", "plant", "made_by", "seen_at"]
    search_fields = ["name"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
