from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import forms as auth
from django.core.mail import EmailMessage
from django.db import transaction
from django.template.loader import render_to_string
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from events.forms.moves import PasswordForm, is_their_password
from events.rules.parsing import narrow
from events.signoff import mail
from flarereport.demo import company
from plants.access import UserRequest
from plants.models import Installation, User


def device_of(user: User) -> TOTPDevice | None:
    return TOTPDevice.objects.devices_for_user(user, confirmed=True).first()


class CodeField(forms.CharField):
    widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"})

    def to_python(self, value: Any) -> str:
        return narrow(super().to_python(value) or "").replace(" ", "")


class SignInForm(auth.AuthenticationForm):
    username = auth.UsernameField(label=_("Username"), widget=forms.TextInput({"autofocus": True}))
    code = CodeField(
        label=_("One-time code"), required=False, help_text=_("Only if you have set one up.")
    )
    device: TOTPDevice | None = None

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        # That password is public, however an account came to have it.
        if self.cleaned_data["password"] == company.PASSWORD and not Installation.is_demo():
            raise self.get_invalid_login_error()

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if user := self.get_user():
            self.device = device_of(user)
        if self.device and not data.get("code"):
            self.add_error("code", gettext("Enter the code from your authenticator app."))
        elif self.device and not verify(self.device, data["code"]):
            self.add_error("code", WRONG_CODE)
        return data


WRONG_CODE = _("That code is wrong or was used already. Wait for the next one.")


def verify(device: TOTPDevice, code: str) -> bool:
    """Under the device's row lock, so that parallel guesses are throttled and a code works once."""
    with transaction.atomic():
        return bool(TOTPDevice.objects.select_for_update().get(pk=device.pk).verify_token(code))


class CodeForm(PasswordForm):
    """Turning one-time codes on or off takes the password and a current code."""

    code = CodeField(label=_("One-time code"))

    def __init__(self, request: UserRequest, data: Any, device: TOTPDevice) -> None:
        super().__init__(request, data)
        self.device = device

    def clean(self) -> None:
        if not self.errors and not verify(self.device, self.cleaned_data["code"]):
            self.add_error("code", WRONG_CODE)


class PasswordChangeForm(auth.PasswordChangeForm):
    """A wrong old password counts towards the lockout, like one at sign-in."""

    def __init__(self, request: UserRequest, data: Any) -> None:
        super().__init__(request.user, data)
        self.request = request

    def clean_old_password(self) -> str:
        password: str = self.cleaned_data["old_password"]
        if not is_their_password(self.request, password):
            raise forms.ValidationError(self.error_messages["password_incorrect"])
        return password


class PasswordResetForm(auth.PasswordResetForm):
    def send_mail(  # type: ignore[override]
        self, subject: str, body: str, context: dict[str, Any], sender: Any, to: str, **kwargs: Any
    ) -> None:
        """The link starts with BASE_URL, never with the request's Host. A failure tells nothing."""
        text = render_to_string(body, context | {"base_url": settings.BASE_URL})
        subject = "[flarereport] 重設密碼 / Reset your password"
        mail.send_unstored(EmailMessage(subject, text, to=[to]))
