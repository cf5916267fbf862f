"""Routes by area. Each area's `urlpatterns` stand under /plants/<control_no>/."""

from django.urls import include, path

from events.urls import audit, filing, filling, imports, readings, reports

urlpatterns = [
    *(
        path("plants/<str:control_no>/", include(area))
        for area in (reports, filling, readings, imports, filing, audit)
    ),
    *reports.site_patterns,
    *filing.site_patterns,
    *audit.site_patterns,
]
