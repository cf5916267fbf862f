from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from flarereport.accounts.sign_in import SignInForm
from flarereport.demo import company, feed, upset
from plants.access import PlantRequest, plant_view


@require_POST
def try_it(request: HttpRequest) -> HttpResponse:
    """Type the published password for a newcomer. If it fails, the wall asks them to sign in."""
    if not feed.fed_plant():
        raise Http404
    form = SignInForm(request, {"username": "preparer", "password": company.PASSWORD})
    if not request.user.is_authenticated and form.is_valid():
        login(request, form.get_user())
    return redirect("wall", company.BUSY)


@plant_view("responds")
@require_POST
def simulate(request: PlantRequest) -> HttpResponse:
    if request.plant == feed.fed_plant():
        if "stop" in request.POST:
            upset.stop(upset.this_minute())
        else:
            upset.start()
    return redirect("wall", request.plant.control_no)
