"""Saved sources. An import makes them; here they are seen, changed and removed."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.admin.base import LockingForm
from events.imports.readings.units import fits
from events.models import Quantity, Source, Tag, catalogue
from events.models.sources import AMOUNTS, COUNTER, quantity_choices
from plants.admin.base import PlantRecordAdmin, RowsInline
from plants.admin.fields import RowsFormSet
from plants.models import Plant

ANSWERS = {
    "stamp": _("What does a reading's time mark?"),
    "unit": _("Unit"),
    "interval": _("Minutes that each reading covers"),
    "uneven": _("Each reading holds until the next, for at most 60 minutes"),
    "zone": _("Time zone, such as UTC or +08"),
    "date_order": _("Order of the dates"),
    "clock": _("Times after midnight"),
    "molar_mass": _("Molar mass of the gas (kg/kmol)"),
    "reference_temperature": _("Reference temperature (°C, or such as 60F)"),
    "reference_pressure": _("Reference pressure (kPa absolute, or 1 atm)"),
    "item": _("Which item is the flow?"),
    "valid": _("Valid statuses"),
    "invalid": _("Invalid statuses"),
    "locations": _("Locations"),
}


class SourceForm(LockingForm):
    forget = forms.MultipleChoiceField(
        label=_("Answers"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Tick an answer to forget it. The next import asks again."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["forget"]
        field.choices = [(name, _shown(name, each)) for name, each in self.instance.answers.items()]

    def save(self, commit: bool = True) -> Source:
        for name in self.cleaned_data["forget"]:
            del self.instance.answers[name]
        return super().save(commit)


def _shown(name: str, answer: str | list[str]) -> str:
    question, _dash, flare = name.partition("-")
    words = {
        "start": Plant.Stamp.START.label,
        "end": Plant.Stamp.END.label,
        "on": _("Yes"),
        "True": _("Yes"),
    }
    text = ", ".join(answer) if isinstance(answer, list) else words.get(answer, answer)
    return f"{ANSWERS.get(question, question)} {flare} → {text}"


class TagForm(forms.ModelForm):
    def clean_unit(self) -> str:
        unit: str = self.cleaned_data["unit"]
        quantity = self.cleaned_data.get("quantity")
        if quantity in (COUNTER, AMOUNTS):
            quantity = Quantity.FLOW
        if unit and quantity and not fits(unit, quantity):
            message = gettext("“%(tag)s” can't be taken in “%(unit)s”.")
            raise forms.ValidationError(
                message % {"tag": self.cleaned_data.get("text", ""), "unit": unit}
            )
        return unit


class TagFormSet(RowsFormSet):
    def add_fields(self, form: Any, index: int | None) -> None:
        plant = self.instance.plant
        form.fields["flare"] = forms.ModelChoiceField(
            plant.flares.all(), label=_("Flare"), required=False, empty_label=_("As in each row")
        )
        choices = [("", gettext("Leave it out")), *quantity_choices(catalogue(plant))]
        form.fields["quantity"] = forms.ChoiceField(
            label=_("What it measures"), choices=choices, required=False
        )
        super().add_fields(form, index)


class TagInline(RowsInline, admin.TabularInline):
    model = Tag
    form = TagForm
    formset = TagFormSet
    fields = ["text", "flare", "quantity", "unit"]


@admin.register(Source)
class SourceAdmin(PlantRecordAdmin):
    form = SourceForm
    fields = ["plant", "name", "headings", "forget"]
    readonly_fields = ["headings"]
    list_display = ["name", "plant"]
    inlines = [TagInline]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    @admin.display(description=_("Known by"))
    def headings(self, source: Source) -> str:
        return ", ".join(source.shape[1:]) or "CEMS"
