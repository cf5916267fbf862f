"""The authority's consent to one report. Saving one puts its flares on one meter."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.admin.base import LockingForm, check_reports, days_between
from events.admin.fields import RocDayField
from events.models import Service
from events.monitoring import meters
from plants.admin.base import PlantRecordAdmin, records_that_cite
from plants.models import Flare, MeterGroup


class MeterGroupForm(LockingForm):
    flares = forms.ModelMultipleChoiceField(
        Flare.objects.none(),
        label=_("Flares on this meter"),
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Two or more staged or cascade flares of this plant."),
    )

    class Meta:
        model = MeterGroup
        fields = ["plant", "flares", "consent", "consented_on", "tip_area_m2"]
        field_classes = {"consented_on": RocDayField}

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
        _regroup(request, obj, list(form.cleaned_data["flares"]))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """The group's own flares do not protect it: delete_model lets them go."""
        deleted, counts, permissions, protected = super().get_deleted_objects(objs, request)
        if all(isinstance(row, Flare) for group in objs for row in records_that_cite(group)):
            return deleted, counts, set(), []
        return deleted, counts, permissions, protected

    def delete_model(self, request: HttpRequest, obj: MeterGroup) -> None:
        obj.plant.lock()
        _regroup(request, obj, [])
        obj.delete()


def _regroup(request: HttpRequest, group: MeterGroup, chosen: list[Flare]) -> None:
    moved = meters.regroup(group, chosen)
    services = Service.objects.filter(flare__in=moved).order_by("flare", "pk")
    for service in services.select_related("meter", "flare"):
        text = gettext("The meter %(meter)s serves %(flare)s %(days)s. Mend that under Meters.")
        days = days_between(service.first_day, service.last_day)
        messages.info(
            request, text % {"meter": service.meter, "flare": service.flare, "days": days}
        )
    check_reports(request, group.plant)
