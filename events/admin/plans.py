from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.admin.fields import RocDayField
from plants.admin.base import PlantRecordAdmin, RowsInline
from plants.admin.fields import PlantChoiceForm
from plants.forms.kept import KeepsTyping
from plants.forms.stale import StaleCheck
from plants.models import Plan, ReductionItem, UsageItem


class PlanForm(PlantChoiceForm):
    class Meta:
        model = Plan
        fields = ["plant", "effective_from", "reference", "approved_on"]
        field_classes = {"effective_from": RocDayField, "approved_on": RocDayField}


class VersionForm(KeepsTyping, StaleCheck, forms.ModelForm):
    """The date and number of a version whose plant is already set on the instance."""

    class Meta(PlanForm.Meta):
        fields = ["effective_from", "reference", "approved_on"]

    def clean_effective_from(self) -> Any:
        day = self.cleaned_data["effective_from"]
        if self.instance.plant.plans.exclude(pk=self.instance.pk).filter(effective_from=day):
            raise forms.ValidationError(gettext("Another version already starts on this date."))
        return day


class ItemForm(forms.ModelForm):
    class Meta:
        field_classes = {"due_on": RocDayField, "completed_on": RocDayField}

    def clean_number(self) -> str:
        """Rows are saved one by one, so two of them cannot trade numbers in one step."""
        number: str = self.cleaned_data["number"]
        item = self.instance
        if type(item).objects.filter(plan=item.plan_id, number=number).exclude(pk=item.pk):
            raise forms.ValidationError(
                gettext("Another item has this number. Renumber that one and save first.")
            )
        return number


class UsageItemInline(RowsInline, admin.StackedInline):
    model = UsageItem
    form = ItemForm
    classes = ["item-cards"]
    fields = [
        ("number", "use", "description"),
        ("flow_nm3_per_hour", "mode", "batch_hours", "heating_value", "composition"),
    ]


class ReductionItemInline(RowsInline, admin.TabularInline):
    model = ReductionItem
    form = ItemForm
    classes = ["item-rows"]
    fields = ["number", "text", "due_on", "completed_on"]


def _items(plan: Plan) -> list[UsageItem | ReductionItem]:
    return [*UsageItem.objects.filter(plan=plan), *ReductionItem.objects.filter(plan=plan)]


@admin.register(Plan)
class PlanAdmin(PlantRecordAdmin):
    form = PlanForm
    inlines = [UsageItemInline, ReductionItemInline]
    list_display = ["effective_from", "plant", "reference", "in_force", "item_counts", "copy_link"]
    ordering = ["plant", "-effective_from"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Plan]:
        plans = super().get_queryset(request)
        return plans.annotate(
            uses=Count("usageitems", distinct=True), measures=Count("reductionitems", distinct=True)
        )

    @admin.display(description=_("in force today"))
    def in_force(self, plan: Plan) -> str:
        return gettext("Yes") if plan == Plan.in_force(plan.plant, timezone.localdate()) else ""

    @admin.display(description=_("usage items / reduction items"))
    def item_counts(self, plan: Any) -> str:
        return f"{plan.uses} / {plan.measures}"

    @admin.display(description=_("next version"))
    def copy_link(self, plan: Plan) -> str:
        url = reverse("admin:plants_plan_copy", args=[plan.pk])
        return format_html('<a href="{}">{}</a>', url, gettext("Copy as new version"))

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.copy_view)
        return [path("<object_id>/copy/", view, name="plants_plan_copy"), *super().get_urls()]

    def copy_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        source = self.get_object(request, object_id)
        data = request.POST if request.method == "POST" else None
        form = VersionForm(data, instance=Plan(plant=source.plant))
        if form.is_bound and (copy := _copy(source, form)):
            messages.success(request, gettext("This is the new version. Change what differs."))
            return redirect("admin:plants_plan_change", copy.pk)
        note = gettext("Every item is copied. Events before the new date keep the earlier version.")
        return self.form_page(request, source, gettext("Copy as new version"), form, note)

    def delete_model(self, request: HttpRequest, obj: Plan) -> None:
        for item in _items(obj):  # A cascade would not log them.
            item.delete()
        obj.delete()


@transaction.atomic
def _copy(source: Plan, form: VersionForm) -> Plan | None:
    source.plant.lock()
    if not form.is_valid():
        return None
    copy: Plan = form.save()
    for item in _items(source):
        item.pk, item.plan, item._state.adding = None, copy, True
        item.save()
    return copy
