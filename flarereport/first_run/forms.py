from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import BaseUserCreationForm
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.admin.plans import ItemForm
from events.admin.plant_form import PlantForm
from plants.admin.fields import RowsFormSet
from plants.admin.people_forms import AccountForm, RolesField
from plants.forms.kept import KeepsTyping
from plants.forms.stale import StaleCheck
from plants.models import APPROVERS, Flare, Plan, Plant, ReductionItem, Role, UsageItem, User
from plants.models.sites import canonical_id

OWN_ROLES = [role for role in Role if role not in APPROVERS]


class ClaimForm(BaseUserCreationForm):
    class Meta(AccountForm.Meta):
        pass

    def chosen(self) -> User:
        user: User = self.instance
        user.choose_password(self.cleaned_data["password1"])
        return user


class FirstPlantForm(KeepsTyping, StaleCheck, PlantForm):
    class Meta(PlantForm.Meta):
        # The first import of readings asks for the stamp, and the first flaring for the phones.
        fields = [
            name
            for name in PlantForm.Meta.fields
            if name not in ("reading_stamp", "authority_name", "authority_phone", "hotline_phone")
        ]


class PersonForm(AccountForm):
    roles = RolesField(label=_("Roles"))

    class Meta(AccountForm.Meta):
        fields = [*AccountForm.Meta.fields, "in_directory"]

    def __init__(self, *args: Any, own_email: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.own_email = own_email
        if not settings.LDAP_URL:
            del self.fields["in_directory"]
        for field in self.fields.values():
            field.help_text = ""

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"]
        if email and email.casefold() == self.own_email.casefold():
            raise forms.ValidationError(gettext("This is your own address. Give theirs, or none."))
        return email

    def has_changed(self) -> bool:
        """Roles come ticked, so they alone do not make a row more than a spare one."""
        return bool(set(self.changed_data) - {"roles"})


class BasePeopleFormSet(forms.BaseFormSet):
    def clean(self) -> None:
        seen = set()
        for form in self.forms:
            username = (form.cleaned_data.get("username") or "").casefold()
            if username and username in seen:
                form.add_error("username", gettext("Another row has this username."))
            seen.add(username)


class OwnRolesForm(StaleCheck, forms.Form):
    roles = forms.MultipleChoiceField(
        label=_("Your own roles at this plant"),
        choices=[(role.value, role.label) for role in OWN_ROLES],
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=_("If you are to approve reports, another administrator gives you that role."),
    )


class FlareRowForm(forms.ModelForm):
    class Meta:
        model = Flare
        fields = ["code", "name", "assist", "tip_diameter_m", "efficiency_percent", "has_monitor"]

    def clean_code(self) -> str:
        code = canonical_id(self.cleaned_data["code"])
        flare = self.instance
        if Flare.objects.filter(plant=flare.plant_id, code=code).exclude(pk=flare.pk):
            raise forms.ValidationError(gettext("The plant already has a flare with this id."))
        return code


def _rows(parent: Any, model: Any, form: Any, fields: list[str]) -> Any:
    return forms.inlineformset_factory(
        parent, model, form, RowsFormSet, fields=fields, extra=4, can_delete=False
    )


PeopleFormSet = forms.formset_factory(PersonForm, formset=BasePeopleFormSet, extra=4)
FlareFormSet = _rows(Plant, Flare, FlareRowForm, FlareRowForm.Meta.fields)
UsageFormSet = _rows(Plan, UsageItem, ItemForm, ["number", "use", "description"])
ReductionFormSet = _rows(Plan, ReductionItem, ItemForm, ["number", "text", "due_on"])
