from base64 import b32encode
from typing import Any

import django_otp
import segno
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django_otp.plugins.otp_totp.models import TOTPDevice

from flarereport.accounts import forms
from flarereport.demo import company
from flarereport.first_run import is_unclaimed
from plants.access import UserRequest
from plants.models import AuditEntry, User, record


class SignIn(auth.LoginView):
    form_class = forms.SignInForm
    extra_context = {"demo_people": company.ACCOUNTS, "demo_password": company.PASSWORD}

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return redirect("setup") if is_unclaimed() else super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        if form.device:
            django_otp.login(self.request, form.device)
        return response


@login_required
def change_password(request: UserRequest) -> HttpResponse:
    form = forms.PasswordChangeForm(request, request.POST or None)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password is changed, and other devices are signed out."))
        return redirect("home")
    return render(request, "registration/change_password.html", {"form": form})


class ResetPassword(auth.PasswordResetView):
    form_class = forms.PasswordResetForm
    template_name = "registration/reset_password.html"
    email_template_name = "registration/reset_password.txt"
    success_url = reverse_lazy("login")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(can_mail=bool(settings.EMAIL_URL), **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        if not settings.EMAIL_URL:
            return self.form_invalid(form)
        messages.info(self.request, _("If an account has that address, a link is on its way."))
        return super().form_valid(form)


class ChoosePassword(auth.PasswordResetConfirmView):
    template_name = "registration/choose_password.html"
    success_url = reverse_lazy("login")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, _("Your password is set. Sign in with it."))
        return super().form_valid(form)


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
    user, active = request.user, forms.device_of(request.user)
    device = active or TOTPDevice.objects.filter(user=user).first()
    if not device:
        device = TOTPDevice.objects.create(user=user, name="authenticator", confirmed=False)
    form = forms.CodeForm(request, request.POST or None, device)
    if form.is_valid():
        set_device(user, None if active else device)
        if not active:
            django_otp.login(request, device)
        messages.success(
            request, _("One-time codes are off.") if active else _("One-time codes are on.")
        )
        return redirect("home")
    context: dict[str, Any] = {"form": form, "active": active}
    if not active:
        context["picture"] = segno.make(device.config_url).svg_data_uri(scale=4, light="#fff")
        context["key"] = b32encode(device.bin_key).decode()
    return render(request, "registration/one_time_codes.html", context)
