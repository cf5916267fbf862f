"""The page on which a person manages their second factor."""

from base64 import b32encode
from typing import Any

import django_otp
import segno
from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django_otp.plugins.otp_totp.models import TOTPDevice

from events.forms.moves import PasswordForm
from events.rules.parsing import narrow
from flarereport.accounts import second_factor
from plants.access import UserRequest


class CodeField(forms.CharField):
    widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"})

    def to_python(self, value: Any) -> str:
        return narrow(super().to_python(value) or "").replace(" ", "").replace("-", "")


class CodeForm(PasswordForm):
    """Any change to the second factor takes the password and a current code."""

    code = CodeField(label=_("One-time code"))

    def __init__(self, request: UserRequest, data: Any, device: TOTPDevice) -> None:
        super().__init__(request, data)
        self.device = device
        if device.confirmed:
            self.fields["code"].help_text = gettext("A recovery code works here too.")

    def clean_code(self) -> None:
        if not self.errors:
            second_factor.verify(self.device, self.cleaned_data["code"])


@sensitive_post_parameters()
@never_cache
@login_required
def one_time_codes(request: UserRequest) -> HttpResponse:
    user, active = request.user, second_factor.device_of(request.user)
    device = active or TOTPDevice.objects.filter(user=user).first()
    if not device:
        device = TOTPDevice.objects.create(user=user, name="authenticator", confirmed=False)
    form = CodeForm(request, request.POST or None, device)
    if form.is_valid():
        if active and "off" in request.POST:
            second_factor.set_device(user, None)
            messages.success(request, gettext("One-time codes are off."))
            return redirect("home")
        if not active:
            second_factor.set_device(user, device)
            django_otp.login(request, device)
            messages.success(request, gettext("One-time codes are on."))
        codes = second_factor.renew_recovery_codes(user)
        return render(request, "registration/recovery_codes.html", {"codes": codes})
    context: dict[str, Any] = {"form": form, "active": active}
    if not active:
        context["picture"] = segno.make(device.config_url).svg_data_uri(scale=4, light="#fff")
        context["key"] = b32encode(device.bin_key).decode()
    return render(request, "registration/one_time_codes.html", context)
