"""What a move asks of the person who makes it."""

from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.forms import fields
from plants.access import UserRequest


class PasswordForm(forms.Form):
    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, request: UserRequest, data: Any = None, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.request = request

    def clean_password(self) -> None:
        user = self.request.user
        password = self.cleaned_data["password"]
        if authenticate(self.request, username=user.username, password=password) != user:
            raise forms.ValidationError(gettext("That is not your password. Nothing was signed."))


class SignForm(PasswordForm):
    shown = forms.CharField(widget=forms.HiddenInput)


class CommentForm(forms.Form):
    comment = fields.TextField(
        label=_("Reason"), max_length=1000, widget=forms.Textarea({"rows": 4, "autofocus": True})
    )
