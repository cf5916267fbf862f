from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from events.forms.moves import PasswordForm
from flarereport.accounts import forms
from plants.access import UserRequest
from plants.models import AuditEntry, acting_as, record


@sensitive_post_parameters()
@login_required
def change_password(request: UserRequest) -> HttpResponse:
    if request.user.in_directory:
        messages.info(request, _("You use your company password. Change it where you always do."))
        return redirect("home")
    form = forms.PasswordChangeForm(request, request.POST or None)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password is changed, and other devices are signed out."))
        place = request.GET.get("next", "")
        is_ours = place.startswith("/") and url_has_allowed_host_and_scheme(place, None)
        return redirect(place if is_ours else "home")
    return render(request, "registration/change_password.html", {"form": form})


@login_required
def sign_again(request: UserRequest) -> HttpResponse:
    """Carry on with the signature that had to wait for a new password."""
    kept = request.session.pop("unsigned", None)
    if not kept:
        return redirect("home")
    return render(request, "registration/sign_again.html", kept | {"form": PasswordForm(request)})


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
    form_class = forms.ChoiceForm
    template_name = "registration/choose_password.html"
    success_url = reverse_lazy("login")

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        with acting_as(user := form.user):
            record(user, AuditEntry.Action.CHANGE, changes={"reset_link": [None, user.email]})
        messages.success(self.request, _("Your password is set. Sign in with it."))
        return super().form_valid(form)
