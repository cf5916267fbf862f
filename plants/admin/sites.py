from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.utils import NestedObjects
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from plants.admin.base import PLANT_FILTER, PlantRecordAdmin, RoleAdmin, administrator, yes_or_no
from plants.admin.fields import DayField, PlantChoiceForm
from plants.models import Flare, MeterGroup, Plant


class PlantForm(forms.ModelForm):
    class Meta:
        model = Plant
        fields = [
            "company",
            "name",
            "kind",
            "site_name",
            "control_no",
            "responsible_name",
            "responsible_phone",
            "allows_two_lines",
            "amended_rules_from",
            "reading_stamp",
            "requires_totp",
        ]
        field_classes = {"amended_rules_from": DayField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # An imported plant may lack them, but every report prints them.
        self.fields["responsible_name"].required = True
        self.fields["responsible_phone"].required = True
        self.fields["amended_rules_from"].required = False

    def clean_amended_rules_from(self) -> date:
        """Left blank, it stays as it is."""
        day: date = self.cleaned_data["amended_rules_from"] or self.instance.amended_rules_from
        return day


@admin.register(Plant)
class PlantAdmin(RoleAdmin):
    form = PlantForm
    list_display = ["name", "control_no", "company", "kind", "responsible_name"]
    search_fields = ["name", "control_no", "company"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Plant]:
        return administrator(request).administered_plants()

    def has_add_permission(self, request: HttpRequest) -> bool:
        return administrator(request).is_superuser

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


def _records_that_cite(record: Model) -> list[Model]:
    collector = NestedObjects(using="default")
    collector.collect([record])
    cascaded = [row for rows in collector.model_objs.values() for row in rows if row != record]
    return [*collector.protected, *cascaded]


@admin.register(Flare)
class FlareAdmin(PlantRecordAdmin):
    fields = [
        "plant",
        "code",
        "name",
        "assist",
        "tip_diameter_m",
        "efficiency_percent",
        "has_monitor",
        "least_steam_percent",
        "most_steam_percent",
        "meter_group",
        "retired",
    ]
    readonly_fields = ["meter_group"]
    list_display = ["code", "plant", "name", "assist", "efficiency_percent", "in_service"]
    list_filter = [PLANT_FILTER, "retired"]
    ordering = ["plant", "code"]
    search_fields = ["code", "name"]

    @admin.display(description=_("in service"), ordering="-retired")
    def in_service(self, flare: Flare) -> str:
        return yes_or_no(not flare.retired)

    def has_delete_permission(self, request: HttpRequest, obj: Flare | None = None) -> bool:
        """Only a flare entered by mistake. One that has been used is retired instead."""
        return obj is None or not (obj.meter_group_id or _records_that_cite(obj))


class MeterGroupForm(PlantChoiceForm):
    flares = forms.ModelMultipleChoiceField(
        Flare.objects.none(),
        label=_("Flares on this meter"),
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Two or more staged or cascade flares of this plant."),
    )

    class Meta:
        model = MeterGroup
        fields = ["plant", "flares", "consent", "consented_on", "tip_area_m2"]
        field_classes = {"consented_on": DayField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["flares"]
        flares = Flare.objects.filter(plant__in=self.plants).select_related("plant")
        field.queryset = flares.order_by("plant", "code")
        if len(self.plants) > 1:
            field.label_from_instance = lambda flare: f"{flare.plant.name} · {flare.code}"
        if self.instance.pk:
            self.initial["flares"] = list(self.instance.flares.all())

    def clean_flares(self) -> QuerySet[Flare]:
        flares: QuerySet[Flare] = self.cleaned_data["flares"]
        plant = self.cleaned_data.get("plant")
        if len(flares) < 2:
            raise forms.ValidationError(gettext("Choose at least two flares."))
        for flare in flares:
            if plant and flare.plant != plant:
                message = gettext("%(flare)s belongs to another plant.")
                raise forms.ValidationError(message % {"flare": flare})
            if flare.meter_group_id not in (None, self.instance.pk):
                message = gettext("%(flare)s is already on the shared meter %(meter)s.")
                raise forms.ValidationError(message % {"flare": flare, "meter": flare.meter_group})
        return flares


def _set_flares(group: MeterGroup, chosen: set[Flare]) -> None:
    for flare in chosen ^ set(group.flares.all()):
        flare.meter_group = group if flare in chosen else None
        flare.save(update_fields=["meter_group"])


@admin.register(MeterGroup)
class MeterGroupAdmin(PlantRecordAdmin):
    form = MeterGroupForm
    list_display = ["consent", "plant", "flare_ids", "consented_on"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[MeterGroup]:
        return super().get_queryset(request).prefetch_related("flares")

    @admin.display(description=_("Flares on this meter"))
    def flare_ids(self, group: MeterGroup) -> str:
        return ", ".join(flare.code for flare in group.flares.all())

    def save_model(self, request: HttpRequest, obj: MeterGroup, form: Any, change: bool) -> None:
        obj.save()
        _set_flares(obj, set(form.cleaned_data["flares"]))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """The group's own flares do not protect it: delete_model lets them go."""
        deleted, counts, permissions, protected = super().get_deleted_objects(objs, request)
        if all(isinstance(row, Flare) for group in objs for row in _records_that_cite(group)):
            return deleted, counts, set(), []
        return deleted, counts, permissions, protected

    def delete_model(self, request: HttpRequest, obj: MeterGroup) -> None:
        _set_flares(obj, set())
        obj.delete()
