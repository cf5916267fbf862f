from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from plants.forms.stale import StaleRowsCheck
from plants.models import User


class RowsFormSet(StaleRowsCheck):
    def add_fields(self, form: forms.BaseForm, index: int | None) -> None:
        super().add_fields(form, index)
        for field in form.fields.values():  # In a table they have no label of their own.
            if not field.widget.is_hidden:
                field.widget.attrs["aria-label"] = field.label

    def get_unique_error_message(self, unique_check: Any) -> str:
        """Django's own message would show the column's name in the database."""
        field: Any = self.model._meta.get_field(unique_check[-1])
        return _("Two rows have the same %(field)s.") % {"field": field.verbose_name}


class PlantChoiceForm(forms.ModelForm):
    """Offers the administrator's own plants, and keeps a saved record at its plant."""

    administrator: User

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.plants = self.administrator.administered_plants()
        field = self.fields.get("plant")
        if not isinstance(field, forms.ModelChoiceField):
            return  # A read-only page has no fields.
        if self.instance.pk:
            # Disabled rather than left out, so that constraints on the plant are still checked.
            field.disabled = True
            self.plants = self.plants.filter(pk=self.instance.plant_id)
        if field.required and len(self.plants) == 1:
            field.empty_label = None
        field.queryset = self.plants
