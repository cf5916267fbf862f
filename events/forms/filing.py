from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from events.forms import fields
from events.forms.filters import DayFilter
from events.models import Version
from plants import clock
from plants.forms.stale import StaleCheck
from plants.models import Plant

SHELVES = {
    "unfiled": (_("Not yet filed"), Q(filed_on=None)),
    "filed": (_("Filed"), Q(filed_on__isnull=False)),
}


class FilingFilter(django_filters.FilterSet):
    show = django_filters.ChoiceFilter(
        choices=[(name, label) for name, (label, _found) in SHELVES.items()], method="shelf"
    )
    since = DayFilter("report__day", "gte", label=_("From"))
    until = DayFilter("report__day", "lte", label=_("To"))

    def shelf(self, versions: QuerySet[Version], name: str, value: str) -> QuerySet[Version]:
        return versions.filter(SHELVES[value][1])


class SelectionForm(forms.Form):
    """Ticked reports, or all that the filter finds: a form cannot post a thousand ticks."""

    versions = forms.ModelMultipleChoiceField(Version.objects.none(), required=False)
    everything = forms.BooleanField(required=False)

    def __init__(self, issued: QuerySet[Version], found: QuerySet[Version], data: Any) -> None:
        super().__init__(data)
        field: Any = self.fields["versions"]
        field.queryset, self.found = issued, found

    def chosen(self) -> QuerySet[Version]:
        if not self.is_valid():
            return self.found.none()
        return self.found if self.cleaned_data["everything"] else self.cleaned_data["versions"]


class FilingForm(StaleCheck, forms.Form):
    filed_on = fields.DayField(
        label=_("Date of filing"), help_text=fields.DATE_HINT, initial=clock.today
    )
    number = fields.TextField(
        label=_("Document number (文號)"),
        max_length=100,
        required=False,
        help_text=_("Leave it empty if the filing had none."),
    )

    @property
    def is_stored(self) -> bool:
        return bool(self.initial)


class AddresseeForm(StaleCheck, forms.ModelForm):
    class Meta:
        model = Plant
        formfield_callback = fields.formfield
        fields = ["authority_name"]
