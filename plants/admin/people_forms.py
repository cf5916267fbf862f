from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from plants.admin.fields import PlantChoiceForm
from plants.models import Membership, Plant, Role, User


class AccountForm(auth_forms.UserCreationForm):
    class Meta:
        model = User
        fields = ["username", "name", "email", "phone"]
        field_classes = {"username": auth_forms.UsernameField}
        labels = {"username": _("Username")}
        help_texts = {"username": _("For signing in. Letters, digits and @ . + - _ only.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # It would fight the admin site's own focusing, or that of the other rows.
        del self.fields["username"].widget.attrs["autofocus"]


class RolesField(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(choices=Role.choices, **kwargs)


def grant(user: User, plant: Plant, roles: list[str]) -> None:
    for role in roles:
        Membership.objects.get_or_create(user=user, plant=plant, role=role)


class NewPersonForm(PlantChoiceForm, AccountForm):
    plant = forms.ModelChoiceField(Plant.objects.none(), label=_("Plant"))
    roles = RolesField(label=_("Roles"))

    class Meta(AccountForm.Meta):
        pass


class GrantForm(PlantChoiceForm):
    """Takes a username rather than offering a list, which would show other plants' people."""

    username = auth_forms.UsernameField(
        label=_("Username"),
        max_length=150,
        help_text=_("The exact username of someone who already has an account, at any plant."),
    )

    class Meta:
        model = Membership
        fields = ["plant", "username", "role"]

    def clean_username(self) -> str:
        username: str = self.cleaned_data["username"]
        user = User.objects.filter(username=username, is_active=True).first()
        if user is None:
            raise forms.ValidationError(gettext("No active account has exactly this username."))
        self.instance.user = user
        return username

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        plant, role = self.cleaned_data["plant"], self.cleaned_data["role"]
        if role in self.instance.user.roles_at(plant):
            self.add_error("role", gettext("This person already has this role at this plant."))
