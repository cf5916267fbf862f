from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.utils.translation import gettext_lazy as _

from plants.admin.fields import PlantChoiceForm
from plants.admin.roles import GrantForm, RolesField, grant
from plants.models import PasswordOrigin, Plant, User

__all__ = ["AccountForm", "GrantForm", "NewPersonForm", "RolesField", "grant"]  # As in 0.1.0


class AccountForm(forms.ModelForm):
    """A new person, who has no password until they choose one."""

    class Meta:
        model = User
        fields = ["username", "name", "email", "phone"]
        field_classes = {"username": auth_forms.UsernameField}
        labels = {"username": _("Username")}
        help_texts = {"username": _("For signing in. Letters, digits and @ . + - _ only.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance.set_unusable_password()
        self.instance.password_origin = PasswordOrigin.AWAITED

    def clean_username(self) -> str:
        username: str = self.cleaned_data["username"]
        if User.objects.filter(username__iexact=username).exists():
            raise self.instance.unique_error_message(User, ["username"])
        return username


class NewPersonForm(PlantChoiceForm, AccountForm):
    plant = forms.ModelChoiceField(Plant.objects.none(), label=_("Plant"))
    roles = RolesField(label=_("Roles"))

    class Meta(AccountForm.Meta):
        pass
