from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from events.models import Source
from plants.admin.base import PlantRecordAdmin


@admin.register(Source)
class SourceAdmin(PlantRecordAdmin):
    """An import makes a source. Preparers keep them too, so each opens on its plant's own page."""

    list_display = ["name", "plant"]
    search_fields = ["name"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        source = self.get_object(request, object_id)
        return redirect("source", source.plant.control_no, source.pk)
