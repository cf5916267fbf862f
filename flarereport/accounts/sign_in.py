"""The sign-in page."""

from typing import Any

import django_otp
from django import forms
from django.contrib.auth import forms as auth
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from flarereport.accounts.codes import WRONG_CODE, CodeField, device_of, verify
from flarereport.demo import company
from flarereport.first_run import is_unclaimed
from plants.models import Installation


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


class SignIn(LoginView):
    form_class = SignInForm
    extra_context = {"demo_people": company.ACCOUNTS, "demo_password": company.PASSWORD}

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return redirect("setup") if is_unclaimed() else super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        if form.device:
            django_otp.login(self.request, form.device)
        return response
