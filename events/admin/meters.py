"""Meters: the flares that each serves between dates, and the channels that it holds."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Max, Min, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.admin.base import LockingForm, check_reports, days_between
from events.admin.fields import RocDayField
from events.models import ChannelDay, Meter, Service, catalogue
from events.models.meters import quantity_label
from events.monitoring.changes import sum_again
from events.rules.printing import form_date
from plants.admin.base import PlantRecordAdmin, RowsInline, administrator
from plants.admin.fields import RowsFormSet
from plants.models import Flare


class MeterForm(LockingForm):
    def clean_pipe(self) -> str:
        """Files find a meter by its flare and pipe, so one imported again would count twice."""
        pipe: str = self.cleaned_data["pipe"]
        if self.instance.pk and pipe != self.instance.pipe and self.instance.channels.exists():
            raise forms.ValidationError(gettext("A meter that holds readings keeps its pipe."))
        return pipe


class ServiceForm(forms.ModelForm):
    class Meta:
        field_classes = {"first_day": RocDayField, "last_day": RocDayField}

    def clean_last_day(self) -> date | None:
        last: date | None = self.cleaned_data["last_day"]
        if last and last < (self.cleaned_data.get("first_day") or date.min):
            raise forms.ValidationError(gettext("This is before the first day."))
        return last


class ServiceFormSet(RowsFormSet):
    def clean(self) -> None:
        super().clean()
        meter = self.instance
        if any(self.errors) or not meter.plant_id:
            return
        kept = [f.instance for f in self.forms if f.cleaned_data and not f.cleaned_data["DELETE"]]
        # All but this page's rows, so one that was added since the page was opened counts too.
        shown = [form.instance.pk for form in self.initial_forms]
        stored = Service.objects.filter(meter__plant=meter.plant).exclude(pk__in=shown)
        others = [each for each in stored if meter.pipe == each.meter.pipe or each.meter == meter]
        for index, service in enumerate(kept):
            if service.flare.plant_id != meter.plant_id:
                message = gettext("%(flare)s belongs to another plant.")
                raise forms.ValidationError(message % {"flare": service.flare})
            _refuse_overlap(service, [*kept[:index], *others])
        if meter.pk:
            _refuse_orphans(meter, [*kept, *(each for each in others if each.meter == meter)])


def _refuse_overlap(service: Service, others: list[Service]) -> None:
    for other in others:
        later_start = max(service.first_day or date.min, other.first_day or date.min)
        if (
            other.flare == service.flare
            and service.covers(later_start)
            and other.covers(later_start)
        ):
            message = gettext(
                "The meter %(meter)s already serves %(flare)s %(days)s. A flare has one meter at a "
                "time on each pipe."
            )
            days = days_between(other.first_day, other.last_day)
            raise forms.ValidationError(
                message % {"meter": other.meter, "flare": other.flare, "days": days}
            )


def _refuse_orphans(meter: Meter, services: list[Service]) -> None:
    days = ChannelDay.objects.filter(channel__meter=meter).values_list("day", flat=True).distinct()
    if orphans := [day for day in days if not any(each.covers(day) for each in services)]:
        message = gettext("This would leave the readings %(days)s with no flare.")
        raise forms.ValidationError(message % {"days": days_between(min(orphans), max(orphans))})


class ServiceInline(RowsInline, admin.TabularInline):
    model = Service
    form = ServiceForm
    formset = ServiceFormSet
    classes = ["item-rows"]
    fields = ["flare", "first_day", "last_day"]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name != "flare":
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        plants = administrator(request).administered_plants()
        flares = Flare.objects.filter(plant__in=plants).select_related("plant")
        field = db_field.formfield(queryset=flares.order_by("plant", "code"))
        if len(plants) > 1:
            field.label_from_instance = lambda flare: f"{flare.plant.name} · {flare.code}"
        return field


@admin.register(Meter)
class MeterAdmin(PlantRecordAdmin):
    form = MeterForm
    list_display = ["title", "plant", "serves"]
    readonly_fields = ["channels_held"]

    def has_module_permission(self, request: HttpRequest) -> bool:
        """In the menu only once there is one, which the first readings bring."""
        return self.get_queryset(request).exists()

    def has_delete_permission(self, request: HttpRequest, obj: Meter | None = None) -> bool:
        return obj is None or not obj.channels.exists()

    def get_queryset(self, request: HttpRequest) -> QuerySet[Meter]:
        return super().get_queryset(request).prefetch_related("services__flare")

    def get_fields(self, request: HttpRequest, obj: Meter | None = None) -> Any:
        pipe = [] if obj and obj.whole_plant else ["pipe"]
        return ["plant", "name", *pipe, "molar_mass", *(["channels_held"] if obj else [])]

    def get_inlines(self, request: HttpRequest, obj: Meter | None) -> Any:
        return [] if obj and obj.whole_plant else [ServiceInline]

    @admin.display(description=_("meter"))
    def title(self, meter: Meter) -> str:
        return str(meter)

    @admin.display(description=_("flares served"))
    def serves(self, meter: Meter) -> str:
        rows = [(s.flare, days_between(s.first_day, s.last_day)) for s in meter.services.all()]
        return format_html_join("", "<div>{} · {}</div>", rows)

    @admin.display(description=_("channels"))
    def channels_held(self, meter: Meter) -> str:
        known = catalogue(meter.plant)
        channels = meter.channels.annotate(first=Min("days__day"), last=Max("days__day"))
        rows = [
            (quantity_label(c.quantity, known), c.sensor, form_date(c.first), form_date(c.last))
            for c in channels.exclude(first=None).order_by("pk")
        ]
        return format_html_join("", "<div>{} {} · {}–{}</div>", rows) or self.empty_value_display

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if "molar_mass" in form.changed_data:
            sum_again(form.instance)
        check_reports(request, form.instance.plant)

    def delete_model(self, request: HttpRequest, obj: Meter) -> None:
        obj.plant.lock()
        for service in obj.services.all():  # A cascade would not log them.
            service.delete()
        obj.delete()
