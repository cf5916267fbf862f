"""Routes by area. Each area's `urlpatterns` stand under /plants/<control_no>/."""

from django.urls import include, path

from events.api.routes import api
from events.urls import audit, bulk_fill, desk, filing, imports, overview, readings, reports, wall

urlpatterns = [
    *(
        path("plants/<str:control_no>/", include(area))
        for area in (overview, desk, reports, bulk_fill, readings, imports, filing, audit, wall)
    ),
    path("api/v1/", api.urls),
    *reports.site_patterns,
    *overview.site_patterns,
    *filing.site_patterns,
    *audit.site_patterns,
]
