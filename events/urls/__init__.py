"""Routes by area. Each area's `urlpatterns` stand under /plants/<control_no>/."""

from django.urls import URLPattern, URLResolver, include, path

from events.urls import audit, filing, filling, imports, readings, reports

of_plant: list[URLPattern | URLResolver] = [
    *reports.urlpatterns,
    *filling.urlpatterns,
    *readings.urlpatterns,
    *imports.urlpatterns,
    *filing.urlpatterns,
    *audit.urlpatterns,
]

urlpatterns = [
    path("plants/<str:control_no>/", include(of_plant)),
    *reports.site_patterns,
    *filing.site_patterns,
    *audit.site_patterns,
]
