"""The pages on which a password link is made, and followed."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from flarereport.accounts import links
from flarereport.accounts.forms import ChoiceForm
from plants.models import Invitation, User


@admin.site.admin_view
def invite(request: HttpRequest, pk: int) -> HttpResponse:
    people: Any = admin.site.get_model_admin(User)
    person = people.get_object(request, str(pk))
    if not people.may_invite(request, person):
        raise PermissionDenied
    made = [links.make_link(request, person)] if request.method == "POST" else []
    context = {"person": person, "can_mail": links.can_mail(person), "links": made}
    return render(request, "registration/invite.html", context)


@never_cache
@sensitive_post_parameters()
def accept(request: HttpRequest, token: str) -> HttpResponse:
    """Only a chosen password spends the link: mail scanners open every link they see."""
    found = Invitation.objects.opened_by(token)
    invitation = found.select_related("user", "shown_to").first()
    if invitation is None:
        return render(request, "registration/invitation.html")
    context: dict[str, Any] = {"invitation": invitation}
    if request.user.is_anonymous or request.user == invitation.user:
        form = context["form"] = ChoiceForm(invitation.user, request.POST or None)
        if form.is_valid():
            with transaction.atomic():
                if not found.delete()[0]:  # Another request was quicker.
                    return redirect(request.path)
                person = form.save()
            done = _("Your password is set. Sign in with it, as %(username)s.")
            messages.success(request, done % {"username": person.username})
            return redirect("login")
    return render(request, "registration/invitation.html", context)
