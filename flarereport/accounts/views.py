from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _

from flarereport.accounts import forms
from plants.access import UserRequest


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
