from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from events.documents.wording import say
from events.forms.deputies import DeputyForm
from events.signoff import deputies
from events.signoff.moves import Refused
from plants import clock
from plants.access import PlantRequest, plant_view
from plants.models import Deputy, RoleRequest

PAGE_SIZE = 30


@plant_view()
def page(request: PlantRequest) -> HttpResponse:
    plant, standing = request.plant, request.standing
    may_appoint = deputies.lines_to_hand_over(standing).exists()
    if request.method == "POST" and not may_appoint:
        raise PermissionDenied
    form = DeputyForm(standing, request.POST or None)
    if form.is_valid():
        try:
            named = deputies.appoint(standing, **form.cleaned_data)
        except Refused as refusal:
            form.add_error(None, say(refusal))
        else:
            if isinstance(named, RoleRequest):
                return redirect(named)
            messages.success(request, _("The deputy is named, and has been told."))
            return redirect("deputies", plant.control_no)
    everyone = plant.deputies.select_related("signer", "user").order_by("-last_day", "-pk")
    shown = Paginator(everyone, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {
        "form": form if may_appoint else None,
        "page": shown,
        "rows": [(deputy, deputies.may_end(standing, deputy)) for deputy in shown],
        "acting": Deputy.acting(plant),
        "today": clock.today(),
    }
    return render(request, "events/deputies.html", context)


@plant_view()
@require_POST
def end(request: PlantRequest, pk: int) -> HttpResponse:
    try:
        deputies.end(request.standing, get_object_or_404(request.plant.deputies, pk=pk))
    except Refused as refusal:
        messages.warning(request, say(refusal))
    else:
        messages.success(request, _("The appointment has ended. What the deputy signed stands."))
    return redirect("deputies", request.plant.control_no)
