from typing import Any

from django.contrib import admin
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from events.models.reference import FactorSet, PlantSpecies, SpeciesAlias, catalogue
from events.rules.emissions import FORM_FACTORS
from events.rules.species import BUILT_IN
from plants.admin.base import PlantRecordAdmin, RoleAdmin, administrator, yes_or_no
from plants.admin.fields import DayField


@admin.register(PlantSpecies)
class PlantSpeciesAdmin(PlantRecordAdmin):
    list_display = ["label", "plant", "molar_mass", "net_heat_kj_mol", "voc", "source"]

    @admin.display(description=_("counts as a VOC"), ordering="is_voc")
    def voc(self, species: PlantSpecies) -> str:
        return yes_or_no(species.is_voc)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Drafts cite a species by its key, which the database cannot protect."""
        return administrator(request).is_superuser

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"built_in": BUILT_IN.values()})


@admin.register(SpeciesAlias)
class SpeciesAliasAdmin(PlantRecordAdmin):
    """Preparers make these as they read lab results. Once one is removed, they are asked again."""

    fields = readonly_fields = list_display = ("spelling", "read_as", "plant")
    ordering = ["spelling"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    @admin.display(description=_("species"))
    def read_as(self, alias: SpeciesAlias) -> str | None:
        species = catalogue(alias.plant).get(alias.species)
        return species.label if species else None


@admin.register(FactorSet)
class FactorSetAdmin(RoleAdmin):
    """The factors apply to every plant, so a plant's administrator only reads them."""

    formfield_overrides = {models.DateField: {"form_class": DayField}}
    list_display = [
        "effective_from",
        "sox_unmeasured",
        "sox_per_sulfur_percent",
        "nox_base",
        "nox_per_ammonia_percent",
        "source",
    ]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return administrator(request).is_superuser

    has_add_permission = has_delete_permission = has_change_permission

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"form_factors": FORM_FACTORS})
