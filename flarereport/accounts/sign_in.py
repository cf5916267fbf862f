"""The sign-in page."""

from typing import Any

import django_otp
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms as auth
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from flarereport.accounts import demo_accounts, second_factor
from flarereport.accounts.claim import is_unclaimed
from flarereport.accounts.codes import CodeField
from flarereport.accounts.directory import account_name
from plants.models import Installation


class SignInForm(auth.AuthenticationForm):
    username = auth.UsernameField(label=_("Username"), widget=forms.TextInput({"autofocus": True}))
    code = CodeField(
        label=_("One-time code"),
        required=False,
        help_text=_("Only if you have set one up. Without your phone, type a recovery code."),
    )
    device: TOTPDevice | None = None

    def clean_username(self) -> str:
        """Before the lockout counts, so that every spelling shares the one count."""
        return account_name(self.cleaned_data["username"])

    def get_invalid_login_error(self) -> forms.ValidationError:
        if not settings.LDAP_URL:
            return super().get_invalid_login_error()
        return forms.ValidationError(
            gettext(
                "The username or password is wrong, or the account is disabled, expired or locked."
            )
        )

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        # That password is public, however an account came to have it.
        if self.cleaned_data["password"] == demo_accounts.PASSWORD and not Installation.is_demo():
            raise self.get_invalid_login_error()

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if user := self.get_user():
            self.device = second_factor.device_of(user)
        if self.device and not data.get("code"):
            self.add_error("code", gettext("Enter the code from your authenticator app."))
        elif self.device:
            try:
                second_factor.verify(self.device, data["code"])
            except forms.ValidationError as error:
                self.add_error("code", error)
        return data


class SignIn(LoginView):
    form_class = SignInForm
    extra_context = {"demo_people": demo_accounts.ACCOUNTS, "demo_password": demo_accounts.PASSWORD}

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return redirect("setup") if is_unclaimed() else super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        if form.device:
            django_otp.login(self.request, form.device)
            if second_factor.is_recovery_code(form.cleaned_data["code"]):
                text = gettext(
                    "You used a recovery code, and have %(left)d left. If your phone is lost, "
                    "turn one-time codes off and on again, from the menu under your name."
                )
                left = form.get_user().recovery_codes.count()
                messages.warning(self.request, text % {"left": left})
        return response
