from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from events.live import silence
from plants.access import PlantRequest, plant_view


@plant_view("prepares")
@require_POST
def end_feed(request: PlantRequest, pk: int) -> HttpResponse:
    silence.end(request.user, get_object_or_404(request.plant.feeds, pk=pk))
    return redirect("plant", request.plant.control_no)
