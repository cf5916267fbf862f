"""Uploading files, and past events."""

from django.urls import path

from events.views import imports, past_events, sources

urlpatterns = [
    path("imports/", imports.index, name="imports"),
    path("imports/past-events/", past_events.page, name="past-events"),
    path("imports/past-events/<int:pk>/", past_events.edit, name="past-event"),
    path("imports/past-events/<int:pk>/remove/", past_events.remove, name="remove-past-event"),
    path("imports/sources/", sources.index, name="sources"),
    path("imports/sources/<int:pk>/", sources.edit, name="source"),
    path("imports/sources/<int:pk>/remove/", sources.remove, name="remove-source"),
    path("imports/<slug:kind>/", imports.upload, name="import"),
    path("imports/<slug:kind>/template/", imports.template, name="import-template"),
    path("imports/<slug:kind>/<uuid:batch>/", imports.preview, name="import-preview"),
]
