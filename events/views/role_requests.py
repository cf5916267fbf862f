from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from events.documents.wording import say
from events.forms.moves import PasswordForm
from events.signoff import role_requests
from events.signoff.moves import Refused
from plants import granting
from plants.access import UserRequest
from plants.models.names import is_a_signers


@sensitive_post_parameters()
@login_required
def page(request: UserRequest, pk: int) -> HttpResponse:
    user = request.user
    asked = next((each for each in granting.requests_before(user) if each.pk == pk), None)
    if not asked:
        messages.warning(request, say(role_requests.SETTLED))
        return redirect("home")
    form = PasswordForm(request, request.POST or None)
    try:
        if "turn-down" in request.POST:
            role_requests.turn_down(user, asked)
            messages.success(request, _("The request is closed. No role has changed."))
            return redirect("home")
        if form.is_valid():
            role_requests.confirm(user, asked)
            messages.success(request, _("Confirmed."))
            return redirect("home")
    except Refused as refusal:
        messages.warning(request, say(refusal))
    context = {
        "asked": asked,
        "summary": say(role_requests.summary(asked)),
        "form": form if role_requests.may_confirm(user, asked) else None,
        "deciders": granting.deciders(asked).items(),
        "is_namesake": not asked.is_offer
        and is_a_signers(asked.user.name, [asked.plant], besides=asked.user.username),
    }
    return render(request, "events/role_request.html", context)
