"""The second factor."""

from base64 import b32encode
from typing import Any

import django_otp
import segno
from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django_otp.plugins.otp_totp.models import TOTPDevice

from events.forms.moves import PasswordForm
from events.rules.parsing import narrow
from plants.access import UserRequest
from plants.models import AuditEntry, User, record


def device_of(user: User) -> TOTPDevice | None:
    return TOTPDevice.objects.devices_for_user(user, confirmed=True).first()


class CodeField(forms.CharField):
    widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"})

    def to_python(self, value: Any) -> str:
        return narrow(super().to_python(value) or "").replace(" ", "")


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


@transaction.atomic
def set_device(user: User, device: TOTPDevice | None) -> None:
    """Make this the person's one authenticator, or with None turn one-time codes off."""
    TOTPDevice.objects.filter(user=user).exclude(pk=device and device.pk).delete()
    if device:
        TOTPDevice.objects.filter(pk=device.pk).update(confirmed=True)
    record(user, AuditEntry.Action.CHANGE, changes={"one_time_codes": [not device, bool(device)]})


@never_cache
@login_required
def one_time_codes(request: UserRequest) -> HttpResponse:
    user, active = request.user, device_of(request.user)
    device = active or TOTPDevice.objects.filter(user=user).first()
    if not device:
        device = TOTPDevice.objects.create(user=user, name="authenticator", confirmed=False)
    form = CodeForm(request, request.POST or None, device)
    if form.is_valid():
        set_device(user, None if active else device)
        if not active:
            django_otp.login(request, device)
        messages.success(
            request,
            gettext("One-time codes are off.") if active else gettext("One-time codes are on."),
        )
        return redirect("home")
    context: dict[str, Any] = {"form": form, "active": active}
    if not active:
        context["picture"] = segno.make(device.config_url).svg_data_uri(scale=4, light="#fff")
        context["key"] = b32encode(device.bin_key).decode()
    return render(request, "registration/one_time_codes.html", context)
