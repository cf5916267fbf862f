"""What a move asks of the person who makes it."""

from typing import Any

from axes.utils import reset
from django import forms
from django.contrib.auth import authenticate
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.forms import fields
from plants.access import PlantRequest, UserRequest


def is_their_password(request: UserRequest, password: str) -> bool:
    """Asked the way a sign-in is, so that wrong answers count towards the lockout."""
    username = request.user.username
    if authenticate(request, username=username, password=password) != request.user:
        return False
    reset(username=username)
    return True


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
        if is_their_password(self.request, self.cleaned_data["password"]):
            return
        if self.request.user.in_directory:
            raise forms.ValidationError(
                gettext(
                    "That is not your company password, or your company account is disabled, "
                    "expired or locked. Nothing was changed."
                )
            )
        raise forms.ValidationError(gettext("That is not your password. Nothing was changed."))


class SignerForm(PasswordForm):
    """What every signature takes."""

    request: PlantRequest

    def clean_password(self) -> None:
        super().clean_password()
        if self.request.plant.requires_totp and not self.request.user.is_verified():  # type: ignore[attr-defined]
            raise forms.ValidationError(
                gettext(
                    "This plant wants its signers to use one-time codes. Set them up from the "
                    "menu under your name or, if you have, sign in again with a code."
                )
            )


class SignForm(SignerForm):
    shown = forms.CharField(widget=forms.HiddenInput)


class CommentForm(forms.Form):
    comment = fields.TextField(
        label=_("Reason"), max_length=1000, widget=forms.Textarea({"rows": 4, "autofocus": True})
    )
