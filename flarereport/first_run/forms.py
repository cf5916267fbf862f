from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from plants.admin.people_forms import AccountForm, RolesField
from plants.admin.plans import ItemForm
from plants.models import Flare, Plan, Plant, ReductionItem, UsageItem


class PersonForm(AccountForm):
    roles = RolesField(label=_("Roles"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].widget.attrs.pop("autofocus", None)
        for field in self.fields.values():
            field.help_text = ""
            if isinstance(field.widget, forms.PasswordInput):
                # A slip in one row must not wipe the passwords typed in the others.
                field.widget.render_value = True


class BasePeopleFormSet(forms.BaseFormSet):
    def clean(self) -> None:
        seen = set()
        for form in self.forms:
            username = (form.cleaned_data.get("username") or "").casefold()
            if username and username in seen:
                form.add_error("username", gettext("Another row has this username."))
            seen.add(username)


class OwnRolesForm(forms.Form):
    roles = RolesField(label=_("Your own roles at this plant"), required=False)


PeopleFormSet = forms.formset_factory(PersonForm, formset=BasePeopleFormSet, extra=4)
FlareFormSet: Any = forms.inlineformset_factory(
    Plant,
    Flare,
    fields=["code", "name", "assist", "tip_diameter_m", "efficiency_percent"],
    extra=4,
    can_delete=False,
)
UsageFormSet: Any = forms.inlineformset_factory(
    Plan, UsageItem, ItemForm, fields=["number", "use", "description"], extra=4, can_delete=False
)
ReductionFormSet: Any = forms.inlineformset_factory(
    Plan, ReductionItem, ItemForm, fields=["number", "text", "due_on"], extra=2, can_delete=False
)
