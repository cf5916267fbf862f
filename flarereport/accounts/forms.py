from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import forms as auth
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils.translation import gettext

from events.forms.moves import is_their_password
from events.signoff import mail
from plants.access import UserRequest
from plants.models import User, acting_as


class ChoiceForm(auth.SetPasswordForm):
    """A person chooses their own password."""

    user: User

    def clean_new_password1(self) -> str:
        password: str = self.cleaned_data["new_password1"]
        if not self.user.has_own_password and self.user.check_password(password):
            raise forms.ValidationError(
                gettext("This is your present password, which others may know. Choose another.")
            )
        return password

    def save(self, commit: bool = True) -> User:
        self.user.choose_password(self.cleaned_data["new_password1"])
        with acting_as(self.user):
            self.user.save()
        return self.user


class PasswordChangeForm(ChoiceForm, auth.PasswordChangeForm):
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
