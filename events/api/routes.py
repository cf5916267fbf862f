from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from ninja import NinjaAPI

from events.api import posting, reading
from events.api.access import REQUESTS_A_MINUTE, PlantToken
from events.api.errors import handle_errors

api = NinjaAPI(
    title="flarereport",
    version="1",
    description=f"A token opens one plant, for {REQUESTS_A_MINUTE} requests a minute.",
    urls_namespace="api",
    auth=PlantToken(),
    docs_url=None,  # Its page would load scripts from a CDN.
    docs_decorator=lambda view: csrf_exempt(require_safe(view)),
)
handle_errors(api)
for area in (posting, reading):
    api.add_router("plants/{control_no}/", area.router)
