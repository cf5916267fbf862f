from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from events.signoff import mail_trouble
from plants.access import UserRequest


@login_required
def unsent(request: UserRequest) -> HttpResponse:
    if not (request.user.is_superuser or request.user.administered_plants().exists()):
        raise PermissionDenied
    trouble = mail_trouble.seen_by(request.user)
    if request.method == "POST":
        mail_trouble.retry(trouble, request.user)
        messages.info(request, _("It is being tried again. Reload this page to see how it went."))
        return redirect("unsent-mail")
    return render(request, "events/mail/unsent.html", {"trouble": trouble})
