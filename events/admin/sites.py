"""Plants and flares. A plant's kind and a flare's settings decide what its readings give."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.forms import ModelForm, ValidationError
from django.http import HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.admin.base import LockingForm, check_reports, days_between
from events.admin.fields import RocDayField
from events.admin.plant_form import PlantForm
from events.imports.records import shown
from plants import clock
from plants.admin.base import (
    PLANT_FILTER,
    PlantRecordAdmin,
    RoleAdmin,
    RowsInline,
    administrator,
    records_that_cite,
    yes_or_no,
)
from plants.models import EarlierSettings, Flare, Plant
from plants.models.flares import SETTINGS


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

    def save_model(self, request: HttpRequest, obj: Plant, form: Any, change: bool) -> None:
        obj.save()
        if change and "kind" in form.changed_data:  # The threshold can set idle levels aside.
            obj.lock()
            check_reports(request, obj)


class FlareForm(LockingForm):
    since = RocDayField(
        label=_("These hold from"),
        required=False,
        initial=clock.today,
        help_text=_(
            "For the settings that you change here. Reports of earlier days keep the old ones. To "
            "mend a mistake, clear the date: the new values then hold from the beginning."
        ),
    )


class EarlierSettingsForm(ModelForm):
    class Meta:
        field_classes = {"last_day": RocDayField}

    def clean_last_day(self) -> Any:
        """Rows are saved one by one, so two of them cannot trade dates in one step."""
        day, row = self.cleaned_data["last_day"], self.instance
        if EarlierSettings.objects.filter(flare=row.flare_id, last_day=day).exclude(pk=row.pk):
            raise ValidationError(gettext("Other settings already end on this day."))
        return day


class EarlierSettingsInline(RowsInline, admin.StackedInline):
    model = EarlierSettings
    form = EarlierSettingsForm
    classes = ["item-cards", "without-help"]
    fields = [
        ("last_day", "assist", "tip_diameter_m", "efficiency_percent"),
        ("idle_nm3_per_hour", "least_steam_percent", "most_steam_percent", "has_monitor"),
        "is_exempt",
    ]

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Flare)
class FlareAdmin(PlantRecordAdmin):
    form = FlareForm
    readonly_fields = ["meter_group"]
    list_display = ["code", "plant", "name", "assist", "efficiency_percent", "in_service"]
    list_filter = [PLANT_FILTER, "retired"]
    ordering = ["plant", "code"]
    search_fields = ["code", "name"]

    def get_fieldsets(self, request: HttpRequest, obj: Flare | None = None) -> Any:
        return [
            (None, {"fields": ["plant", "code", "name", "meter_group", "retired"]}),
            (_("Settings"), {"fields": [*SETTINGS, "since"] if obj else SETTINGS}),
            *([(_("Alarms"), {"fields": ["cold_pilot_celsius"]})] if _is_fed(obj) else []),
        ]

    def get_inlines(self, request: HttpRequest, obj: Flare | None) -> Any:
        return [EarlierSettingsInline] if obj and obj.earlier_settings.exists() else []

    def get_formset_kwargs(self, request: HttpRequest, obj: Any, inline: Any, prefix: str) -> Any:
        """A page that was opened before the flare had earlier settings posts none."""
        kwargs = super().get_formset_kwargs(request, obj, inline, prefix)
        if "data" in kwargs:
            for count in ("TOTAL_FORMS", "INITIAL_FORMS"):
                kwargs["data"].setdefault(f"{prefix}-{count}", "0")
        return kwargs

    @admin.display(description=_("in service"), ordering="-retired")
    def in_service(self, flare: Flare) -> str:
        return yes_or_no(not flare.retired)

    def save_model(self, request: HttpRequest, obj: Flare, form: Any, change: bool) -> None:
        undated = ["code", "name", "retired", "cold_pilot_celsius"]
        obj.save(update_fields=undated if change else None)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """The settings come last, on top of whatever was mended in the earlier ones."""
        super().save_related(request, form, formsets, change)
        if not change:
            return
        flare, typed = form.instance, form.cleaned_data
        changed = {name: typed[name] for name in SETTINGS if name in form.changed_data}
        flare.change_settings(changed, typed["since"], for_good=not typed["since"])
        for name in changed:
            messages.info(request, _what_holds_when(flare, name))
        if {"idle_nm3_per_hour", "is_exempt", "retired"} & set(form.changed_data) or any(
            formset.has_changed() for formset in formsets
        ):
            check_reports(request, flare.plant)

    def has_delete_permission(self, request: HttpRequest, obj: Flare | None = None) -> bool:
        """Only a flare entered by mistake. One that has been used is retired instead."""
        return obj is None or (
            not obj.meter_group_id
            and all(isinstance(row, EarlierSettings) for row in records_that_cite(obj))
        )


def _is_fed(flare: Flare | None) -> bool:
    return bool(flare and flare.plant.feeds.exists())


def _what_holds_when(flare: Flare, name: str) -> str:
    field: Any = Flare._meta.get_field(name)
    blank = gettext("Not set")
    spans = [
        gettext("%(value)s, %(days)s.")
        % {
            "value": blank if value in (None, "") else shown(field, value),
            "days": days_between(first, last),
        }
        for first, last, value in flare.history_of(name)
    ]
    words = {"setting": capfirst(field.verbose_name), "spans": " ".join(spans)}
    return gettext("%(setting)s: %(spans)s") % words
