from typing import Any

from django.contrib import admin
from django.db import models
from django.db.models import Q
from django.db.models.functions import Cast
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from events.admin.base import LockingForm
from events.admin.fields import RocDayField
from events.models import Channel, Tag, Version
from events.models.reference import FactorSet, PlantSpecies, SpeciesAlias, catalogue
from events.monitoring.changes import sum_again
from events.rules.emissions import FORM_FACTORS
from events.rules.species import BUILT_IN
from plants.admin.base import PlantRecordAdmin, RoleAdmin, administrator, yes_or_no


def _uses(species: PlantSpecies) -> list[models.Model]:
    plant, key = species.plant, species.key
    cites = Q(rows__contains=f'"{key}"') | Q(extract_json__contains=f'"{key}"')
    versions = Version.objects.annotate(rows=Cast("composition", models.TextField()))
    return [
        *versions.filter(cites, report__plant=plant).select_related("report__plant"),
        *Channel.objects.filter(meter__plant=plant, quantity=key),
        *Tag.objects.filter(source__plant=plant, quantity=key),
        *plant.species_aliases.filter(species=key),
    ]


@admin.register(PlantSpecies)
class PlantSpeciesAdmin(PlantRecordAdmin):
    form = LockingForm
    list_display = ["label", "plant", "molar_mass", "net_heat_kj_mol", "voc", "source"]

    @admin.display(description=_("counts as a VOC"), ordering="is_voc")
    def voc(self, species: PlantSpecies) -> str:
        return yes_or_no(species.is_voc)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return administrator(request).is_superuser

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Records cite a species by its key, which the database cannot protect."""
        deleted, counts, permissions, _protected = super().get_deleted_objects(objs, request)
        (species,) = objs
        species.plant.lock()
        uses = [f"{capfirst(row._meta.verbose_name)}: {row}" for row in _uses(species)]
        return deleted, counts, permissions, uses

    def save_model(self, request: HttpRequest, obj: PlantSpecies, form: Any, change: bool) -> None:
        obj.save()
        if {"molar_mass", "net_heat_kj_mol", "is_voc"} & set(form.changed_data):
            for meter in obj.plant.meters.filter(channels__quantity=obj.key).distinct():
                sum_again(meter)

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

    formfield_overrides = {models.DateField: {"form_class": RocDayField}}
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
